"""Generates the VBA modules of the add-in, from the registry and the templates in vba/.

- ThisWorkbook, the *starter*, starts Python and sends it each call.
- RaftxlFunctions has a *wrapper* for each RAFT_ function, and the code that they share.
- RaftxlBooks binds the formulas of each workbook that opens to this add-in.
- RaftxlHelp describes the functions to the Function Wizard.
"""

import ntpath
import re
import struct
from dataclasses import dataclass
from importlib.resources import files
from string import Template

from raftxl.cells import MAX_RANGE_CELLS
from raftxl.functions import why_cell
from raftxl.functions.registry import FUNCTIONS, Function
from raftxl.hosts import book_format
from raftxl.hosts.calls import OVERSIZE
from raftxl.hosts.excel.wizard import SLOW, category, fitted, parameter_name
from raftxl.hosts.interpreter import ISOLATION

FILE_NAME = "raftxl.xlam"
SERVER = f"{__package__}.server"
STARTER = "ThisWorkbook"  # the module that starts Python

# VBA's constant for each error value.
_ERRORS = {"#VALUE!": "xlErrValue", "#NUM!": "xlErrNum", "#NAME?": "xlErrName", "#N/A": "xlErrNA"}
_ERRORS |= {"#DIV/0!": "xlErrDiv0", "#REF!": "xlErrRef", "#NULL!": "xlErrNull"}


@dataclass(frozen=True)
class Installation:
    """The Python that the add-in starts, and the folder and names of its xlwings' DLLs."""

    interpreter: str
    dll_folder: str
    dll32: str
    dll64: str

    @property
    def folder(self) -> str:
        """The working folder in which `command` is given."""
        return ntpath.dirname(self.interpreter)

    @property
    def command(self) -> str:
        """The command with which the DLL starts Python. It puts a class id in place of $(CLSID).

        The DLL takes only the PC's code page. So if the interpreter's path might not survive that,
        the command names it relative to `folder`.
        """
        survives = self.interpreter.isascii() and "$(" not in self.interpreter
        program = self.interpreter if survives else f".\\{ntpath.basename(self.interpreter)}"
        code = "import raftxl.threads as threads; threads.prefer_one_thread(); "
        code += f"from {SERVER} import serve; serve('$(CLSID)')"
        return f'"{program}" {" ".join(ISOLATION)} -c "{code}"'


def sources(installation: Installation) -> dict[str, str]:
    """Each module's VBA by name. It is all ASCII, since VBA stores code in one code page."""
    functions = [FUNCTIONS[name] for name in sorted(FUNCTIONS)]
    names = " ".join(function.name for function in functions)
    calls = "\n".join(f"    Describe_{function.name}" for function in functions)
    return {
        STARTER: _starter(installation),
        "RaftxlFunctions": "\n".join([_transport(), *map(_wrapper, functions)]),
        "RaftxlBooks": _filled(
            "RaftxlBooks",
            names=names,
            file_name=FILE_NAME,
            format_name=book_format.FORMAT_NAME,
            format=book_format.FORMAT,
            format_notice=book_format.NOTICE,
        ),
        "RaftxlHelp": "\n".join([_filled("RaftxlHelp", calls=calls), *map(_help, functions)]),
    }


def interpreter_in(source: str) -> str | None:
    """The path of the Python that the starter module's VBA names, or None if it names none.

    It undoes `_literal`.
    """
    line = re.search(r"^ +Interpreter = (.*)", source, re.MULTILINE)
    if line is None:
        return None
    pieces = re.findall(r'"([^"]*)"|ChrW\((\d+)\)', line[1])
    units = "".join(chr(int(code)) if code else text for text, code in pieces)
    return units.encode("utf-16", "surrogatepass").decode("utf-16", "replace")


def _filled(module: str, **fields: object) -> str:
    """The template vba/`module`.bas, with each $name replaced by its field."""
    text = (files(__package__) / "vba" / f"{module}.bas").read_text(encoding="ascii")
    return Template(text).substitute(fields)


def _starter(installation: Installation) -> str:
    """The VBA of the module that starts this installation's Python."""
    return _filled(
        STARTER,
        interpreter=_literal(installation.interpreter),
        dll_folder=_literal(installation.dll_folder),
        dll32=installation.dll32,
        dll64=installation.dll64,
        folder=_literal(installation.folder),
        command=_literal(installation.command),
    )


def _transport() -> str:
    """The VBA that the wrappers share, which carries arguments to Python and results back."""
    return _filled(
        "RaftxlFunctions",
        server=SERVER,
        slow=" ".join(SLOW),
        oversize=OVERSIZE,
        why=why_cell.MARK,
        max_range_cells=MAX_RANGE_CELLS,
        error_cases="\n".join(
            f'        Case "{code}": Shown = CVErr({name})' for code, name in _ERRORS.items()
        ),
    )


def _wrapper(function: Function) -> str:
    """The VBA function that a cell calls for one RAFT_ function."""
    names = [parameter_name(argument) for argument in function.arguments]
    declared = [
        name if argument.required else f"Optional {name}"
        for name, argument in zip(names, function.arguments, strict=True)
    ]
    asked = "Why(" if function.name == "RAFT_WHY" else f'Answer("{function.name}", '
    return (
        f"Public Function {function.name}({', '.join(declared)})\n"
        f"    {function.name} = {asked}Array({', '.join(names)}))\n"
        "End Function\n"
    )


def _help(function: Function) -> str:
    """The VBA procedure that gives one function's help to the Function Wizard."""
    lines = [f"Private Sub Describe_{function.name}()"]
    options = (
        f'    Application.MacroOptions Macro:=Qualified("{function.name}"), '
        f"Category:={_literal(category(function))}, _\n"
        f"        Description:={_literal(fitted(function.summary))}"
    )
    if function.arguments:
        lines.append(f"    Dim notes(1 To {len(function.arguments)}) As String")
        for number, argument in enumerate(function.arguments, 1):
            lines.append(f"    notes({number}) = {_literal(fitted(argument.description))}")
        options += ", _\n        ArgumentDescriptions:=notes"
    return "\n".join([*lines, options, "End Sub\n"])


def _literal(text: str) -> str:
    """A VBA expression for `text`, with each UTF-16 unit outside ASCII spelt as ChrW."""
    pieces = []
    for plain, other in re.findall(r"([ -~]+)|(.)", text, re.DOTALL):
        if plain:
            pieces.append('"' + plain.replace('"', '""') + '"')
        else:
            units = struct.iter_unpack("<H", other.encode("utf-16-le", "surrogatepass"))
            pieces += [f"ChrW({unit})" for (unit,) in units]
    return " & ".join(pieces) or '""'
