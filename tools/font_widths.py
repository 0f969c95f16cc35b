"""Write compilers/text/widths.json from the Liberation Sans fonts. Needs fontTools.

Usage: python tools/font_widths.py FOLDER_WITH_THE_TTF_FILES
"""

from __future__ import annotations

import json
import sys
from pathlib import Path

from fontTools.ttLib import TTFont  # type: ignore[import-untyped, import-not-found, unused-ignore]

TARGET = Path(__file__).parent.parent / "compilers" / "text" / "widths.json"


def advances(font: TTFont) -> dict[int, list[int]]:
    """The advance widths of each stretch of consecutive characters, by its first code point."""
    stretches: dict[int, list[int]] = {}
    first = 0
    for code, glyph in sorted(font.getBestCmap().items()):
        if code != first + len(stretches.get(first, ())):
            first = code
        stretches.setdefault(first, []).append(font["hmtx"][glyph][0])
    return stretches


def main(folder: Path) -> None:
    regular, bold = (TTFont(folder / f"LiberationSans-{face}.ttf") for face in ("Regular", "Bold"))
    name, version, owner = (regular["name"].getDebugName(entry) for entry in (1, 5, 0))
    table = {
        "source": f"Advance widths measured from {name}, {version}. {' '.join(owner.split())}",
        "em": regular["head"].unitsPerEm,
        "regular": advances(regular),
        "bold": advances(bold),
    }
    text = json.dumps(table, separators=(",", ":")).replace(',"', ',\n"')
    TARGET.write_text(text + "\n", encoding="utf-8")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
