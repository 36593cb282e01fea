"""Calculates a site correlation in Python, from the same formula that the Ground sheet holds.

The correlations are declared in `raftxl.ground.site_correlations`. They are calculated here because
the layering of the packages does not let `ground` import the formula compiler.
"""

import numpy as np
from numpy.typing import ArrayLike

from raftxl.arrays import Floats
from raftxl.formulas.formula import FormulaCompiler
from raftxl.formulas.terms import Scope
from raftxl.formulas.tree import parse
from raftxl.ground.site_correlations import SiteCorrelation


def evaluate(correlation: SiteCorrelation, **given: ArrayLike) -> Floats:
    """Return a correlation's value in its own unit, as in `evaluate(SPT_CU, N=20, f1=5)`.

    Each of the correlation's `arguments`, such as N, must be given. Each of its `factors`, such as
    f1, takes its default unless it is given too. Arrays broadcast. Unlike the sheet, this does not
    test whether the correlation suits the soil, or whether the result is above zero.
    """
    defaults = {factor.name: factor.value for factor in correlation.factors}
    if given.keys() - defaults.keys() != correlation.arguments:
        raise TypeError(
            f"This correlation needs {sorted(correlation.arguments)} and may take "
            f"{sorted(defaults)}, but was given {sorted(given)}."
        )
    values = {**defaults, **given}

    # The compiler would take a name such as f1 for a cell, so each gets a prefix.
    variables = {name: f"of_{name.casefold()}" for name in values}
    tree = parse(correlation.formula(variables))
    compiled = FormulaCompiler(tree, {each: each for each in variables.values()}, {}, {})
    scope = Scope({variables[name]: np.asarray(values[name], dtype=float) for name in values})
    return np.asarray(compiled.root(scope), dtype=float)
