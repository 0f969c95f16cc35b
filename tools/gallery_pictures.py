"""Redraw the gallery's pictures and write its index: `python tools/gallery_pictures.py [START]...`.

With START, only the pieces whose names start so. The tests compare each picture with a fresh one.
"""

import io
import sys
from pathlib import Path

import numpy as np
import yaml
from PIL import Image
from scipy.ndimage import uniform_filter
from scipy.spatial import KDTree

import wakeline
from wakeline.compilers import MARKS

GALLERY = Path(__file__).parent.parent / "gallery"
HEAD = """# Gallery

`make gallery` builds these as a site with the live charts. `make pictures` redraws the pictures and
writes this page; `make pictures ARGS=flow` redraws only those whose names start so.
"""
LEADS = (
    "flow-turkey",
    "knotline-prices",
    "river-fruit-seasons",
    "arc-us-flights",
    "swarm-us-flights",
    "tree-coffee",
    "funnel-repeat-buyers",
    "retention-baby-food",
)  # each mark's first
SHRINK = 0.625  # a chart's PNG has 2 pixels to each of its own, so these have 1.25
FLAT_COLOURS = 96
MAX_ROUNDING = 24  # the distance in RGB from a colour to its stand-in in the palette
# How far the mean colour of any square may stray, of 255, by the square's side. Antialiasing
# averages out in both. The small one sees a label, and the large one a pale fill.
TOLERANCE = {5: 42, 21: 10}
# Antialiasing moves ink between neighbours and leaves its sum. Faint lines show only in that sum.
MAX_INK = 0.15


def still(chart):
    picture = Image.open(io.BytesIO(chart.to_bytes(".png"))).convert("RGB")
    size = (round(picture.width * SHRINK), round(picture.height * SHRINK))
    return picture.resize(size, Image.Resampling.HAMMING)


def _colours(picture):
    """Its colours, the commonest first, and for each pixel the place of its colour among them."""
    pixels = np.asarray(picture.convert("RGB")).reshape(-1, 3)
    codes = pixels.astype(np.int32) @ np.array([1 << 16, 1 << 8, 1], np.int32)
    _, first, places, counts = np.unique(codes, True, True, True)
    order = np.argsort(-counts, kind="stable")
    return pixels[first[order]], np.argsort(order)[places].reshape(picture.height, picture.width)


def with_palette(picture):
    """In 256 colours. The commonest stay exact, where Pillow alone would tint flat fills."""
    colours, places = _colours(picture)
    spread = picture.quantize(256 - FLAT_COLOURS, Image.Quantize.MAXCOVERAGE).getpalette()
    palette = np.vstack([colours[:FLAT_COLOURS], np.reshape(spread, (-1, 3))])[:256]
    nearest = KDTree(palette).query(colours)[1].astype(np.uint8)
    small = Image.frombytes("P", picture.size, nearest[places].tobytes())
    small.putpalette(palette.astype(np.uint8).tobytes())
    return small


def _rounded_like(stored, fresh):
    """The fresh pixels, with rare colours rounded as the palette would, which is no difference."""
    palette, (colours, places) = _colours(stored)[0], _colours(fresh)
    distance, nearest = KDTree(palette).query(colours)
    rounded = (distance <= MAX_ROUNDING) & (np.arange(len(colours)) >= FLAT_COLOURS // 2)
    return np.where(rounded[:, None], palette[nearest], colours)[places]


def difference(stored, fresh):
    """Where two pictures differ by more than the tolerance, in words, or None."""
    if stored.size != fresh.size:
        return f"the size was {stored.size}, and is {fresh.size}"
    old, new = np.asarray(stored.convert("RGB"), np.float32), _rounded_like(stored, fresh)
    for side, most in TOLERANCE.items():
        apart = abs(uniform_filter(new - old, (side, side, 1))).max(axis=2)
        if apart.max() > most:
            y, x = np.unravel_index(apart.argmax(), apart.shape)
            return f"{(apart > most).sum():,} pixels differ, most of all at x={x}, y={y}"
    if (ink := abs((new - old).mean(axis=(0, 1), dtype=float)).max()) > MAX_INK:
        return f"the mean colour differs by {ink:.2f}, as when faint lines come or go"
    return None


def kinds():
    """What the name of a piece may start with, in the order of the index."""
    return ["report", *MARKS.entries]


def redraw(spec):
    """A picture that still passes is left alone, so that history holds only real changes."""
    path, fresh = spec.with_suffix(".png"), still(wakeline.compile(spec))
    if path.exists():
        with Image.open(path) as stored:
            if not difference(stored, fresh):
                return print(f"{path.name} is current")
    with_palette(fresh).save(path, optimize=True)
    print(f"wrote {path.name}")


def index():
    lines = [HEAD]
    for kind in kinds():
        pieces = sorted(GALLERY.glob(f"{kind}-*.yaml"))
        for spec in sorted(pieces, key=lambda piece: piece.stem not in LEADS):
            title = yaml.load(spec.read_text(encoding="utf-8"), yaml.BaseLoader)["title"]
            note = spec.with_suffix(".md").read_text(encoding="utf-8")
            links = f"[Spec]({spec.name})"
            if kind in MARKS.entries:
                links += f" · [The {kind} mark](../docs/{kind}.md)"
            else:
                links += " · [Reports](../docs/reports.md)"
            lines += [f"## {title}\n", f"![{title}]({spec.stem}.png)\n", note, f"{links}\n"]
    return "\n".join(lines)


def main(starts):
    pieces = sorted(GALLERY.glob("*.yaml"))
    for start in starts:
        if not any(spec.name.startswith(start) for spec in pieces):
            sys.exit(f"No piece in gallery/ has a name that starts with '{start}'.")
    for spec in pieces:
        if spec.name.startswith(tuple(starts) or ""):
            redraw(spec)
    (GALLERY / "README.md").write_text(index(), encoding="utf-8")


if __name__ == "__main__":
    main(sys.argv[1:])
