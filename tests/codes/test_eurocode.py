"""Eurocode 2 against a second opinion and against brute force, and its worksheet functions."""

import itertools
import math

import numpy as np
import pytest
from scipy.optimize import brentq
from structuralcodes.codes import ec2_2004 as peer

from raftxl import functions as f
from raftxl.codes import code_named
from raftxl.codes.base import Section, Strengths
from raftxl.codes.eurocode import perimeters
from raftxl.errors import NoAnswer, RaftError


def test_shear_strength_agrees_with_structuralcodes():
    cases = itertools.product((150, 400, 1500), (0.001, 0.006, 0.03), (20, 50), (1.5, 1.0))
    for d, ratio, fck, gamma in cases:
        area = ratio * 1000 * d
        force = peer.VRdc(fck, d, area, 1000, 0, 1000 * d, fck / gamma, gamma_c=gamma)
        floor = 0.035 * min(1 + math.sqrt(200 / d), 2) ** 1.5 * math.sqrt(fck) * 1.5 / gamma
        expected = force / (1000 * d) if gamma == 1.5 else max(force / (1000 * d), floor)
        assert f.RAFT_EC2_SHEAR_STRENGTH(area, 1000, d, fck, gamma) == pytest.approx(expected)


@pytest.mark.parametrize(("h", "cover", "creep"), [(250, 30, 0), (700, 50, 2), (1500, 75, 2.6)])
def test_crack_width_agrees_with_structuralcodes(h, cover, creep):
    for bar, spacing, fck, stress in itertools.product(
        (12, 25), (100, 300, 450), (25, 45), (60, 380)
    ):
        area, d = math.pi * bar**2 / 4 * 1000 / spacing, h - cover - bar / 2
        short_term = 2e5 / peer.Ecm(peer.fcm(fck))
        steel = short_term * (1 + creep) * area
        x = brentq(lambda x, steel=steel, d=d: 500 * x**2 - steel * (d - x), 0, d)
        ratio = area / (1000 * peer.hc_eff(h, d, x))
        apart = peer.sr_max_close(cover, bar, ratio, 0.8, 0.5)
        if spacing > peer.w_spacing(cover, bar):
            apart = peer.sr_max_far(h, x)
        strain = peer.eps_sm_eps_cm(stress, short_term, ratio, 0.4, peer.fctm(fck), 2e5)
        moment = -stress * area * (d - x / 3) / 1e6
        found = f.RAFT_EC2_CRACK_WIDTH(moment, bar, spacing, h, cover, fck, creep)
        assert found == pytest.approx(peer.wk(apart, strain))


def test_for_beta_a_crack_has_no_step_as_the_depth_varies():
    section = Section(1047.0, 640 + np.linspace(-30, 30, 601), 700.0, 20.0, 300.0)
    widths = code_named("EC2").crack_width(150.0, section, Strengths(35.0, 500.0, for_beta=True))
    assert np.abs(np.diff(widths)).max() < 0.01 * widths.min()


def test_the_worst_perimeter_is_found():
    random = np.random.default_rng(1)
    c1, c2, d = random.uniform([0.2, 0.2, 0.25], [2, 2, 2], (500, 3)).T
    overhang, moment = d * random.uniform(0.8, 8, 500), random.choice([0, 100, 1000], 500)
    base = 3000, 3000 / ((c1 + 2 * overhang) * (c2 + 2 * overhang)), c1, c2, d, moment

    def worst(offsets):
        offsets = np.asarray(offsets)[:, None]
        return (perimeters.base_stress(*base, offsets) * offsets / 2).max(axis=0)

    finely = worst(np.linspace(0.01, 2, 2000))
    assert perimeters.worst_base_stress(*base) == pytest.approx(finely, rel=1e-5)
    assert worst(perimeters.INNER_OFFSETS) == pytest.approx(finely, rel=0.01)


def test_with_links_no_perimeter_between_those_tried_is_worse():
    random = np.random.default_rng(3)
    c1, c2, d, reach, links = random.uniform(
        [0.2, 0.2, 0.25, 1.5, 0.001], [1.2, 1.2, 1.5, 8, 0.01], (500, 5)
    ).T
    base = 3000, 3000 / ((c1 + 2 * reach * d) * (c2 + 2 * reach * d)), c1, c2, d, 0
    code, section = code_named("EC2 UK"), Section(5000 * d, 1000 * d, 1000 * d + 60)
    strengths, tried = code.strengths(35, 500), np.array(perimeters.INNER_OFFSETS)[:, None]
    found = perimeters.base_stress(*base, tried) / code.punching_strength(
        section, strengths, tried, links
    )
    a = np.linspace(0.02, 2, 500)[:, None]
    concrete = code.shear_strength(section, strengths) * 2 / a
    legs = (
        links * (np.minimum(a, 1.5) ** 2 - 0.3**2) / (2 * a) * np.minimum(250 + 250 * d, 500 / 1.15)
    )
    everywhere = perimeters.base_stress(*base, a) / np.clip(
        0.75 * concrete + legs, concrete, 2 * concrete
    )
    ratios = found.max(axis=0) / everywhere.max(axis=0)
    assert 0.99 < ratios.min() < ratios.max() < 1.12


def test_they_broadcast_and_serve_in_a_limit_state():
    ratios = f.RAFT_EC2_PUNCHING_RATIO(3000, [[0, 240]], 0.5, 0.5, 700, 30, 0.004)
    assert ratios[0] == pytest.approx([0.9415866, 0.5991783])
    # With no pressure the ratio is in proportion to the load.
    table = [["name", "distribution", "mean", "sd"], ["P", "normal", 2500, 200]]
    beta = f.RAFT_BETA("1 - RAFT_EC2_PUNCHING_RATIO(P, 0, 0.5, 0.5, 700, 30, 0.004)", table)
    assert beta == pytest.approx((3000 / 0.9415866 - 2500) / 200, abs=1e-3)
    table[1] = ["M", "normal", 1200, 100]
    for margin in (
        'RAFT_EC2_MOMENT_CAPACITY(6709.43, 1000, 600, 30, 500, "UK") - M',
        '6709.43 - RAFT_EC2_STEEL_REQUIRED(M, 1000, 600, 30, 500, "UK")',
    ):
        assert f.RAFT_BETA(margin, table) == pytest.approx(3, abs=1e-3)


@pytest.mark.parametrize(
    ("function", "arguments", "error", "message"),
    [
        (f.RAFT_EC2_SHEAR_STRENGTH, (2000, 1000, 500, 60), RaftError, "fck is 60"),
        (f.RAFT_EC2_SHEAR_STRENGTH, (2000, 1000, 0.5, 30), RaftError, "looks like m"),
        (f.RAFT_EC2_STEEL_REQUIRED, (500, 1000, 300, 30, 500, "UK"), NoAnswer, "K′ = 0.167"),
        (f.RAFT_EC2_STEEL_REQUIRED, (50, 1000, 300, 30, 500, "DE"), RaftError, "annex"),
        (f.RAFT_EC2_PUNCHING_RATIO, (900, 0, 0.4, 0.4, 500, 30, 0.4), RaftError, "steel_ratio"),
        (f.RAFT_EC2_PUNCHING_RATIO, (900, 0, 400, 400, 500, 30, 0.004), RaftError, "size_x"),
        (f.RAFT_EC2_PUNCHING_RATIO, (9, 200, 0.4, 0.4, 500, 30, 0.004), RaftError, "net pressure"),
        (f.RAFT_EC2_CRACK_WIDTH, (50, 20, 150, 60, 50, 30), RaftError, "cover and bar"),
    ],
)
def test_bad_input_names_its_cause(function, arguments, error, message):
    with pytest.raises(error, match=message):
        function(*arguments)
