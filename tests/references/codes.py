"""Eurocode 2, EN 1990, and punching links in both codes.

Those under RAFT_CHECKS call the clauses that it uses, on the inputs of a printed calculation.
"""

import math

from scipy.optimize import brentq

from raftxl import functions as f
from raftxl.codes import code_named
from raftxl.codes.base import Section
from raftxl.codes.bs8110 import links as bs_links
from raftxl.codes.eurocode import cracking, perimeters, shear
from tests.references import INDEPENDENT, PUBLISHED, Reference

BS, EC2, UK = map(code_named, ("BS 8110", "EC2", "EC2 UK"))
TCC81, TCC13, TCC14, RCC13 = (
    (PUBLISHED, f"The Concrete Centre's spreadsheet {name}, as printed")
    for name in ("TCC81", "TCC13", "TCC14", "RCC13")
)
CENTRE = PUBLISHED, "The Concrete Centre's guides and worked examples"
TEDDS = PUBLISHED, "A printed Tedds report on a foundation"
PRINTED = PUBLISHED, "A printed example"
XC = INDEPENDENT, "The tests of the program XC"
PEER = INDEPENDENT, "The package FoundationDesign"
SEPARATE = INDEPENDENT, "The clauses worked separately"
V_RDC = {  # for fck = 30 and d = 300, 600 and 1000
    0.0025: (0.47, 0.38, 0.34),
    0.005: (0.54, 0.47, 0.43),
    0.01: (0.68, 0.59, 0.54),
    0.02: (0.85, 0.74, 0.68),
}


def call(name, case, source, expected, tolerance, *arguments):
    function = getattr(f, name)
    return Reference(name, case, *source, expected, tolerance, lambda: function(*arguments))


def clause(case, source, expected, tolerance, calculate, *arguments, name="RAFT_CHECKS"):
    return Reference(name, case, *source, expected, tolerance, lambda: float(calculate(*arguments)))


def strip(ratio, d):
    return Section(ratio * 1000 * d, d, d + 60)


def table_misfit():
    misfits = [
        f.RAFT_EC2_SHEAR_STRENGTH(ratio * 1000 * d, 1000, d, 30) - printed
        for ratio, row in V_RDC.items()
        for d, printed in zip((300, 600, 1000), row, strict=True)
    ]
    return max(misfits, key=abs)


def minimum_steel(b, d, fck, fyk):
    return UK.minimum_steel(strip(0, d), UK.strengths(fck, fyk)) * b / 1000


def strength(code, ratio, d, concrete, offset, links=0.0):
    return code.punching_strength(strip(ratio, d), code.strengths(concrete, 500), offset, links)


def least_links(code, strengths, stress, ratio, d):
    """The least ratio of links with which the basic perimeter carries `stress`."""

    def margin(links):
        return (
            code.punching_strength(strip(ratio, d), strengths, code.punching.basic, links) - stress
        )

    return brentq(margin, 0, 0.05, xtol=1e-12)


def legs_per_mm(stress, u, ratio, d, fck):
    """Asw/sr: equation 6.52 counts the legs in a band 1.5d wide."""
    return least_links(UK, UK.strengths(fck, 500), stress, ratio, d) * shear.zone_share(2) * u / 1.5


def bs_link_area(stress, u, ratio, d, fyv):
    links = least_links(BS, BS.strengths(40, fyv), stress, ratio, d)
    return links * bs_links.zone_share(1.5) * u * d


def bs_legs(stress, u, ratio, d, fyv, bar):
    return bs_link_area(stress, u, ratio, d, fyv) / (math.pi * bar**2 / 4)


def outer_perimeter(shear_force, ratio, d, fck):
    return 1000 * shear_force / (strength(UK, ratio, d, fck, 3.0) * d)


def smallest_leg(fck):
    """F of the table: the area that a leg may serve, over its own."""
    return (
        300**2 / UK.link_rules(10, 300, strip(0, 500), UK.strengths(fck, 500))["Minimum links"][0]
    )


def base_stress(load, pressure, column, d, offset, moment=0.0):
    return perimeters.base_stress(load, pressure, column, column, d / 1000, moment, offset)


def beta_with_a_moment():
    return 1 + 300 / 2000 * EC2.moment_shear(8.083185, 0, 2, 0.18 + 0.18 + 0.6 + 4 + 0.6 * math.pi)


def beta_at_an_edge():
    along = 0.08 * EC2.moment_shear(3.280531, 0, 400 / (2 * 250), 1.970641)
    return EC2.edge_factor(3.280531, 0.4, 0.25, 1, 355) + along


def crack(stress, x, b, h, d, area, bar, spacing, fck, depth=None):
    section = Section(1000 * area / b, d, h, bar, spacing)
    return cracking.crack(stress, x, depth or cracking.tension_depth(section, x), section, fck)


def combined(equation, purpose, dead, imposed, other, psi):
    """The greatest, with a second variable action at its own ψ beside the imposed load."""
    factor = 1.5 if purpose == "ultimate" else 1
    each = code_named("EC2 UK", equation=equation).combinations(purpose, ["dead", "imposed"])
    loads = (c.factor("dead") * dead + c.factor("imposed") * imposed for c in each)
    return max(loads) + factor * psi * other


def flotation(weight, head):
    factors = UK.combinations("stability", ["dead", "water"])[0]
    return factors.factor("water") * 9.81 * head * 18 / (factors.factor("dead") * weight)


_STEEL, _SHEAR = "RAFT_EC2_STEEL_REQUIRED", "RAFT_EC2_SHEAR_STRENGTH"
_BASE, _CRACK = "RAFT_EC2_PUNCHING_RATIO", "RAFT_EC2_CRACK_WIDTH"

# fmt: off
REFERENCES = [
    call(_STEEL, "567.1 kNm, 3000 × 440 mm", TCC81, 3120, 1, 567.1, 3000, 440, 30, 500, "UK"),
    call(_STEEL, "562.3 kNm, 3000 × 420 mm", TCC81, 3242, 1, 562.3, 3000, 420, 30, 500, "UK"),
    call(_STEEL, "585.8 kNm, 2500 × 544 mm", TEDDS, 3259, 1, 585.8, 2500, 544, 25, 400, "UK"),
    call(_STEEL, "213.3 kNm, 2500 × 524 mm", TEDDS, 1232, 1, 213.3, 2500, 524, 25, 400, "UK"),
    call(_STEEL, "z below 0.95d, UK", SEPARATE, 6709.43, 0.01, 1500, 1000, 600, 30, 500, "UK"),
    call(_STEEL, "z below 0.95d, recommended", SEPARATE, 6520.152, 0.01, 1500, 1000, 600, 30, 500),
    call("RAFT_EC2_MOMENT_CAPACITY", "3120 mm², 3000 × 440 mm", TCC81, 567.1, 0.1,
         3120, 3000, 440, 30, 500, "UK"),
    call("RAFT_EC2_MOMENT_CAPACITY", "Over-reinforced: 0.16728 fck b d²", SEPARATE, 451.656, 1e-6,
         12_000, 1000, 300, 30, 500, "UK"),
    call(_SHEAR, "5655 mm², 3000 × 440 mm", TCC81, 0.471, 5e-4, 5655, 3000, 440, 30),
    call(_SHEAR, "5655 mm², 3000 × 420 mm", TCC81, 0.482, 5e-4, 5655, 3000, 420, 30),
    call(_SHEAR, "v_min, d = 526 mm", TEDDS, 0.36, 5e-4, 1357, 2500, 526, 25),
    call(_SHEAR, "v_min, d = 345 mm", XC, 0.4481, 5e-5, 754, 1000, 345, 30),
    call(_SHEAR, "v_min, d = 594 mm", PEER, 0.381, 5e-4, 832, 1000, 594, 30),
    clause("The largest difference over a table of 12", CENTRE, 0, 0.005,
           table_misfit, name=_SHEAR),
    call(_BASE, "A 3 m pad, worst at 1.19d", SEPARATE, 0.9228064, 1e-6,
         2159.4, 239.93, 0.5, 0.5, 430, 30, 0.00438),
    *(call(_BASE, f"3000 kN on {p} kPa, worst at {at}d", SEPARATE, ratio, 1e-6,
           3000, p, 0.5, 0.5, 700, 30, 0.004)
      for p, at, ratio in ((0, 2, 0.9415866), (60, 1.57, 0.7842422), (120, 1.17, 0.6992245),
                           (240, 0.85, 0.5991783))),
    clause("v_Ed at 2d, 1815 kN", PRINTED, 0.28, 5e-3,
           base_stress, 1815, 216, 0.4, 452, 2, name=_BASE),
    clause("v_Ed at d, 1530 kN", PEER, 0.312, 5e-4,
           base_stress, 1530, 244.8, 0.4, 594, 1, name=_BASE),
    clause("v_Ed at d, with a moment", SEPARATE, 0.5795763, 1e-6,
           base_stress, 1534.5, 142.083, 0.45, 504, 1, 156.3, name=_BASE),
    clause("v_Ed at 2d, with a moment", PEER, 0.222, 5e-4,
           base_stress, 1534.5, 142.083, 0.45, 504, 2, 156.3, name=_BASE),
    clause("v_Rd at 2d, d = 430 mm", TCC81, 0.476, 5e-4,
           strength, UK, 0.00438, 430, 30, 2, name=_BASE),
    clause("v_Rd at d, d = 594 mm", PEER, 0.762, 5e-4,
           strength, UK, 0.0014, 594, 30, 1, name=_BASE),
    clause("v_Rd at d, d = 504 mm", PEER, 0.798, 5e-4,
           strength, UK, 0.0014, 504, 30, 1, name=_BASE),
    call(_CRACK, "250 kNm/m, T20@150, 700 mm slab", (INDEPENDENT, "The package structuralcodes"),
         0.2562376, 1e-6, 250, 20, 150, 700, 50, 30),
    clause("Modular ratio with a creep of 2.6", TCC14, 20.44, 5e-3,
           lambda: 2e5 / cracking.cracked_section(strip(0, 940), 40, 2.6).modulus, name=_CRACK),
    clause("From a stress of 314.7 MPa, with the floor not governing", SEPARATE, 0.2453569, 1e-6,
           lambda: crack(314.7234, 512.1031, 500, 1000, 940, 8500, 25, 100, 40).strain * 166.7,
           name=_CRACK),
    clause("Crack spacing, 50 mm cover", TEDDS, 621, 0.5,
           lambda: crack(525.6, 68, 2500, 600, 544, 1583, 12, 184, 25).spacing, name=_CRACK),
    clause("Crack spacing, 70 mm cover", SEPARATE, 906.9757, 1e-3,
           lambda: crack(230.8, 66, 2500, 600, 524, 1357, 12, 213, 25).spacing, name=_CRACK),
    clause("The floor of 0.6σs, with the report's Es of 210 GPa", TEDDS, 0.598, 5e-4,
           lambda: crack(230.8 / 1.05, 66, 2500, 600, 524, 1357, 12, 213, 25).width, name=_CRACK),
    clause("From a stress of 175.74 MPa", XC, 0.15174, 1e-5,
           lambda: crack(175.74, 0, 400, 300, 257, 603.19, 16, 157, 25, 86).width, name=_CRACK),
    clause("EC2 minimum steel, 2500 × 544 mm", TEDDS, 2267, 0.5, minimum_steel, 2500, 544, 25, 400),
    clause("EC2 minimum steel, 3000 × 440 mm", SEPARATE, 1988.136, 1e-3,
           minimum_steel, 3000, 440, 30, 500),
    clause("EC2 limit at the face, recommended", XC, 4.224, 1e-9,
           EC2.face_strength, EC2.strengths(30, 500)),
    clause("EC2 limit at the face, UK", PRINTED, 5.28, 1e-9,
           UK.face_strength, UK.strengths(30, 500)),
    clause("EC2 punching strength, d = 381 mm", TCC13, 0.6651, 2e-4,
           strength, UK, 0.01185, 381, 28, 2),
    clause("EC2 links, Asw/sr at 1.68 v_Rd,c", TCC13, 7.899, 5e-3,
           legs_per_mm, 1.055, 6861, 0.00885, 355, 30),
    clause("EC2 links, Asw/sr at 1.70 v_Rd,c", TCC13, 5.69, 5e-3,
           legs_per_mm, 1.2272, 3741, 0.00786, 205, 35),
    clause("EC2 links, the most with the recommended k_max", SEPARATE, 1.5 * 0.7200601, 1e-6,
           strength, EC2, 0.00786, 205, 35, 2, 0.05),
    clause("EC2 links, the outer perimeter in mm", TCC13, 11592, 2,
           outer_perimeter, 1.2858 * 2005.5, 0.00885, 355, 30),
    *(clause(f"EC2 links, the smallest leg, fck = {fck}", CENTRE, printed, 0.5, smallest_leg, fck)
      for fck, printed in ((25, 1875), (30, 1712), (40, 1482), (50, 1326))),
    clause("EC2 factor on V, one moment", SEPARATE, 1.123994, 1e-6, beta_with_a_moment),
    clause("EC2 factor on V, edge column", SEPARATE, 1.210778, 1e-6, beta_at_an_edge),
    clause("EC2 factor on V, corner column", SEPARATE, 1.26398, 1e-5,
           EC2.edge_factor, 1.915265, 0.4, 0.4, 2, 355),
    clause("EC2 u0, edge column", SEPARATE, 1.05, 1e-9, EC2.face_length, 1.3, 0.4, 0.25, 1, 355),
    clause("EC2 u0, corner column", SEPARATE, 0.8, 1e-9, EC2.face_length, 1.6, 0.4, 0.4, 2, 355),
    clause("EN 1990 equation 6.10", CENTRE, 9555.3, 0.1,
           combined, "6.10", "ultimate", 5553.6, 1342.5, 42, 0.7),
    clause("EN 1990 equation 6.10b governing", SEPARATE, 8992.908, 1e-3,
           combined, "6.10ab", "ultimate", 5553.6, 1342.5, 42, 0.7),
    clause("EN 1990 equation 6.10a governing", SEPARATE, 2159.4, 1e-6,
           combined, "6.10ab", "ultimate", 1500, 128, 0, 0),
    clause("EN 1990 characteristic", PRINTED, 57.1, 1e-9,
           combined, "6.10", "service", 35, 20, 3, 0.7),
    clause("EN 1990 quasi-permanent", PRINTED, 41.9, 1e-9,
           combined, "6.10", "cracking", 35, 20, 3, 0.3),
    clause("Flotation, UK factors", (PUBLISHED, "Bond and Harris, example 7.4"), 1456.8 / 960.8,
           1e-3,
           flotation, 1068, 7.5),
    clause("BS 8110 links, legs by equation 29a", RCC13, 386, 1,
           bs_legs, 1.2769, 15630, 0.01299, 1155, 460, 8),
    clause("BS 8110 links, legs by equation 29b", RCC13, 35, 1,
           bs_legs, 1.365, 3791, 0.00655, 205, 460, 8),
    clause("BS 8110 links, fewest legs, d = 294 mm", RCC13, 23, 1,
           bs_legs, 1.089, 4164, 0.01362, 294, 460, 8),
    clause("BS 8110 links, fewest legs, d = 470 mm", RCC13, 36, 1,
           bs_legs, 1.0886, 6643, 0.00983, 469.75, 460, 10),
    clause("BS 8110 links, fewest legs, d = 480 mm", RCC13, 32, 1,
           bs_legs, 0.8025, 3678, 0.00348, 480, 460, 8),
    clause("BS 8110 links, least area, grade 500", SEPARATE, 530.0083, 1e-3,
           bs_link_area, 0.7889, 2824, 0.00562, 204, 500),
    *(clause(f"BS 8110 links, v for {area} mm² with vc = 0.75", SEPARATE, stress, 1e-9,
             bs_links.reinforced_strength, 0.75, area * 500 / 1.15 / (8000 * 500))
      for area, stress in ((4140, 1.2), (13800, 1.5), (20000, 1.5))),
    call("RAFT_SHEAR_STRENGTH", "0.577%, d = 653 mm", PRINTED, 0.52, 5e-3,
         0.005772 * 653e3, 1000, 653, 35),
    call("RAFT_SHEAR_STRENGTH", "0.442%, d = 1412 mm, with links", PRINTED, 0.54, 5e-3,
         0.004423 * 1412e3, 1000, 1412, 35, 1.25, True),
]
# fmt: on
