"""Walls in a raft's workbook, its report and its DXF, from one small job."""

import io
import itertools
import math

import ezdxf
import pytest
import shapely
from ezdxf import bbox

from raftxl.books.opening import filler_for
from raftxl.books.reporting import write_report
from raftxl.books.templates.raft.schedule import table_of
from raftxl.hosts.headless import read_book, references
from raftxl.model.ground import Springs
from raftxl.model.loads import Load
from raftxl.model.raft import Raft
from raftxl.report import pages
from raftxl.report.raft import ReportedRaft, results
from raftxl.report.raft.dxf import bar_plan_dxf
from tests.report.test_raft import checked

# A stiff strip on soft ground, so that the soil's pressure is even. The wall carries 300 kN at each
# end, and so hogs: at its middle 300 kN × (2.5 m − 1.5 m) is taken by the wall and the slab.
STRIP = {"length": 6, "width": 1, "thickness": 0.2, "k": 1000, "wall_height": 2, "confirmed": "yes"}
WALL = [
    {"name": "Party", "x1": 0, "y1": 0.5, "x2": 6, "y2": 0.5, "width": 0.25},
    *(
        {"name": f"J{n}", "x": n + 0.5, "y": 0.5, "joint_of": "Party", "dead": 300 * (n in (0, 5))}
        for n in range(6)
    ),
]
DUTY = "The walls must be designed for the moments and shears"


@pytest.fixture(scope="module")
def strip(tmp_path_factory):
    path = tmp_path_factory.mktemp("strip") / "job.xlsx"
    filled = filler_for("raft").fill(STRIP | {"loads": table_of(WALL)})
    path.write_bytes(filled.content)
    return path, filled.results


def forces_on_the_sheet(path):
    book = read_book(path.read_bytes())
    rows = references.named_area(book, "out_walls").rows()
    header, first, second, *_ = ([book.saved.get(cell) for cell in row] for row in rows)
    assert not any(second)
    return dict(zip(header, first, strict=True))


def test_the_sheet_gives_a_walls_forces_and_the_verdict_asks_for_its_design(strip):
    path, shown = strip
    wall = forces_on_the_sheet(path)
    assert [*wall.values()][:4] == ["Party", 6, 0.25, 2]
    # The slab is a three-hundredth as stiff as the wall, so the wall takes nearly all.
    assert wall["hogging (kNm)"] == pytest.approx(1.4 * 300, rel=0.05)
    # Of the shear, it takes at least its share of the section: 0.5 m² of 0.7 m².
    assert 0.5 / 0.7 < wall["shear (kN)"] / (1.4 * (300 - 100)) < 1
    assert DUTY in shown["verdict"]


def test_the_report_traces_each_joint_and_gives_the_same_forces(strip, tmp_path, printed):
    path, _ = strip
    verdict, _ = write_report(path, tmp_path / "report.pdf")
    pdf, wall = printed(tmp_path / "report.pdf"), forces_on_the_sheet(path)
    assert DUTY in verdict
    assert DUTY in pdf.pages[0]
    assert "That third is an assumption" in pdf.text
    assert "Party (0, 0.5) to (6, 0.5) 6.000 0.25 2 6 100.0" in pdf.text
    assert "J5 Party 5.500 0.500 300.0 Total 600.0" in pdf.text
    assert f"{wall['hogging (kNm)']:.0f} {wall['shear (kN)']:.0f} 1.4G" in pdf.text


def test_the_dxf_draws_walls_and_rings_with_names_that_cover_nothing(tmp_path):
    loads = [
        Load("Tank", 3, 3, diameter=3, width=0.2, dead=200),
        Load.between("Skew", 0.5, 0.5, 0.9, 5.5, 0.2, dead=50),
        Load.between("Back", 1, 5.5, 5.5, 5.5, 0.2, dead=50),
        Load("Pier", 5.4, 5.5, diameter=0.3, dead=50, joint_of="Back"),
    ]
    found = checked(Raft(6, 6, 0.6, 30_000, Springs(10_000)), loads)
    (tmp_path / "bars.dxf").write_bytes(bar_plan_dxf(ReportedRaft(found, found.code_verdict)))
    space = ezdxf.readfile(tmp_path / "bars.dxf").modelspace()
    assert [each.dxf.radius for each in space.query('CIRCLE[layer=="WALLS"]')] == [1.6, 1.4]
    outlines = space.query('LWPOLYLINE[layer=="WALLS"]')
    walls = [shapely.Polygon(each.get_points("xy")) for each in outlines]
    assert [each.area for each in walls] == pytest.approx([0.2 * math.hypot(0.4, 5), 0.2 * 4.5])
    walls.append(shapely.Point(3, 3).buffer(1.5).exterior.buffer(0.1))
    names = [each.name for each in loads]
    extents = [bbox.extents([each]) for each in space.query("TEXT") if each.dxf.text in names]
    labels = [shapely.box(*each.extmin.vec2, *each.extmax.vec2) for each in extents]
    assert len(labels) == len(names)
    assert not any(first.intersects(second) for first, second in itertools.combinations(labels, 2))
    assert not any(label.intersects(wall) for label in labels for wall in walls)


def test_the_punching_at_each_wall_is_drawn_apart_from_the_groups(printed):
    loads = [
        Load.between("Core", 2, 2, 9, 2, 0.25, dead=900, height=3),
        Load("C1", 5, 5.5, 0.4, 0.4, dead=500),
    ]
    found = checked(Raft(11, 7, 0.5, 30_000, Springs(10_000)), loads)
    text = printed(io.BytesIO(pages.as_pdf(results.utilisation(found), "Title", {}))).text
    at_walls = text.partition("Punching at walls")[2].partition("perimeter of each wall")[0]
    assert at_walls.count("Core, end") == 1
    assert "C1" not in at_walls
