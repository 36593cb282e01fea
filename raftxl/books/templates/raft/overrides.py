"""The warning that a value on the Ground sheet is not used, because another is typed elsewhere.

The Ground sheet passes its layers' values to rows of the `raft` range on the first sheet, and their
scatter to the table of variables. The user may type over either. A *test* is an expression that
gives ", " and a phrase such as "Es2 = 30.00 MPa (layer 3)" if that has happened, and otherwise "".
The tests use only defined names, so they do not depend on how the Ground sheet is laid out.
"""

from collections.abc import Container, Iterator, Sequence

from raftxl.books import layout
from raftxl.books.layout import Area, Formula, Input, Sheet, styles
from raftxl.books.layout.entries import VARIABLE_HEADERS
from raftxl.books.templates.raft import parts
from raftxl.books.templates.raft.ground.layers import HANDED
from raftxl.ground.layering import MAX_LAYERS

OVERRIDDEN = "out_overridden_warning"

_VARIABLES = ("soil", "phi", "cu")


def add_warning(sheet: Sheet, ground: Sequence[Input]) -> Area:
    """Add the warning, and return its cell.

    `ground` are the rows of `raft` that come from the site.
    """
    names = sheet.defined_names
    tests = [*_of_layers(names, {each.name for each in ground}), *_of_variables(names)]
    working = parts.beyond(sheet, len(tests), 1)
    for row, test in enumerate(tests):
        sheet.put(
            working.row(row), Formula(f'=IFERROR({test},"")'), styles.REMARK, styles.INVISIBLE
        )
    found = "&".join(cell.a1 for cell in working.cells())
    # MID drops the comma and space before the first phrase.
    unused = parts.aside(sheet, "calc_overridden", f"=MID({found},3,999)")
    text = layout.sentence(
        "These values of the Ground sheet are overridden, and not used: {}. Others are typed over "
        "them on the first sheet or on Basis.",
        unused,
    )
    warning = layout.alert(sheet, f'{unused}<>""', text, name=OVERRIDDEN.removeprefix("out_"))
    parts.fit_to_text(sheet, "overridden", warning)
    return warning


def _of_layers(names: Container[str], rows: Container[str]) -> Iterator[str]:
    """A test for each of a layer's rows, which gives the Ground sheet's value if that is not used.

    A value is not used if its row is typed over or cleared, or if a spare row has the same name.
    The raft counts its layers from its underside, and the Ground sheet from the surface. The cell
    calc_ground_above holds the difference.

    Args:
        names: the workbook's defined names.
        rows: the names of the rows of `raft` that the Ground sheet supplies.
    """
    for line, (name, _, unit) in HANDED.items():
        cells = [
            cell
            for layer in range(1, MAX_LAYERS + 1)
            for cell in (f"in_layer{layer}_{line}", f"calc_layer{layer}_{line}")
            if cell in names
        ]
        for number in range(1, len(cells) + 1):
            row = name if number == 1 else f"{name}{number}"
            if row not in rows:
                continue
            layer = f"calc_ground_above+{number}"
            given = f"CHOOSE({layer},{','.join(cells)})"
            # The row's own formula gives "" for a value that is not needed, but is never blank.
            typed = f'AND(in_{row}<>{given},OR(in_{row}<>"",ISBLANK(in_{row})))'
            spare = "+".join(
                f'COUNTIF(INDEX(calc_spare,0,1),"{label}")' for label in (row, f"{row} *")
            )
            words = f'", {row} = "&FIXED({given},2)&"{f" {unit}".rstrip()} (layer "&({layer})&")"'
            yield f'IF(AND(ISNUMBER({given}),OR({typed},{spare}>0)),{words},"")'


def _of_variables(names: Container[str]) -> Iterator[str]:
    """A test for the mean and for the COV of each of the ground's random variables."""
    for name in _VARIABLES:
        if (mean := f"out_ground_{name}_mean") in names:
            yield f'IF(in_mean_{name}<>{mean},", mean of {name} = "&FIXED({mean},2),"")'
        if (cov := f"out_ground_{name}_cov") in names:
            table = f'MATCH("{name}",INDEX(in_variables,0,2),0)'
            used = f"INDEX(in_variables,{table},{VARIABLE_HEADERS.index('COV') + 1})"
            # The cell's own formula gives a COV above 1 as text, such as "250%". That is no
            # override.
            typed = f"AND({used}<>{cov},OR({cov}<=1,NOT(ISTEXT({used}))))"
            yield f'IF({typed},", COV of {name} = "&FIXED(100*{cov},0)&"%","")'
