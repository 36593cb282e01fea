"""The design codes: load factors, resistances, rules of detailing, and their lines of working.

`code_named` turns the user's text into a `DesignCode`, which `design` is handed as part of a job. A
section and its strengths go in, and a capacity comes out. Nothing here knows of meshes, or searches
for β.

- `base` says what every code must supply, and defines `Section` and `Strengths`.
- `combining`, `slab`, `stress_block` and `bearing_stress` hold what the codes have in common.
- `bs8110` and `eurocode` are the codes. In each, `code` is the `DesignCode` itself, `combinations`
  has the load factors, and the other modules are clauses.

To add a code, write a package like those two and add its name to `_PACKAGES` below.

Words:

- A *purpose* is what a list of combinations is for, such as strength or cracking.
- *Working* is the lines of arithmetic that a checking engineer reads, each with its clause.
- A *perimeter* is a line round a column on which punching is checked. Its *offset* is its distance
  from the column's face, in effective depths.
- *Links* are upright legs of shear reinforcement on a square grid. As a number, `links` is the area
  of the legs over the plan area that they serve.
"""

import re
from importlib import import_module

from raftxl.codes.base import DesignCode
from raftxl.codes.eurocode.combinations import category_named, equation_named
from raftxl.errors import RaftError, quoted
from raftxl.model.basis import CATEGORY, CODE, EQUATION

__all__ = ["CODE_NAMES", "DEFAULT_CODE", "DesignCode", "code_named"]

# The packages that hold a code. Each has a module `code`, whose `CODE` is its `DesignCode` class.
_PACKAGES = ("bs8110", "eurocode")

_CODES: list[type[DesignCode]] = [
    import_module(f"{__name__}.{package}.code").CODE for package in _PACKAGES
]
CODE_NAMES = tuple(name for code in _CODES for name in code.names)


def code_named(
    name: str, category: str = CATEGORY.default, equation: str | float = EQUATION.default
) -> DesignCode:
    """The code with one of `CODE_NAMES`, however that is spaced or punctuated.

    `category` (the use of the floors) and `equation` ("6.10" or "6.10ab") serve a Eurocode.
    """
    category, equation = category_named(category), equation_named(equation)
    letters = re.sub(r"[\W_]", "", str(name)[:100].casefold())
    for code in _CODES:
        if found := code.spelt(letters, category, equation):
            return found
    raise RaftError(f"code is {quoted(name)}. Use one of: {', '.join(CODE_NAMES)}.")


DEFAULT_CODE = code_named(CODE.default)
