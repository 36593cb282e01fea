"""Fits the functions' names and help to the limits of VBA and of Excel's Function Wizard."""

import re

from raftxl.functions.registry import Function
from raftxl.model.input_spec import InputSpec

# The most characters that Excel takes in a description, or in one text of a returned array.
MAX_TEXT = 255
# The Function Wizard calls a function at each key that is typed. These are too slow for that.
SLOW = ("RAFT_CHECKS", "RAFT_DESIGN")

# The reserved identifiers of the VBA language specification, section 3.3.5.2, and xlwings' own.
_RESERVED = frozenset(
    re.findall(
        r"\w+",
        """abs addressof and any array as attribute boolean byref byte byval call caller case circle
        close const currency date debug decimal declare dim do doevents double each else elseif
        empty end endif enum eqv erase event exit false fix for friend function get global gosub
        goto if imp implements in input int integer is lbound len let like lock long longlong loop
        lset me mod new next not nothing null on open option optional or paramarray preserve print
        private pset public put redim rem resume return rset scale seek select set sgn shared single
        spc static stop string sub tab then to true type typeof ubound unlock until variant wend
        while with withevents write xor""",
    )
)


def parameter_name(argument: InputSpec) -> str:
    """An argument's name in VBA, which gets an underscore if it is a reserved word there."""
    return f"{argument.name}_" if argument.name.lower() in _RESERVED else argument.name


def category(function: Function) -> str:
    """The category under which the Function Wizard lists the function."""
    return f"Raft: {function.category}"


def fitted(text: str) -> str:
    """Help text, cut to the length that Excel accepts."""
    return text if len(text) <= MAX_TEXT else f"{text[: MAX_TEXT - 1]}…"
