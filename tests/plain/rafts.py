"""Seeded random rafts, small enough to design in a few seconds."""

import math
from dataclasses import dataclass, field, replace

import numpy as np
import shapely
from shapely import affinity

from tests.plain.cells import read_shape

CODES = ("BS 8110", "EC2", "EC2 UK")
MATERIALS = {
    "E": 28000,
    "k": 20000,
    "unit_weight": 24,
    "fcu": 35,
    "fy": 500,
    "cover": 50,
    "allowable_pressure": 900,
    "allowable_settlement": 150,
    "allowable_tilt": 0.05,  # Random loads are seldom central, and it is the slab that is on trial.
}


@dataclass(frozen=True)
class Case:
    raft: dict
    loads: list  # a dictionary for each row
    options: dict = field(default_factory=dict)

    @property
    def raft_cells(self):
        return [[name, value] for name, value in self.raft.items() if value is not None]

    @property
    def load_cells(self):
        names = list(dict.fromkeys(name for load in self.loads for name in load))
        return [names, *([load.get(name, "") for name in names] for load in self.loads)]

    @property
    def option_text(self):
        return ";".join(f"{name}={value}" for name, value in self.options.items())

    @property
    def outline(self):
        rows = self.raft
        return read_shape(rows.get("outline") or f"box 0 0 {rows['length']} {rows['width']}")

    def with_rows(self, **rows):
        """A row set to None is left out."""
        return replace(self, raft=self.raft | rows)

    def with_options(self, **options):
        return replace(self, options=self.options | options)

    def under(self, code):
        return self if code == "BS 8110" else self.with_rows(code=code, fck=30, fcu=None)


def shape_text(shape, digits=3):
    corners = shapely.get_coordinates(shape.exterior)[:-1].round(digits) + 0.0
    return "; ".join(f"{x:.{digits}f} {y:.{digits}f}" for x, y in corners)


def load(name, x, y, size_x, size_y, dead, imposed, **more):
    numbers = {"x": x, "y": y, "size_x": size_x, "size_y": size_y, "dead": dead, "imposed": imposed}
    return {"name": name} | {k: round(float(v), 3) for k, v in numbers.items()} | more


def footprint(row):
    a, b = (row.get(size) or row["diameter"] for size in ("size_x", "size_y"))
    box = shapely.box(row["x"] - a / 2, row["y"] - b / 2, row["x"] + a / 2, row["y"] + b / 2)
    return affinity.rotate(box, row.get("angle", 0))


def moved(case, matrix, shift=(0, 0)):
    """The whole raft turned or mirrored by a 2 × 2 matrix, then shifted. Bars are not turned."""
    matrix = np.array(matrix, float)
    raft = dict(case.raft)
    for name, text in case.raft.items():
        if text and name.startswith(("outline", "opening_", "region_")):
            shape = shapely.transform(read_shape(text), lambda points: points @ matrix.T + shift)
            raft[name] = shape_text(shape, 6)
    loads = []
    for row in map(dict, case.loads):
        for x, y in (("x1", "y1"), ("x2", "y2")) if "x1" in row else (("x", "y"),):
            row[x], row[y] = (matrix @ (row[x], row[y]) + shift).round(6).tolist()
        for stem in {name[:-1] for name in row if name.endswith(("_mx", "_my", "_hx", "_hy"))}:
            vector = matrix @ [row.get(stem + axis, 0) for axis in "xy"]
            row[stem + "x"], row[stem + "y"] = vector.round(6).tolist()
        angle = math.radians(row.pop("angle", 0))
        dx, dy = matrix @ (math.cos(angle), math.sin(angle))
        turn = round(math.degrees(math.atan2(dy, dx)), 6) % 180
        if turn and row.keys() & {"size_x", "diameter"}:
            row["angle"] = turn
        loads.append(row)
    return replace(case, raft=raft, loads=loads)


def as_outline(case):
    return case.with_rows(outline=shape_text(case.outline), length=None, width=None)


def turned(case, degrees):
    c, s = math.cos(math.radians(degrees)), math.sin(math.radians(degrees))
    case = moved(as_outline(case) if case.raft.get("length") else case, [[c, -s], [s, c]], (40, 25))
    return case.with_rows(bar_angle=case.raft.get("bar_angle", 0) + degrees)


class Dice:
    def __init__(self, seed):
        self.random = np.random.default_rng(seed)

    def pick(self, *choices):
        return choices[self.random.integers(len(choices))]

    def between(self, low, high, step=0.05):
        return round(round(self.random.uniform(low, high) / step) * step, 3)

    def chance(self, probability):
        return self.random.random() < probability


class _Draw(Dice):
    """Draws one raft, feature by feature."""

    def __init__(self, seed, plan):
        super().__init__([seed, plan])
        self.loads, self.rows = [], {"k": self.pick(8000, 20000, 50000), "fcu": self.pick(30, 40)}
        self.size = self.pick(0.3, 0.4, 0.5)
        self.xs, length = self._grid_lines(self.pick(2, 2, 3))
        self.ys, width = self._grid_lines(2 if plan else self.pick(1, 2, 2))
        self.rows |= {"length": length, "width": width}
        self.slab = shapely.box(0, 0, length, width)
        self.dead = self.between(350, 1300, 10)

    def _grid_lines(self, count):
        """Columns may be flush with an edge, near it, or well inside."""
        ends = [
            self.pick(self.size / 2, self.between(0.5, 1.2), self.between(1, 2.2)) for _ in "ab"
        ]
        if count == 1:
            ends = [self.between(1.4, 2.4) for _ in "ab"]
        lines = np.cumsum([ends[0], *(self.between(3, 5.5) for _ in range(count - 1))])
        return lines, round(float(lines[-1] + ends[1]), 3)

    def add(self, row):
        shape = footprint(row)
        fits = self.slab.buffer(1e-6).covers(shape)
        if fits and all(shape.distance(footprint(other)) > 0.1 for other in self.loads):
            self.loads.append(row)

    def column(self, name, x, y, share=1.0):
        dead = round(self.dead * share * self.between(0.75, 1.25))
        self.add(load(name, x, y, self.size, self.size, dead, round(dead * self.between(0.2, 0.6))))

    def near(self, low, high):
        row, distance = self.pick(*self.loads), self.between(low, high)
        dx, dy = self.pick((1, 0), (0, 1), (-1, 0), (0, -1), (0.7, 0.7), (-0.8, 0.5))
        return row["x"] + distance * dx, row["y"] + distance * dy

    def wall(self, angle=0):
        length, i = self.between(2.2, 4.5), self.random.integers(len(self.xs) - 1)
        x, y = self.xs[i : i + 2].mean() + self.between(-0.5, 0.5), self.ys.mean()
        sizes = self.pick((0.25, length), (length, 0.25))
        weight = round(length * self.between(120, 450))
        self.add(load("W", x, y, *sizes, weight, weight // 3) | ({"angle": angle} if angle else {}))

    def cut_plan(self):
        length, width = self.rows.pop("length"), self.rows.pop("width")
        form = self.pick("L", "L", "chamfer", "box")
        if form == "L":
            x, y = (lines[-2] + self.between(0.45, 1.6) for lines in (self.xs, self.ys))
            self.slab -= shapely.box(x, y, length + 1, width + 1)
        elif form == "chamfer":
            a, b = self.between(1.5, 3), self.between(1.5, 3)
            self.slab -= shapely.Polygon(
                [(length, width), (length - a, width), (length, width - b)]
            )
            self.column("K", length - a / 2 - 0.6, width - b / 2 - 0.6)
        self.rows["outline"] = shape_text(self.slab)

    def opening(self):
        for _ in range(8):
            (x, y), a, b = self.near(1, 2), self.between(0.25, 0.6), self.between(0.25, 0.6)
            shape = shapely.box(x - a, y - b, x + a, y + b)
            clear = all(shape.distance(footprint(row)) > 0.15 for row in self.loads)
            if clear and self.slab.buffer(-0.5).covers(shape):
                self.rows["opening_sump"] = shape_text(shape)
                self.slab -= shape
                return

    def thickening(self):
        row = self.pick(*self.loads)
        shape = footprint(row).envelope.buffer(self.between(0.4, 1.3), join_style="mitre")
        shape = shape.intersection(read_shape(self.rows["outline"]))
        if shape.geom_type == "Polygon":
            self.rows |= {"region_pad": shape_text(shape), "thickness_pad": self.pick(0.9, 1.1)}

    def actions(self):
        if self.chance(0.35):
            for row in self.loads:
                name = self.pick("dead_mx", "dead_my", "imposed_mx", "imposed_my")
                row[name] = round(row["dead"] * self.between(-0.25, 0.25, 0.01))
        if self.chance(0.25):
            for row in self.loads:
                lever = (row["x"] - self.xs.mean()) / np.ptp(self.xs)
                row["wind"] = round(row["dead"] * lever * 0.6)
                row["wind_mx"] = round(row["dead"] * self.between(0, 0.2, 0.01))
        if self.chance(0.2):
            pressure = sum(row["dead"] for row in self.loads) / self.slab.area
            self.rows["water_pressure"] = round(pressure * self.between(0.15, 0.45))
        if self.chance(0.3):
            self.rows |= {"pressure": 5, "imposed_pressure": self.pick(5, 15)}

    def area(self):
        x0, y0, x1, y1 = self.slab.bounds
        a, b = (round(side * self.between(0.4, 1), 1) - 0.1 for side in (x1 - x0, y1 - y0))
        row = load("Store", a / 2, b / 2, a, b, 5 * a * b, self.pick(15, 35) * a * b)
        if min(a, b) > 2 and self.slab.covers(footprint(row)):
            self.loads.append(row | ({"kind": "area"} if self.chance(0.7) else {}))


def random_raft(seed, plan=False, code=None, links=None):
    """A raft to design. Its code and links come from the seed if they are not given."""
    draw = _Draw(seed, plan)
    drawn_code, drawn_links = draw.pick("BS 8110", *CODES), draw.chance(0.4)
    if plan:
        draw.cut_plan()
    for i, x in enumerate(draw.xs):
        for j, y in enumerate(draw.ys):
            edges = sum(
                min(v, end - v) < 0.6 for v, end in zip((x, y), draw.slab.bounds[2:], strict=True)
            )
            draw.column(f"C{i}{j}", x, y, 0.65**edges)
    for name in ("T1", "T2"):
        if draw.chance(0.3):
            draw.column(name, *draw.near(0.7, 2.2))
    if draw.chance(0.4):
        draw.add(load("P", *draw.near(0.8, 2), 0.2, 0.2, 20, 10))
    if draw.chance(0.4):
        draw.wall(draw.pick(0, 20, 45, 65) if plan else 0)
    if plan and draw.chance(0.45):
        draw.opening()
    if plan and draw.chance(0.35):
        draw.thickening()
    draw.actions()
    if draw.chance(0.3):
        draw.area()
    case = Case(MATERIALS | draw.rows, draw.loads).under(code or drawn_code)
    if drawn_links if links is None else links:
        case = case.with_options(links="yes")
    return turned(case, draw.pick(15, 30, 70)) if plan and draw.chance(0.2) else case


def pushed(case, seed):
    """The raft with its columns and walls thrust outward, and with a shear from the wind."""
    random = np.random.default_rng([seed, 3])
    rows = [row for row in case.loads if row["name"] != "Store"]
    places = np.array([(row["x"], row["y"]) for row in rows])
    weights = np.array([[row["dead"]] for row in rows])
    outward = places - (weights * places).sum(0) / weights.sum()
    thrusts = weights * outward * random.uniform(0.1, 0.35) / (np.abs(outward).max() + 1e-9)
    shears = weights * random.uniform(-0.04, 0.04, 2)
    names = ("dead_hx", "dead_hy", "wind_hx", "wind_hy")
    loads = [
        row | dict(zip(names, forces, strict=True))
        for row, forces in zip(rows, np.hstack([thrusts, shears]).round().tolist(), strict=True)
    ]
    return replace(case, loads=loads + [row for row in case.loads if row not in rows])


def reinforced(case, seed):
    """The raft with a thickness and bars drawn at random, and links where it allows them."""
    random = np.random.default_rng([seed, 2])
    rows = {"thickness": float(random.choice([0.5, 0.6, 0.75]))}
    for name in ("bottom_x", "bottom_y", "top_x", "top_y"):
        rows[name] = f"T{random.choice([16, 20, 25])}@200"
    for row in case.loads:
        is_joint = "joint_of" in row and "size_x" not in row
        if row["name"] != "Store" and not is_joint and random.random() < 0.5:
            rows[f"extra_{row['name']}"] = f"T{random.choice([16, 20])}@200"
        if (
            "links" in case.options
            and row["name"][0] in "CTK"
            and not is_joint
            and random.random() < 0.7
        ):
            rows[f"links_{row['name']}"] = "T10@200"
    options = {name: value for name, value in case.options.items() if name != "links"}
    return Case(case.raft | rows, case.loads, options)
