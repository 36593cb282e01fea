"""Settlement reliability of a footing on sand, from site readings, after Salahudeen."""

from collections.abc import Sequence

from openpyxl import Workbook

from raftxl.books import layout
from raftxl.books.common import blocks
from raftxl.books.common.strata import add_strata
from raftxl.books.template import BETA, PF, Example, Headline, Template
from raftxl.books.templates.burland import calculation, example, ground, study, widths, working


def build(
    readings: Sequence[Sequence[object]] = (), strata: Sequence[Sequence[object]] = ()
) -> Workbook:
    """`readings` has `ground.HEADER` first. Without any, the sheet opens with a typed N."""
    rows = ground.without_header(readings)
    book = layout.BookLayout("Settlement reliability of a footing on sand")
    front = book.sheet("Calculation")
    ground_sheet = book.sheet("Ground", "N over the zone of influence")
    working_sheet = book.sheet("Working", "Settlement and reliability, step by step")
    width_sheet = book.sheet("Width", "The width that meets the target", widths.WIDTHS)
    study_sheet = book.sheet("Study", "β against depth, pressure and scatter", study.WIDTHS)
    form_sheet = book.sheet("Methods", "FORM in full", blocks.FORM_WIDTHS)
    readings_sheet = book.sheet("Readings", "Site readings", layout.even(5))

    add_strata(book, strata)

    table = ground.add_readings(readings_sheet, rows)
    ground.add_zone(ground_sheet, table, rows)
    variables = calculation.add_inputs(front, typed=not rows)
    calculation.add_results(front)
    working.add_working(working_sheet, form_sheet, variables)
    widths.add_trials(width_sheet)
    study.add_study(study_sheet)
    return book.finish()


TEMPLATE = Template(
    "burland",
    "Settlement reliability and width of a footing on sand, from SPT or CPT readings",
    build,
    headlines=(
        Headline("N", "N", format=".1f"),
        Headline("settlement", "settlement", "mm"),
        BETA,
        PF,
        Headline("allowable_pressure", "allowable pressure", "kPa", ".0f"),
        Headline("required_width", "required width", "m"),
    ),
    examples=(
        Example(
            "burland",
            "Pad on sand, from an invented cone sounding",
            example.SETTINGS,
            {"readings": example.readings(), "strata": example.STRATA},
        ),
    ),
    tables=("readings", "strata"),
)
