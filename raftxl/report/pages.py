"""A4 pages under the job's heading, and the headings, prose and tables that fill them.

In reportlab's words, a *flowable* is a paragraph, table or drawing that is placed below the one
before, and a *story* is a list of them. Most functions here return one or the other, and `as_pdf`
sets a story as pages. Here a *job* is the text of the page's heading: the project, subject, job
number, initials and date. A *tone* is a pair of colours that marks something as good, bad or a
warning. Sizes are in points (1/72 inch).
"""

import io
import re
from collections.abc import Collection, Mapping, Sequence
from typing import Any, Literal, TypeAlias

from reportlab.graphics import renderPDF
from reportlab.graphics.shapes import Drawing, Line
from reportlab.lib.colors import Color, HexColor
from reportlab.lib.enums import TA_LEFT, TA_RIGHT
from reportlab.lib.pagesizes import A4
from reportlab.lib.styles import ParagraphStyle
from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import (
    BaseDocTemplate,
    CondPageBreak,
    Flowable,
    Frame,
    LongTable,
    PageTemplate,
    Paragraph,
    Table,
)

import raftxl
from raftxl.report import lettering
from raftxl.report.lettering import BOLD, GREY, INK, NAVY, PALE, REGULAR, RULE, SIZE

Story: TypeAlias = list[Flowable]
Tone: TypeAlias = Literal["good", "bad", "warning"]

_LEFT, _RIGHT, _TOP, _BOTTOM = 50.0, 35.0, 92.0, 44.0  # the margins
WIDTH, HEIGHT = A4[0] - _LEFT - _RIGHT, A4[1] - _TOP - _BOTTOM  # of the room within them

# The colours of the text and of the background, for each tone.
_TONES = {"good": ("#14532D", "#DCF1E0"), "bad": ("#9B1C1C", "#FBE0DE")}
_TONES |= {"warning": ("#7A4100", "#FFE8C7")}
_PAD = 3.0  # on each side of a table's cell
# The text of a cell that counts as a figure: a number with any sign or bound, a dash, or ∞.
_FIGURE = re.compile(r"[-−+<>≥≤]? ?[\d,]+(?:\.\d+)?(?:[eE][-+−]?\d+)?%?|[-–∞]?")
# The boxes of the heading: the key, the label, and the left and right as shares of the width.
_BOXES = (
    (("project", "Project", 0.0, 0.58), ("job", "Job", 0.58, 0.8), ("date", "Date", 0.8, 1.0)),
    (("subject", "Subject", 0.0, 0.58), ("by", "By", 0.58, 0.8), ("checked", "Checked", 0.8, 1.0)),
)


class _Heading(Paragraph):
    """A section's title, which also adds itself to the PDF's bookmarks when it is drawn."""

    bookmark = ""

    def draw(self) -> None:
        self.canv.bookmarkHorizontal(str(id(self)), 0, self.height)
        self.canv.addOutlineEntry(self.bookmark, str(id(self)))
        super().draw()


def _style(size: float = SIZE, colour: Color = INK, **more: Any) -> ParagraphStyle:
    """Return a paragraph's style in the report's font. `more` are reportlab's own settings."""
    return ParagraphStyle(
        "", fontName=REGULAR, fontSize=size, leading=1.22 * size, textColor=colour, **more
    )


def heading(text: str, room: float = 90) -> Story:
    """A section's title, on a new page unless `room` points are left on this one."""
    title = _Heading(
        lettering.markup(text, bold=True), _style(13, NAVY, spaceBefore=11, spaceAfter=4)
    )
    title.bookmark = text
    return [CondPageBreak(min(room, HEIGHT - 1)), title]


def subheading(text: str, room: float = 60) -> Story:
    """A lesser title, on a new page unless `room` points are left on this one."""
    style = _style(10.5, NAVY, spaceBefore=7, spaceAfter=2.5)
    return [
        CondPageBreak(min(room, HEIGHT - 1)),
        Paragraph(lettering.markup(text, bold=True), style),
    ]


def prose(*paragraphs: str, colour: Color = INK) -> Story:
    """A paragraph for each text that is not empty."""
    style = _style(9.5, colour, spaceBefore=1.5, spaceAfter=4)
    return [Paragraph(lettering.markup(text), style) for text in paragraphs if text]


def bullets(items: Sequence[str]) -> Story:
    style = _style(leftIndent=9, spaceAfter=1.5, bulletFontName=REGULAR, bulletFontSize=SIZE)
    return [Paragraph(lettering.markup(text), style, bulletText="•") for text in items]


def banner(text: str, tone: Tone, size: float = 11) -> Flowable:
    """A coloured band of text across the page, for a verdict or a warning."""
    ink, paper = map(HexColor, _TONES[tone])
    words = Paragraph(lettering.markup(text, bold=size > SIZE), _style(size, ink))
    look: list[Any] = [("BACKGROUND", (0, 0), (-1, -1), paper), ("FONT", (0, 0), (-1, -1), REGULAR)]
    look += [(side, (0, 0), (-1, -1), 5) for side in ("TOPPADDING", "BOTTOMPADDING")]
    return Table([[words]], [WIDTH], style=look, spaceBefore=4, spaceAfter=4, splitInRow=1)


def side_by_side(*cells: Flowable | Story, widths: Sequence[float] = ()) -> Flowable:
    """Set things in one row, each half a page wide unless `widths` are given."""
    look: list[Any] = [("VALIGN", (0, 0), (-1, -1), "TOP"), ("FONT", (0, 0), (-1, -1), REGULAR)]
    look += [(side, (0, 0), (-1, -1), 0) for side in ("LEFTPADDING", "RIGHTPADDING")]
    return Table([list(cells)], widths or [WIDTH / 2] * len(cells), style=look, hAlign="LEFT")


def table(
    rows: Sequence[Sequence[str]],
    *,
    header: bool = True,
    width: float = WIDTH,
    strong: Collection[int] = (),
    tones: Mapping[int, Tone] | None = None,
) -> Flowable:
    """Set rows of text as a table. Columns of numbers align right, and empty columns are left out.

    Args:
        header: whether the first row is a header, which is shaded and repeated on every page.
        width: the most that the table may take across the page.
        strong: the rows to set in bold, counted from 0 with the header.
        tones: the tone of the background of any rows, counted likewise.
    """
    # Pad the rows to one length, and drop each column that has nothing below its header.
    rows = [[*row, *[""] * (max(map(len, rows)) - len(row))] for row in rows]
    filled = [at for at in range(len(rows[0])) if any(row[at] for row in rows[header:] or rows)]
    rows = [[row[at] for at in filled or [0]] for row in rows]
    bold = {*strong, *([0] if header else [])}
    sizes = [[_widest_line(c, bold=at in bold) for c in row] for at, row in enumerate(rows)]
    widths = _widths(rows, sizes, width, header=header)
    look: list[Any] = [
        ("FONT", (0, 0), (-1, -1), REGULAR, SIZE, 1.2 * SIZE),
        ("TEXTCOLOR", (0, 0), (-1, -1), INK),
        ("VALIGN", (0, 0), (-1, -1), "TOP"),
        ("LINEBELOW", (0, 0), (-1, -1), 0.3, RULE),
        *((f"{side}PADDING", (0, 0), (-1, -1), _PAD) for side in ("LEFT", "RIGHT")),
        ("TOPPADDING", (0, 0), (-1, -1), 0.5),
        ("BOTTOMPADDING", (0, 0), (-1, -1), 1.5),
        *(("FONT", (0, at), (-1, at), BOLD, SIZE, 1.2 * SIZE) for at in bold),
        *([("BACKGROUND", (0, 0), (-1, 0), PALE)] if header else []),
    ]
    for at, tone in (tones or {}).items():
        look.append(("BACKGROUND", (0, at), (-1, at), HexColor(_TONES[tone][1])))
    # Align each column by what most of its cells hold, and wrap the cells that are too wide.
    cells: list[list[Any]] = [list(row) for row in rows]
    for column, room in enumerate(widths):
        body = [row[column] for row in rows[header:] if row[column]]
        is_figures = 2 * sum(bool(_FIGURE.fullmatch(text)) for text in body) > len(body)
        look.append(("ALIGN", (column, 0), (column, -1), "RIGHT" if is_figures else "LEFT"))
        style = _style(alignment=TA_RIGHT if is_figures else TA_LEFT)
        for at, row in enumerate(rows):
            # A Paragraph is slow, so it is used only for a cell that wraps or changes font.
            own_font = [(BOLD if at in bold else REGULAR, row[column])]
            plain = lettering.runs(row[column], bold=at in bold) == own_font
            if not plain or sizes[at][column] > room - 2 * _PAD + 0.01:
                cells[at][column] = Paragraph(lettering.markup(row[column], bold=at in bold), style)
    # A row of over 20 lines might not fit on a page, so rows may then be split.
    has_very_tall_row = any(
        size > 20 * room for row in sizes for size, room in zip(row, widths, strict=True)
    )
    return LongTable(
        cells,
        widths,
        style=look,
        repeatRows=header,
        hAlign="LEFT",
        spaceAfter=5,
        splitInRow=has_very_tall_row,
    )


def _widest_line(text: str, *, bold: bool) -> float:
    return max(lettering.width_of(line, bold=bold) for line in text.split("\n"))


def _widths(
    rows: Sequence[Sequence[str]], sizes: Sequence[Sequence[float]], width: float, *, header: bool
) -> list[float]:
    """Return the width of each column of a table, which together are at most `width`.

    Each column first gets room for its longest word, up to a quarter of `width`. The rest is shared
    among those that would otherwise wrap. `sizes` [row][column] is the width of each cell's text if
    it is not wrapped.
    """
    # For each column, the least width and the width at which its body would not wrap.
    least, wanted = [], []
    for at in range(len(rows[0])):
        words = {word for row in rows for word in row[at].split()} | {""}
        longest = max(lettering.width_of(word, bold=True) for word in words)
        least.append(min(longest, width / 4) + 2 * _PAD + 0.5)
        body = max(row[at] for row in sizes[header:] or sizes)
        wanted.append(max(min(body, width) + 2 * _PAD, least[-1]))
    if sum(least) >= width:
        return [each * width / sum(least) for each in least]
    if sum(wanted) <= width:
        # The body fits unwrapped, so the spare room goes to unwrapping the headers. If they fit
        # too, each column may spread to twice its need.
        whole = [max(each, size + 2 * _PAD) for each, size in zip(wanted, sizes[0], strict=True)]
        least, wanted = (wanted, whole) if sum(whole) > width else (whole, [2 * w for w in whole])
    # The columns that need least extra are widened first, so that only long text wraps.
    widths, spare = list(least), width - sum(least)
    order = sorted(range(len(least)), key=lambda at: wanted[at] - least[at])
    for done, at in enumerate(order):
        more = min(wanted[at] - least[at], spare / (len(order) - done))
        widths[at], spare = widths[at] + more, spare - more
    return widths


def fits_a_page(story: Story) -> bool:
    """Tell whether a story is short enough for one page."""
    canvas = Canvas(io.BytesIO())
    blocks = [each for each in story if not isinstance(each, CondPageBreak)]
    heights = (
        a.wrapOn(canvas, WIDTH, HEIGHT)[1] + a.getSpaceBefore() + a.getSpaceAfter() for a in blocks
    )
    return sum(heights) <= HEIGHT


def as_pdf(story: Story, title: str, job: Mapping[str, str]) -> bytes:
    """Set a story on numbered pages, under the title and the job's heading, and return the PDF.

    `job` has the keys project, subject, job, by, checked and date.
    """
    frame = _frame(title, job)

    def decorate(canvas: Canvas, _: object) -> None:
        """Draw a page's heading and footer. A PDF *form* stores what all pages share only once."""
        if canvas.getPageNumber() == 1:
            canvas.beginForm("frame")
            renderPDF.draw(frame, canvas, 0, 0)
            canvas.endForm()
        canvas.doForm("frame")
        canvas.setFont(REGULAR, SIZE)
        canvas.setFillColor(GREY)
        canvas.drawRightString(_LEFT + WIDTH - 12, 27, f"Page {canvas.getPageNumber()} of ")
        canvas.doForm("pages")

    class Counted(Canvas):
        """A canvas that fills in the count of pages last, in a form that every page shows."""

        def save(self) -> None:
            self.beginForm("pages")
            self.setFont(REGULAR, SIZE)
            self.setFillColor(GREY)
            self.drawString(_LEFT + WIDTH - 12, 27, str(self.getPageNumber() - 1))
            self.endForm()
            super().save()

    stream = io.BytesIO()
    body = Frame(
        _LEFT, _BOTTOM, WIDTH, HEIGHT, leftPadding=0, bottomPadding=0, rightPadding=0, topPadding=0
    )
    document = BaseDocTemplate(
        stream,
        pagesize=A4,
        pageTemplates=[PageTemplate("page", [body], onPage=decorate)],
        title=" · ".join(filter(None, (title, job.get("project"), job.get("subject")))),
        author=job.get("by", ""),
        subject="",
        creator=f"raftxl {raftxl.__version__}",
        initialFontName=REGULAR,
        invariant=True,
    )
    document.build(list(story), canvasmaker=Counted)
    return stream.getvalue()


def _frame(title: str, job: Mapping[str, str]) -> Drawing:
    """Draw what every page shares: the title, the job's boxes and the footer's rule and version."""
    page, top = Drawing(*A4), A4[1] - 48
    name = lettering.shortened(title, WIDTH, bold=True)
    page.add(lettering.lettered(_LEFT, top + 5, name, colour=NAVY, bold=True))
    for line, boxes in enumerate(_BOXES, 1):
        for key, label, start, end in boxes:
            x, y, wide = _LEFT + start * WIDTH, top - 16 * line, (end - start) * WIDTH
            indent = lettering.width_of(label) + 9
            page.add(lettering.panel(x, y, wide, 16, None, GREY))
            page.add(lettering.lettered(x + 4, y + 5, label, colour=GREY))
            text = lettering.shortened(job.get(key, ""), wide - indent - 3, bold=True)
            page.add(lettering.lettered(x + indent, y + 5, text, bold=True))
    page.add(Line(_LEFT, 38, _LEFT + WIDTH, 38, strokeColor=RULE, strokeWidth=0.5))
    page.add(lettering.lettered(_LEFT, 27, f"raftxl {raftxl.__version__}", colour=GREY))
    return page


def long_heading(job: Mapping[str, str]) -> Story:
    """Return a paragraph for each of the job's entries that is too long for its box in the heading.

    The box shows such an entry cut short, so the paragraph gives it in full.
    """
    return [
        paragraph
        for boxes in _BOXES
        for key, label, start, end in boxes
        if lettering.width_of(f"{label} {job.get(key, '')}", bold=True) > (end - start) * WIDTH - 12
        for paragraph in prose(f"{label}: {job[key]}")
    ]
