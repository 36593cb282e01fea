"""Named layouts in which a search for least cost is likely to find a hole in the checks."""

from tests.plain.rafts import MATERIALS, Case, load

L_SHAPE = "0 0; 11 0; 11 5.5; 5.5 5.5; 5.5 10; 0 10"


def _case(loads, **rows):
    return Case(MATERIALS | rows, loads)


def _column(name, x, y, dead=900, **more):
    return load(name, x, y, 0.4, 0.4, dead, 0.4 * dead, **more)


def _wall(name, x, y, size_x, size_y, per_metre=500, **more):
    dead = per_metre * max(size_x, size_y)
    return load(name, x, y, size_x, size_y, dead, 0.3 * dead, **more)


def _corners(near, far, dead=900, **more):
    places = [(x, y) for x in (near, far) for y in (near, far)]
    return [_column(f"C{i}", x, y, dead, **more) for i, (x, y) in enumerate(places, 1)]


def _core(per_metre=600, wind=0):
    return [
        _wall("S", 5, 3.625, 3, 0.25, per_metre),
        _wall("N", 5, 6.375, 3, 0.25, per_metre),
        _wall("W", 3.625, 5, 0.25, 2.5, per_metre, wind=-wind),
        _wall("E", 6.375, 5, 0.25, 2.5, per_metre, wind=wind),
    ]


_RING = {"name": "R", "x": 5, "y": 5, "diameter": 6, "width": 0.3, "dead": 5000, "imposed": 2000}
_SQUARE = {"length": 10, "width": 10}
_WINGS = [_column("A", 1.2, 1.2), _column("B", 9.8, 1.2, 700), _column("C", 9.8, 4.3, 700)]
_WINGS += [_column("D", 1.2, 8.8, 700), _column("E", 4.3, 8.8, 700)]
_PAD = {"region_pad": "box 3.5 3.5 6.5 6.5", "thickness_pad": 1.2}
_LAYERS = {"k": None, "Es": 25, "soil_poisson": 0.3, "soil_depth": 4}
_LAYERS |= {"Es2": 80, "soil_poisson2": 0.3, "soil_depth2": 15}

LAYOUTS = {
    "closed_core": _case(_core(), **_SQUARE),
    "core_in_wind": _case(_core(wind=1300) + _corners(1, 9, 500), **_SQUARE),
    "core_round_a_pit": _case(_core(), **_SQUARE, opening_pit="box 4.2 4.2 5.8 5.8"),
    "core_on_a_thickening": _case(
        _core(800), **_SQUARE, region_core="box 3 3 7 7", thickness_core=1.3
    ),
    "small_core": _case(
        [
            *(_wall(n, 5, y, 2.2, 0.2, 700) for n, y in (("S", 4.2), ("N", 5.8))),
            *(_wall(n, x, 5, 0.2, 1.4, 700) for n, x in (("W", 4), ("E", 6))),
        ],
        **_SQUARE,
    ),
    "short_wall": _case([_wall("W", 5, 5, 2.1, 0.25, 1200), *_corners(1, 9, 300)], **_SQUARE),
    "short_wall_at_a_corner": _case(
        [_wall("W", 1.25, 0.3, 2.1, 0.25, 600), *_corners(1, 9, 500)[1:]], **_SQUARE
    ),
    "twins_across_a_step": _case(
        [_column("A", 6.2, 5, 1500), _column("B", 6.8, 5, 1500)], **_SQUARE, **_PAD
    ),
    "wall_l": _case(
        [_wall("A", 5.5, 3.5, 4, 0.25), _wall("B", 3.625, 5.375, 0.25, 3.5)], **_SQUARE
    ),
    "wall_t": _case([_wall("A", 5, 3.5, 5, 0.25), _wall("B", 5, 5.375, 0.25, 3.5)], **_SQUARE),
    "walls_on_edges": _case(
        [_wall("A", 0.15, 3, 0.3, 6, 250), _wall("B", 7.85, 3, 0.3, 6, 250), _column("C", 4, 3)],
        length=8,
        width=6,
    ),
    "column_at_a_wall_end": _case(
        [_wall("W", 4, 5, 4, 0.25), _column("C", 6.3, 5, 1800)], **_SQUARE
    ),
    "skew_wall": _case([_wall("W", 5, 5, 6, 0.25, 700, angle=35), *_corners(1, 9, 400)], **_SQUARE),
    "ring": _case([_RING], **_SQUARE),
    "stiff_ring_in_wind": _case([_RING | {"height": 4, "wind_mx": 4000}], outline="circle 5 5 4.5"),
    "cluster_of_four": _case(_corners(4.2, 5.8, 1100), **_SQUARE),
    "diagonal_twins": _case(
        [_column("A", 4.4, 4.4, 1800), _column("B", 5.6, 5.6, 1800)], **_SQUARE
    ),
    "re_entrant_corner": _case([*_WINGS, _column("R", 5.1, 5.1, 1700)], outline=L_SHAPE),
    "narrow_wing": _case(
        [_column("A", 1.5, 1.5), _column("B", 10.5, 1.5, 500)],
        outline="0 0; 3 0; 3 1.15; 11 1.15; 11 1.85; 3 1.85; 3 3; 0 3",
    ),
    "sump_across_a_link": _case(
        [_column("A", 1.5, 1.5), _column("B", 9.5, 1.5, 500)],
        outline="0 0; 3 0; 3 0.7; 8 0.7; 8 0; 11 0; 11 3; 8 3; 8 2.3; 3 2.3; 3 3; 0 3",
        opening_sump="box 3.6 1 4.2 2",
    ),
    "skew_wing": _case(
        [_column("A", 1.5, 1.5), _column("B", 6.5, 1.5), _column("C", 10.5, 5.5)],
        outline="0 0; 7.121 0; 12.121 5; 10 7.121; 5.879 3; 0 3",
    ),
    "narrow_skew_wing": _case(
        [_column("A", 1.5, 1.5), _column("B", 6.5, 6.5, 400)],
        outline="0 0; 3 0; 3 2.4; 7.3 6.7; 6.7 7.3; 2.4 3; 0 3",
    ),
    "flush_re_entrant": _case([*_WINGS, _column("R", 5.5, 5.3, 1400)], outline=L_SHAPE),
    "on_a_thickening": _case(
        [_column("M", 5, 5, 2800), *_corners(1.2, 8.8, 500)], **_SQUARE, **_PAD
    ),
    "inside_a_step": _case(
        [_column("M", 6.2, 5, 2000), *_corners(1.2, 8.8, 500)], **_SQUARE, **_PAD
    ),
    "outside_a_step": _case(
        [_column("M", 6.8, 5, 1600), *_corners(1.2, 8.8, 500)], **_SQUARE, **_PAD
    ),
    "opening_beside_a_column": _case(
        [_column("M", 5, 5, 1800), *_corners(1.2, 8.8, 500)],
        **_SQUARE,
        opening_duct="box 5.5 4.5 6.3 5.5",
    ),
    "openings_both_sides": _case(
        [_column("M", 5, 5, 1500), *_corners(1.2, 8.8, 500)],
        **_SQUARE,
        opening_a="box 5.9 4.6 6.5 5.4",
        opening_b="circle 3.2 5 0.5",
    ),
    "round_columns": _case(
        [
            {"name": name, "x": x, "y": 2.5, "diameter": 0.5, "dead": 1100, "imposed": 450}
            for name, x in (("A", 1), ("B", 5), ("C", 9))
        ],
        length=10,
        width=5,
    ),
    "flush_edges": _case(
        [*_corners(0.2, 8.8, 450), _column("E1", 4.5, 0.2), _column("E2", 4.5, 8.8, dead_mx=150)],
        length=9,
        width=9,
    ),
    "uplift": _case(_corners(1.5, 8.5, 1200), **_SQUARE, water_pressure=35),
    "column_in_tension": _case(
        [_column("M", 5, 5, 200, wind=900), *_corners(1.5, 8.5, 900)], **_SQUARE
    ),
    "lifting_pad": _case([load("C", 2, 1.5, 0.8, 0.8, 600, 200, wind_mx=600)], length=4, width=3),
    "portal_thrust": _case(
        [
            _column("A", 1, 1.25, 500, dead_hx=-175, imposed_hx=-75),
            _column("B", 7, 1.25, 1000),
            _column("C", 13, 1.25, 500, dead_hx=175, imposed_hx=75),
        ],
        length=14,
        width=2.5,
    ),
    "diagonal_tie": _case(
        [
            _column("A", 1.2, 1.2, dead_hx=-250, dead_hy=-250, wind_hx=60),
            _column("B", 5.8, 5.8, dead_hx=250, dead_hy=250, wind_hx=60),
        ],
        length=7,
        width=7,
    ),
    "base_plate": _case(
        [load("P", 2.5, 2.5, 0.25, 0.25, 1200, 400, dead_mx=10)], length=5, width=5
    ),
    "layered_ground": _case([_column("M", 5, 5, 1600), *_corners(1, 9, 700)], **_SQUARE, **_LAYERS),
    "layered_l": _case([*_WINGS, _column("R", 4.5, 4.5, 1500)], outline=L_SHAPE, **_LAYERS),
    "soft_corner": _case(_corners(1.5, 8.5), **_SQUARE, region_soft="box 5 5 10 10", k_soft=5000),
}
