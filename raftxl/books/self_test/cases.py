"""The self-test's calls, their inputs and their answers. No expected figure came from raftxl."""

from dataclasses import dataclass

import raftxl

# What a case may expect in place of a value: #VALUE!, or any error but that of an unknown function.
BAD_INPUT, ANY_ERROR = "#VALUE!", "an error"

# Where an expected value came from, as the sheet shows it.
_CLOSED, _OTHER = "Closed form", "Independent calculation"
_RULE = "raftxl's conventions"


@dataclass(frozen=True)
class SelfTestCase:
    """One call, and the answer that it must give.

    Attributes:
        what: the label of its row.
        formula: the call, with no "=". Names such as `in_pair` are the ranges of `TABLES`.
        expected: a number, exact text, `BAD_INPUT` or `ANY_ERROR`.
        tolerance: the greatest difference from an expected number, in that number's unit.
        source: where the expected value came from.
        as_array: whether it must be entered as an array formula.
    """

    what: str
    formula: str
    expected: float | str
    tolerance: float = 1e-6
    source: str = _CLOSED
    as_array: bool = False


@dataclass(frozen=True)
class SelfTestTable:
    """A range of cells that the calls read, under the defined name `in_<name>`."""

    name: str
    title: str
    rows: tuple[tuple[float | str | None, ...], ...]


TABLES = (
    SelfTestTable(
        "pair",
        "Resistance and load: β = (10 − 2.5) / √(3² + 4²)",
        (("name", "distribution", "mean", "sd"), ("R", "normal", 10, 3), ("S", "normal", 2.5, 4)),
    ),
    SelfTestTable(
        "plate",
        "The plate of Kuriakose et al.",
        (
            ("name", "distribution", "mean", "cov"),
            ("pressure", "normal", 200, 0.1),
            ("k", "normal", 24000, 0.1),
            ("E", "normal", 20000, 0.1),
            ("length", "constant", 20, None),
            ("width", "constant", 20, None),
            ("thickness", "constant", 1, None),
            ("allowable", "constant", 20, None),
        ),
    ),
    SelfTestTable("runs", "Runs of y = 1 + 2S", (("S", "y"), (0, 1), (1, 3), (2, 5))),
    SelfTestTable(
        "raft",
        "A raft on springs",
        (("length", 12), ("width", 8), ("thickness", 0.6), ("E", 28000), ("k", 20000)),
    ),
    SelfTestTable(
        "columns",
        "Its columns",
        (
            ("name", "x", "y", "size_x", "size_y", "dead"),
            ("A1", 1, 1, 0.5, 0.5, 900),
            ("B1", 6, 1, 0.5, 0.5, 1400),
            ("C1", 11, 1, 0.5, 0.5, 900),
            ("A2", 1, 7, 0.5, 0.5, 900),
            ("B2", 6, 7, 0.5, 0.5, 1800),
            ("C2", 11, 7, 0.5, 0.5, 1100),
        ),
    ),
    SelfTestTable(
        "slab",
        "A slab under even load, which needs only the minimum steel",
        (
            *(("length", 4), ("width", 4), ("thickness", 0.3), ("E", 28000), ("k", 20000)),
            *(("unit_weight", 24), ("fcu", 30), ("fy", 460), ("cover", 50)),
            *(("allowable_pressure", 150), ("allowable_settlement", 25)),
        ),
    ),
    SelfTestTable(
        "fill",
        "Its load",
        (("name", "x", "y", "size_x", "size_y", "dead"), ("fill", 2, 2, 4, 4, 960)),
    ),
    SelfTestTable("blank", "A blank cell", ((None,),)),
)

# Leading arguments that several calls share.
_PLATE = "200,24000,20000,20,20"
_FOOTING = "2200,3,3,0.3,2830,690,30"
_PAIR = '"R-S",in_pair'
_SOLVED = f'{_PAIR},"R",3,10,30'

# The cases, by the heading that they are listed under.
CASES = {
    "Settlement": (
        SelfTestCase(
            "Plate, centre (mm)", f"RAFT_PLATE_SETTLEMENT({_PLATE},1)", 10.008244, 2e-5, _OTHER
        ),
        SelfTestCase(
            "Plate, quarter point, poisson blank (mm)",
            f"RAFT_PLATE_SETTLEMENT({_PLATE},1,in_blank,5,5)",
            6.543876,
            2e-5,
            _OTHER,
        ),
        SelfTestCase(
            "Raft on 40 m of elastic soil (mm)",
            "RAFT_ELASTIC_SETTLEMENT(100,81.9,0.3,15000,10,10,0.5,0.2,40)",
            10.935,
            0.02,
            _OTHER,
        ),
        SelfTestCase("Footing on sand (mm)", "RAFT_BURLAND_SETTLEMENT(200,15,1.5)", 10.25091, 1e-5),
        SelfTestCase("N60 from a cone", "RAFT_CPT_N60(8,0.3)", 14.3146, 1e-4),
        SelfTestCase("N in silty sand", 'RAFT_SPT_ADJUST(25,"silty")', 20),
        SelfTestCase(
            "Mean N over 2B",
            'RAFT_SITE_N({1.25;1.75;2.25},{10;12;14},1,0.75,"mean","2B")',
            12,
        ),
    ),
    "BS 8110": (
        SelfTestCase(
            "Moment capacity (kNm)", "RAFT_MOMENT_CAPACITY(2830,3000,690,30,460)", 812.695, 1e-3
        ),
        SelfTestCase(
            "Steel required (mm²)", "RAFT_STEEL_REQUIRED(476.28,2500,702,30,460)", 1630.17, 0.01
        ),
        SelfTestCase(
            "Shear strength (MPa)",
            "RAFT_SHEAR_STRENGTH(2000,1000,200,25,1.25,FALSE)",
            0.75,
            0.01,
            "BS 8110-1, Table 3.8",
        ),
        SelfTestCase(
            "Crack width (mm)", "RAFT_CRACK_WIDTH(69,20,150,250,40,35)", 0.192, 0.002, _OTHER
        ),
        SelfTestCase(
            "Moment margin (kNm)", f"RAFT_MOMENT_MARGIN({_FOOTING},460)", 144.445, 1e-3, _OTHER
        ),
        SelfTestCase("Shear margin (MPa)", f"RAFT_SHEAR_MARGIN({_FOOTING})", 0.07755, 1e-5, _OTHER),
        SelfTestCase(
            "Punching margin (MPa)", f"RAFT_PUNCHING_MARGIN({_FOOTING})", 0.18494, 1e-5, _OTHER
        ),
    ),
    "Eurocode 2": (
        SelfTestCase(
            "Moment capacity (kNm)",
            "RAFT_EC2_MOMENT_CAPACITY(6520.152,1000,600,30,500)",
            1500,
            1e-3,
        ),
        SelfTestCase(
            "Steel required (mm²)",
            'RAFT_EC2_STEEL_REQUIRED(1500,1000,600,30,500,"UK")',
            6709.43,
            0.01,
        ),
        SelfTestCase("Shear strength (MPa)", "RAFT_EC2_SHEAR_STRENGTH(5655,3000,440,30)", 0.470596),
        SelfTestCase(
            "Punching ratio",
            "RAFT_EC2_PUNCHING_RATIO(3000,240,0.5,0.5,700,30,0.004)",
            0.599178,
            1e-5,
            _OTHER,
        ),
        SelfTestCase(
            "Crack width (mm)", "RAFT_EC2_CRACK_WIDTH(250,20,150,700,50,30)", 0.256238, 1e-5, _OTHER
        ),
    ),
    "Bearing and clay": (
        SelfTestCase(
            "Drained bearing (kPa)", "RAFT_BEARING_DRAINED(1.2,1.2,35,0,6.8,8)", 508.2447, 1e-4
        ),
        SelfTestCase(
            "Undrained bearing (kPa)", "RAFT_BEARING_UNDRAINED(10,20,50,18)", 300.7876, 1e-4
        ),
        SelfTestCase(
            "Clay by mv (mm)",
            "RAFT_CLAY_SETTLEMENT(125,30,45,21.5,25.5,0.35)",
            97.60854,
            1e-3,
            _OTHER,
        ),
        SelfTestCase(
            "Clay by Cc (mm)", "RAFT_CONSOLIDATION(100,500,500,0,4,0.27,0.8,79.14,0)", 212.878, 1e-3
        ),
    ),
    "Reliability": (
        SelfTestCase("β of R − S", f"RAFT_BETA({_PAIR})", 1.5),
        SelfTestCase(
            "β, with ρ = 0.375", f'RAFT_BETA({_PAIR},{{1,0.375;0.375,1}},"method=form")', 1.875
        ),
        SelfTestCase("pf of R − S", f"RAFT_PF({_PAIR})", 0.0668072),
        SelfTestCase("β of the plate", 'RAFT_BETA("plate",in_plate)', 4.76218, 1e-4, _OTHER),
        SelfTestCase(
            "Design point of k", 'VLOOKUP("k",RAFT_FORM("plate",in_plate),2,0)', 14086, 2, _OTHER
        ),
        SelfTestCase(
            "β when R is 15", f'INDEX(RAFT_SWEEP({_PAIR},"R",{{5;15}}),2,1)', 2.5, as_array=True
        ),
        SelfTestCase("R for β = 3", f"RAFT_SOLVE({_SOLVED})", 17.5, 1e-4),
        SelfTestCase(
            "Design point of that R", f'VLOOKUP("R",RAFT_FACTORS({_SOLVED}),4,0)', 12.1, 1e-4
        ),
        SelfTestCase("Highest run of R", "MAX(RAFT_SURFACE_POINTS(in_pair))", 13),
        SelfTestCase("β on a fitted surface", 'RAFT_BETA("14-"&RAFT_SURFACE(in_runs),in_pair)', 1),
    ),
    "A whole raft": (
        SelfTestCase(
            "Settlement at (6, 4) (mm)",
            'RAFT_RESULT("settlement",in_raft,in_columns,6,4)',
            2.6545,
            0.02,
            _OTHER,
        ),
        SelfTestCase(
            "Total reaction (kN)", 'RAFT_RESULT("reaction",in_raft,in_columns)', 7000, 1e-3
        ),
        SelfTestCase(
            "Bearing pressure (kPa)",
            'VLOOKUP("Bearing pressure",RAFT_CHECKS(in_slab,in_fill,in_blank,"missing=-"),3,0)',
            67.2,
            1e-4,
        ),
        SelfTestCase(
            "Bars for 0.13% of 300 mm",
            'VLOOKUP("bottom_x",RAFT_DESIGN(in_slab,in_fill,in_blank,in_blank,'
            '"bars=12; spacings=200 250 300; min_thickness=0.3"),2,0)',
            "T12@250",
        ),
    ),
    "Cells and errors": (
        SelfTestCase(
            "A row of results", 'INDEX(RAFT_SPT_ADJUST({8,16},"gravel"),1,2)', 20, as_array=True
        ),
        SelfTestCase("A skipped argument", "RAFT_BURLAND_SETTLEMENT(150,20,2,,0)", 6.28588, 1e-5),
        SelfTestCase("A number with its unit", 'RAFT_CPT_N60("8000 kPa",0.3)', 14.3146, 1e-4),
        SelfTestCase(
            "A negative thickness", f"RAFT_PLATE_SETTLEMENT({_PLATE},-1)", BAD_INPUT, source=_RULE
        ),
        SelfTestCase(
            "A blank that is needed", "RAFT_CPT_N60(in_blank,0.3)", BAD_INPUT, source=_RULE
        ),
        SelfTestCase(
            "An error in an optional input",
            f"RAFT_PLATE_SETTLEMENT({_PLATE},1,1/0)",
            ANY_ERROR,
            source=_RULE,
        ),
        SelfTestCase(
            "No answer", "RAFT_STEEL_REQUIRED(900,1000,200,30,460)", ANY_ERROR, source=_RULE
        ),
        SelfTestCase("Nothing to explain", 'RAFT_WHY("RAFT_CPT_N60",8,0.3)', "OK", source=_RULE),
        SelfTestCase(
            "The cause is named",
            f'LEFT(RAFT_WHY("RAFT_PLATE_SETTLEMENT",{_PLATE},-1),9)',
            "thickness",
            source=_RULE,
        ),
        SelfTestCase(
            "raftxl's version",
            "RAFT_VERSION()",
            raftxl.__version__,
            source="The version that wrote it",
        ),
    ),
}
