"""Draw the gallery's pictures and write its index: `python tools/gallery_pictures.py`."""

import io
from pathlib import Path

from PIL import Image

import wakeline
from wakeline.compilers import MARKS
from wakeline.export import render

GALLERY = Path(__file__).parent.parent / "gallery"
HEAD = """# Gallery

`make gallery` builds these as a site with the live charts. `python tools/gallery_pictures.py` draws
the pictures and writes this page.
"""


def main():
    lines = [HEAD]
    for mark in MARKS.entries:
        for spec in sorted(GALLERY.glob(f"{mark}-*.yaml")):
            vega = wakeline.compile(spec).to_vega()
            picture = Image.open(io.BytesIO(render.png(vega, 1.5))).convert("RGB")
            picture.save(spec.with_suffix(".png"), optimize=True)
            title, note = render.title_of(vega), spec.with_suffix(".md").read_text(encoding="utf-8")
            links = f"[Spec]({spec.name}) · [The {mark} mark](../docs/{mark}.md)"
            lines += [f"## {title}\n", f"![{title}]({spec.stem}.png)\n", note, f"{links}\n"]
    (GALLERY / "README.md").write_text("\n".join(lines), encoding="utf-8")


if __name__ == "__main__":
    main()
