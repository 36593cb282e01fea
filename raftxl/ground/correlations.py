"""The blow count that Burland and Burbidge's method needs, from what was measured.

The rules for a layer's stiffness and strength are in `site_correlations`.
"""

import numpy as np

from raftxl.arrays import Real

# pa, in MPa.
ATMOSPHERE = 0.1
# The coefficient c of (qc/pa) / N60 = c D50^0.26.
CONE_RATIOS = {"anagnostopoulos": 7.6429, "kulhawy": 5.44}
SOILS = ("sand", "silty", "gravel")


def blows_from_cone(qc: Real, grain_size: Real, correlation: str = "anagnostopoulos") -> Real:
    """N60 = (qc/pa) / (c D50^0.26), with qc in MPa and the median grain size D50 in mm."""
    size: Real = np.where(grain_size > 0, grain_size, np.nan)
    return qc / ATMOSPHERE / (CONE_RATIOS[correlation] * size**0.26)


def adjusted_blows(blows: Real, soil: str) -> Real:
    """Return N adjusted for its `soil`, which is one of `SOILS`.

    In fine or silty sand under water, an N above 15 becomes 15 + (N − 15)/2. In gravel it becomes
    1.25 N. In other sand it is unchanged.
    """
    if soil == "silty":
        halved: Real = np.minimum(blows, 15 + (blows - 15) / 2)
        return halved
    return 1.25 * blows if soil == "gravel" else blows
