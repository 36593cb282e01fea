"""The template for the settlement reliability of a footing on sand, after Salahudeen.

The settlement is Burland and Burbidge's, from N, the mean SPT blow count over the *zone* of
influence below the base. N is typed, or comes from *readings*: SPT blow counts or CPT cone
resistances at known depths. The *model factor* is a random multiplier on the settlement, which
stands for the method's own error. β is the reliability index.

- `site_inputs` turns a site file into the tables of readings and strata.
- `ground` lists the readings, converts them to N and averages them over the zone.
- `soil` checks that the zone is sand or gravel.
- `calculation` lays out the page that is signed.
- `working` shows the settlement factor by factor, and gathers the variables that β is found from.
- `widths` searches for the width that meets the target.
- `study` shows β against depth, pressure and scatter.
- `formulas` has the pieces of formula that those share, and `example` an invented sounding.
"""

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
    """Lay out the workbook. With no readings, it opens with a typed N.

    Each table has its header first: `ground.HEADER` for `readings`, and `common.strata.HEADER` for
    `strata`.
    """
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
