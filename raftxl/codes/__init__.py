"""Design codes: load factors, resistances, rules of detailing and their lines of working.

`code_named` gives a `DesignCode`, which `design` is handed as an argument. A section and its
strengths go in, and a capacity comes out. Nothing here knows of meshes or of β.
"""

import re
from importlib import import_module

from raftxl.codes.base import DesignCode
from raftxl.codes.eurocode.combinations import category_named, equation_named
from raftxl.errors import RaftError, quoted

__all__ = ["CODE_NAMES", "DEFAULT_CODE", "DesignCode", "code_named"]

# The packages that hold a code. Each has a module `code`, whose `CODE` is its `DesignCode` class.
_PACKAGES = ("bs8110", "eurocode")

_CODES: list[type[DesignCode]] = [
    import_module(f"{__name__}.{package}.code").CODE for package in _PACKAGES
]
CODE_NAMES = tuple(name for code in _CODES for name in code.names)


def code_named(name: str, category: str = "office", equation: str | float = "6.10") -> DesignCode:
    """The code with one of `CODE_NAMES`, however that is spaced or punctuated.

    `category` (the use of the floors) and `equation` ("6.10" or "6.10ab") serve a Eurocode.
    """
    category, equation = category_named(category), equation_named(equation)
    letters = re.sub(r"[\W_]", "", str(name)[:100].casefold())
    for code in _CODES:
        if found := code.spelt(letters, category, equation):
            return found
    raise RaftError(f"code is {quoted(name)}. Use one of: {', '.join(CODE_NAMES)}.")


DEFAULT_CODE = code_named(CODE_NAMES[0])
