"""Seeded random rafts with stiff walls. The seed's remainder by five chooses the arrangement."""

import numpy as np
import shapely

from tests.plain.cells import read_footprint, unit
from tests.plain.rafts import CODES, MATERIALS, Case, Dice, load, shape_text, turned

LAYERS = {"k": None, "soil_poisson": 0.3, "soil_depth": 4, "soil_poisson2": 0.3, "soil_depth2": 15}


class _WalledDraw(Dice):
    """Draws the walls first, and then columns wherever there is room."""

    def __init__(self, seed):
        super().__init__([seed, 4])
        self.on_layers = self.chance(0.2)
        self.length = self.between(10, 12 if self.on_layers else 18, 0.5)
        self.width = self.between(10, 10.5 if self.on_layers else 12, 0.5)
        self.slab = shapely.box(0, 0, self.length, self.width)
        self.rows = {"k": self.pick(8000, 20000, 50000), "fcu": self.pick(30, 40)}
        if self.on_layers:
            self.rows |= LAYERS | {"Es": self.pick(20, 40), "Es2": self.pick(40, 100)}
        self.rows["wall_height"] = self.pick(2.5, 3.5, 6)
        self.thick, self.per_metre = self.pick(0.2, 0.25, 0.3), self.between(150, 450, 10)
        self.walls, self.others = [], []

    def wall(self, name, start, end, share=1.0):
        dead = round(
            self.per_metre * share * self.between(0.7, 1.3) * np.hypot(*np.subtract(end, start))
        )
        ends = dict(
            zip(("x1", "y1", "x2", "y2"), np.round([*start, *end], 3).tolist(), strict=True)
        )
        row = {
            "name": name,
            **ends,
            "width": self.thick,
            "dead": dead,
            "imposed": round(0.3 * dead),
        }
        self.walls.append(row)
        return row

    def loop(self, stem, corners, share=1.0):
        """Walls round a polygon. Their centre lines meet, so their footprints overlap."""
        sides = zip(corners, np.roll(corners, -1, 0), strict=True)
        return [self.wall(f"{stem}{i}", a, b, share) for i, (a, b) in enumerate(sides, 1)]

    def core(self, margin):
        """Closed, with a door, or a U. In half of them the side walls butt against the others."""
        size = np.array([self.between(2.4, 5), self.between(2.4, 4.5)])
        x0, y0 = (
            self.between(margin, side - a - margin)
            for side, a in zip(self.slab.bounds[2:], size, strict=True)
        )
        x1, y1 = x0 + size[0], y0 + size[1]
        form, butt = self.pick("closed", "door", "U"), self.pick(0, self.thick / 2)
        walls = [
            self.wall("KW", (x0, y0 + butt), (x0, y1 - butt), 1.5),
            self.wall("KE", (x1, y0 + butt), (x1, y1 - butt), 1.5),
            self.wall("KN", (x0 - butt, y1), (x1 + butt, y1), 1.5),
        ]
        if form != "U":
            end = x1 + butt if form == "closed" or size[0] < 3.4 else x1 - 1.1
            walls.append(self.wall("KS", (x0 - butt, y0), (end, y0), 1.5))
        if self.chance(0.6):
            push = round(walls[0]["dead"] * self.between(0.4, 1.3))
            walls[0]["wind"], walls[1]["wind"] = -push, push
            for row in walls[2:]:
                row["wind_mx"] = round(push * size[0] / 6)

    def box(self):
        """Basement walls, with a toe from nothing to 1.5 m."""
        toe = self.pick(0, 0.15, self.between(0.3, 0.8), self.between(0.8, 1.5))
        inner = self.slab.buffer(-toe - self.thick / 2, join_style="mitre")
        self.loop("B", shapely.get_coordinates(inner.exterior)[:-1], 0.45)

    def free_wall(self, name, angle):
        """A wall that ends in mid-slab, perhaps with a return at one end."""
        for _ in range(20):
            centre = np.array([self.between(2, side - 2) for side in self.slab.bounds[2:]])
            half = self.between(1.1, 4) * unit(angle)
            points = [centre - half, centre + half]
            if self.chance(0.35):
                points.append(points[1] + self.between(2.2, 3.5) * unit(angle + self.pick(90, 60)))
            if self.has_room(shapely.LineString(points).buffer(self.thick), 0.4):
                row = self.wall(name, *points[:2], 1.4)
                if self.chance(0.4):
                    moment = row["dead"] * np.hypot(*half) * self.between(0.2, 0.7) * unit(angle)
                    row["wind_mx"], row["wind_my"] = moment.round().tolist()
                if self.chance(0.2):
                    row["height"] = self.pick(1.2, 9)
                if points[2:]:
                    self.wall(f"{name}R", *points[1:])
                return

    def has_room(self, shape, gap):
        rows = (*self.walls, *self.others)
        clear = all(shape.distance(read_footprint(row)[0]) > gap for row in rows)
        return clear and self.slab.covers(shape)

    def column(self, name, x, y, dead, **more):
        return load(name, x, y, 0.45, 0.45, round(dead), round(0.4 * dead), **more)

    def columns(self):
        xs, ys = (
            np.linspace(1.2, side - 1.2, round(side / 5.5) + 1) for side in self.slab.bounds[2:]
        )
        for i, j in np.ndindex(len(xs), len(ys)):
            row = self.column(f"C{i}{j}", xs[i], ys[j], self.between(450, 1100))
            if self.has_room(read_footprint(row)[0], 1.2):
                self.others.append(row)

    def load_along(self, wall):
        """Hands the wall's load to uneven joints, or stands a column in the wall, or both."""
        start, end = np.array([[wall["x1"], wall["y1"]], [wall["x2"], wall["y2"]]])
        count = int(np.hypot(*(end - start)) / self.pick(0.8, 1.4)) + 2
        places = np.linspace(start, end, count).round(4).tolist()
        at, name = self.pick(0, count // 2, self.random.integers(count)), wall["name"]
        column = self.column(f"{name}C", *places[at], self.between(600, 1500))
        shape = read_footprint(column)[0]
        apart = all(
            shape.distance(read_footprint(row)[0]) > 1 for row in self.others if "size_x" in row
        )
        has_column = self.chance(0.35) and apart and self.slab.covers(shape)
        if self.chance(0.35):
            shares = self.random.lognormal(0, 0.6, count) * np.linspace(1, self.pick(1, 3), count)
            totals = {case: wall.pop(case) for case in ("dead", "imposed", "wind") if case in wall}
            column["joint_of"] = name
            for i, ((x, y), share) in enumerate(zip(places, shares / shares.sum(), strict=True)):
                if not (has_column and i == at):
                    forces = {case: round(total * share) for case, total in totals.items()}
                    self.others.append(
                        {"name": f"{name}J{i}", "x": x, "y": y, "joint_of": name} | forces
                    )
        if has_column:
            self.others.append(column)

    def cut_corner(self):
        """An L, or on springs perhaps a chamfer."""
        a, b = self.between(2.5, 4), self.between(2.5, 4)
        x, y = self.length, self.width
        cut = shapely.box(x - a, y - b, x, y)
        if not self.on_layers and self.chance(0.5):
            cut = shapely.Polygon([(x, y), (x - a, y), (x, y - b)])
        if all(cut.distance(read_footprint(row)[0]) > 1 for row in self.walls):
            self.slab -= cut


def random_walled_raft(seed, code=None, links=None):
    """A core, a basement box, skew walls, walls that end in mid-slab, or a core within a box."""
    draw = _WalledDraw(seed)
    drawn_code, drawn_links = draw.pick("BS 8110", *CODES), draw.chance(0.4)
    arrangement = ("core", "box", "skew", "free", "core in a box")[seed % 5]
    if "core" in arrangement:
        draw.core(2.4 if "box" in arrangement else 1.5)
    if draw.chance(0.4):
        draw.cut_corner()
    if "box" in arrangement:
        draw.box()
    if arrangement in ("skew", "free"):
        for name in ("W1", "W2"):
            draw.free_wall(
                name, draw.pick(20, 45, 65, 120) if arrangement == "skew" else draw.pick(0, 90)
            )
    draw.columns()
    for wall in draw.walls:
        draw.load_along(wall)
    loads = draw.walls + draw.others
    mean = sum(row.get("dead", 0) for row in loads) / draw.slab.area
    if draw.chance(0.35):
        draw.rows["water_pressure"] = round(mean * draw.between(0.25, 0.6))
    if draw.chance(0.3):
        draw.rows |= {"pressure": 3, "imposed_pressure": 5}
    rows = MATERIALS | draw.rows | {"outline": shape_text(draw.slab), "allowable_tilt": 0.01}
    rows |= {"allowable_pressure": 900, "allowable_settlement": 60}
    case = Case(rows, loads).under(code or drawn_code)
    if draw.on_layers:  # Each thickness takes seconds there, so the design chooses only the bars.
        case = case.with_options(min_thickness=1.15, max_thickness=1.15)
    if drawn_links if links is None else links:
        case = case.with_options(links="yes")
    return turned(case, draw.pick(15, 70)) if not draw.on_layers and draw.chance(0.15) else case
