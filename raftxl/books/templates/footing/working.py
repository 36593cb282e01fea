"""The footing's Working sheet: its checks at the mean values, for a checker to follow.

Each line has a formula for the spreadsheet, the same equation in symbols, and its clause of BS
8110-1:1997. The length, width and column are in m and d is in mm, hence the factors of 1000.
"""

from raftxl.books import layout
from raftxl.books.layout import Sheet
from raftxl.books.templates.footing.problem import minimum_steel

# A line's label, symbol, name, formula, unit, decimals, equation and clause. One with a name is
# the cell `calc_<name>`, which later formulas read.
_Line = tuple[str, str, str, str, str, int, str, str]

_MOMENT: tuple[_Line, ...] = (
    (
        "Ground pressure",
        "q",
        "ground_pressure",
        "in_load/(in_length*in_width)",
        "kPa",
        1,
        "load / (L B)",
        "3.11.2.1",
    ),
    (
        "Moment at the column face",
        "M",
        "moment",
        "calc_ground_pressure*in_width*(in_length-in_column)^2/8",
        "kNm",
        1,
        "q B (L − c)² / 8",
        "3.11.2.2",
    ),
    (
        "Lever arm",
        "z",
        "",
        "MIN(in_d-in_steel_area*in_fy/in_gamma_s/(1350*in_fcu/in_gamma_c*in_width),0.95*in_d)",
        "mm",
        1,
        "d − (As fy/γs) / (1.35 B fcu/γc) ≤ 0.95d",
        "3.4.4.4",
    ),
    (
        "Moment capacity",
        "Mu",
        "moment_capacity",
        "RAFT_MOMENT_CAPACITY(in_steel_area,1000*in_width,in_d,in_fcu,in_fy,in_gamma_s,in_gamma_c)",
        "kNm",
        1,
        "As (fy/γs) z ≤ 0.234 (fcu/γc) B d²",
        "3.4.4.4",
    ),
    ("Margin", "", "", "calc_moment_capacity-calc_moment", "kNm", 1, "Mu − M", ""),
    (
        "Minimum steel",
        "As,min",
        "minimum_steel",
        minimum_steel("in_d"),
        "mm²",
        0,
        "0.13% of B h at fy 460, up to 0.24% at 250",
        "Table 3.25",
    ),
)
_SHEAR: tuple[_Line, ...] = (
    (
        "Steel ratio",
        "100As/Bd",
        "",
        "in_steel_area/(10*in_width*in_d)",
        "%",
        3,
        "Taken as from 0.15 to 3",
        "Table 3.8",
    ),
    (
        "Shear strength",
        "vc",
        "shear_strength",
        "RAFT_SHEAR_STRENGTH(in_steel_area,1000*in_width,in_d,in_fcu,in_gamma_v)",
        "MPa",
        3,
        "0.79 (100As/Bd)^⅓ (400/d)^¼ (fcu/25)^⅓ / γv, with fcu at most 40",
        "Table 3.8",
    ),
    (
        "Shear force",
        "V",
        "shear_force",
        "calc_ground_pressure*in_width*MAX((in_length-in_column)/2-in_d/1000,0)",
        "kN",
        1,
        "q B ((L − c)/2 − d)",
        "3.11.3.4",
    ),
    (
        "Shear stress",
        "v",
        "shear_stress",
        "calc_shear_force/(in_width*in_d)",
        "MPa",
        3,
        "V / (B d)",
        "3.5.5.2",
    ),
    ("Margin", "", "", "calc_shear_strength-calc_shear_stress", "MPa", 3, "vc − v", ""),
)
_PUNCHING: tuple[_Line, ...] = (
    (
        "Stress at the column face",
        "v0",
        "face_stress",
        "in_load/(4*in_column*in_d)",
        "MPa",
        3,
        "load / (4 c d)",
        "3.7.7.2",
    ),
    (
        "Limit at the column face",
        "vmax",
        "face_limit",
        "MIN(0.8*SQRT(in_fcu),5)*1.25/in_gamma_v",
        "MPa",
        3,
        "min(0.8√fcu, 5) × 1.25/γv",
        "3.7.7.2",
    ),
    (
        "Side of the perimeter at 1.5d",
        "a",
        "perimeter_side",
        "in_column+3*in_d/1000",
        "m",
        3,
        "c + 3d",
        "3.7.7.6",
    ),
    (
        "Stress on the square",
        "v1",
        "square_stress",
        "(in_load-calc_ground_pressure*MIN(calc_perimeter_side,in_length)"
        "*MIN(calc_perimeter_side,in_width))/(4*calc_perimeter_side*in_d)",
        "MPa",
        3,
        "(load − q × area within) / (4 a d)",
        "3.7.7.3",
    ),
    (
        "Stress on two full-width lines",
        "v2",
        "lines_stress",
        "in_load*MAX(1-calc_perimeter_side/MAX(in_length,in_width),0)"
        "/(2*MIN(in_length,in_width)*in_d)",
        "MPa",
        3,
        "q B (L − a) / (2 B d)",
        "3.7.7.8",
    ),
    (
        "Margin",
        "",
        "",
        "MIN(calc_face_limit-calc_face_stress,calc_shear_strength-MAX(calc_square_stress,calc_lines_stress))",
        "MPa",
        3,
        "Least of vmax − v0, vc − v1, vc − v2",
        "",
    ),
)


def write(sheet: Sheet) -> None:
    """Add the lines for moment, shear and punching, and the notes on the method's limits."""
    layout.note(
        sheet, "L is the length, B the width and c the column. Clauses are of BS 8110-1:1997."
    )
    parts = {"Moment": _MOMENT, "Shear at d from the face": _SHEAR, "Punching": _PUNCHING}
    for title, lines in parts.items():
        layout.heading(sheet, title)
        for label, symbol, name, formula, unit, decimals, equation, clause in lines:
            format = f"{0:.{decimals}f}"  # a number format, such as "0.000"
            cell = layout.working(
                sheet, label, symbol, f"={formula}", unit, format, equation=equation, clause=clause
            )
            if name:
                sheet.define(f"calc_{name}", cell)
    layout.heading(sheet, "Method and limits")
    layout.note(
        sheet,
        "The footing is rigid and carries one central square column with no moment, so the ground "
        "pressure is uniform. It spans along its length; give the other way the same ratio of "
        "steel. No load factor is applied here: enter the load that you mean. The variables are "
        "independent.",
        "Bearing, settlement, cracking, anchorage and the banding of steel at the column are not "
        "checked. BS 8110 is withdrawn in the UK.",
        "The opening values are those of Idris, Afolayan and Osinubi, Reliability-Based Design of "
        "Reinforced Concrete Raft Footings Using Finite Element Method. Their scatter is far less "
        "than that of real concrete and loads, and has no model uncertainty, so replace it for a "
        "real design. The paper prints β = 6.13 without saying how; a 0.6 m column gives 6.12.",
    )
