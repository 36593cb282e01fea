"""Reads the rows of the tables of reactions, and sorts them by support and by load case.

An `Export` is one table of a frame program's output. A joint may have up to three "kinds" of name,
which IDENTITIES lists. A row's "step type" is what it says of its result, such as "max" or "mode".
Forces stay in the file's own axes here.
"""

import math
import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias

from raftxl.errors import RaftError, quoted
from raftxl.notices import warn
from raftxl.readers.frames.exports import Export
from raftxl.readers.frames.headings import COMPOUND, FORCES, IDENTITIES, MOMENTS
from raftxl.readers.frames.results import ExportedCase, split_bound
from raftxl.readers.tables.labels import is_total
from raftxl.readers.tables.numbers import is_number
from raftxl.readers.tables.rows import Row

# One row's numbers in m, kN and kNm, by column ("fz", "x" and so on), without any that are blank.
Values: TypeAlias = dict[str, float]

# The rows with which Robot sums up each case below its table.
_ROBOT_SUMS = re.compile(r"sum of (val|reac|forc)|check val|precision", re.IGNORECASE)
# The line that names a case there, as in "Case 1 DL1". "(C)" marks a combination.
_ROBOT_CASE = re.compile(r"case (\d+)( \(C\))? (.+)", re.IGNORECASE)
# What a spreadsheet makes of Robot's "1/ 2".
_DATE = re.compile(r"\d{4}-\d\d-\d\d|\d\d?-[A-Z][a-z]{2}|[A-Z][a-z]{2}-\d\d")
_COMPONENTS = (*FORCES, *MOMENTS)


class Reaction(NamedTuple):
    """One row: the forces in kN and moments in kNm at one support, for one case."""

    values: Values
    step_type: str  # in lower case
    export: Export
    row: Row

    @property
    def where(self) -> str:
        """The row and its file, as a message names them."""
        return self.export.table.where(self.row)

    def agrees_with(self, other: "Reaction") -> bool:
        """Whether the two have the same forces and moments, but for rounding."""
        return self.values.keys() == other.values.keys() and all(
            math.isclose(value, other.values[part], rel_tol=1e-6, abs_tol=1e-6)
            for part, value in self.values.items()
        )


@dataclass
class Support:
    """One supported joint. `story` is in lower case, and is "" if the table has no such column.

    `reactions` has its rows by the name of their case. A case may have several, as where it is
    given as a Max and a Min, or in two tables.
    """

    names: dict[str, str]  # by the kinds of IDENTITIES that its table has
    story: str
    reactions: dict[str, list[Reaction]] = field(default_factory=lambda: defaultdict(list))

    @property
    def name(self) -> str:
        """The name that the user knows it by: its label, or else its number."""
        return next(self.names[kind] for kind in ("label", "joint", "unique") if kind in self.names)


def read_supports(exports: Sequence[Export]) -> tuple[list[Support], dict[str, ExportedCase]]:
    """The supports, and the cases by name, both in the files' order."""
    supports: dict[tuple[str, str], Support] = {}
    cases: dict[str, ExportedCase] = {}
    # A support is matched between tables by the first kind of name that they all have, and by its
    # storey if they all have storeys.
    shared = [kind for kind in IDENTITIES if all(kind in each.columns for each in exports)]
    storeyed = all("story" in each.columns for each in exports)
    for export in exports:
        _note_spare_numbers(export)
        story, support = "", Support({}, "")
        marked: dict[_Marks, tuple[str, str]] = {}  # the results of `_add_case`, for reuse
        for row, names, marks in _reaction_rows(export):
            if marks not in marked:
                marked[marks] = _add_case(cases, marks, export)
            case, step_type = marked[marks]
            story = row_story(export, row) or story  # a blank storey repeats the one above
            if (names, story) != (support.names, support.story):
                found = Support(names, story)
                name = next((names[kind] for kind in shared if kind in names), found.name)
                support = supports.setdefault((story if storeyed else "", name.casefold()), found)
            values = export.numbers(row, _COMPONENTS)
            support.reactions[case].append(Reaction(values, step_type, export, row))
    if not supports:
        raise RaftError(f"{exports[0].source} has no reactions below its header.")
    for each in cases.values():
        if each.step_types >= {"max", "min"}:
            each.bounds_agree = all(_bounds_agree(one, each.name) for one in supports.values())
    return list(supports.values()), {each.name: each for each in cases.values()}


class _Marks(NamedTuple):
    """What a row says of its case: the case's name and type, and the step's type and number."""

    name: str
    case_type: str
    step_type: str
    step: str


def _add_case(cases: dict[str, ExportedCase], marks: _Marks, export: Export) -> tuple[str, str]:
    """Add what a row says of its case to `cases`, which is keyed by names in lower case.

    Returns the case's name and the row's step type.
    """
    stem, step_type = marks.name, marks.step_type
    has_step_column = bool(step_type) or "step type" in export.columns
    if not (marks.case_type or has_step_column):
        stem, step_type = split_bound(marks.name)
    # A step of 0 is taken as no step.
    new = ExportedCase(stem, marks.step if marks.step.strip("0.,") else "")
    case = cases.setdefault(new.name.casefold(), new)
    case.case_type = case.case_type or marks.case_type
    case.has_step_column |= has_step_column
    case.step_types |= {step_type} - {""}
    case.spellings |= {marks.name} - {stem}
    return case.name, step_type


def _bounds_agree(support: Support, case: str) -> bool:
    """Whether the support's Max and Min for this case are both given and the same, or neither is.

    A nonlinear static case that has one step gives it twice in this way, and is no envelope.
    """
    rows = support.reactions.get(case, [])
    has_both = {each.step_type for each in rows} >= {"max", "min"}
    return not rows or (has_both and all(map(rows[0].agrees_with, rows)))


def row_story(export: Export, row: Row) -> str:
    """The row's storey in lower case, or "" if it has none."""
    return unicodedata.normalize("NFKC", export.text(row, "story")).casefold()


def row_names(export: Export, row: Row) -> dict[str, str]:
    """The joint's names, by the kinds of IDENTITIES."""
    names = {kind: text for kind, at in export.identities.items() if (text := row.text(at))}
    # A joint that was made by meshing a shell carries the shell's label, so only its unique name
    # identifies it.
    if "object type" in export.columns and export.word(row, "object type") not in ("", "joint"):
        return {kind: name for kind, name in names.items() if kind == "unique"}
    return names


def _reaction_rows(export: Export) -> Iterator[tuple[Row, dict[str, str], _Marks]]:
    """Each row that holds a reaction, with its joint's names and what it says of its case.

    Totals and the program's own sums are left out. A row with no joint or no case is refused.
    """
    titles = _robot_titles(export)
    compound = next((each for each in COMPOUND if each in export.columns), "")
    names: dict[str, str] = {}
    seen: set[str] = set()  # joints and cases, which a spreadsheet's subtotals are named after
    for row in export.table.rows:
        first = row.label
        given, case = row_names(export, row), export.text(row, "case")
        step_type = export.word(row, "step type") or _spare_bound(export, row)
        if compound:
            given, case, step_type = _split_compound(export.text(row, compound), compound)
        if _ROBOT_SUMS.match(first) or not ((given and case) or export.has_numbers(row)):
            continue
        labels = {first, case, *given.values()}
        is_subtotal = not (given and case) and any(_is_subtotal(label, seen) for label in labels)
        if is_subtotal or any(map(is_total, {first, *given.values()})):
            warn(f"The rows of totals in {export.source} are left out.")
            continue
        seen |= labels
        names = given or names  # STAAD names a node in its first row only
        if not (names and case):
            raise RaftError(_incomplete(export, row, "load case" if names else "joint"))
        title = export.text(row, "case name") or titles.get(case.split()[0], case)
        name = case if title == case else f"{case} {title}"
        case_type, step = export.word(row, "case type"), export.text(row, "step")
        yield row, names, _Marks(name, case_type, step_type, step)


def _is_subtotal(label: str, seen: set[str]) -> bool:
    """Whether the label is a joint or case that has been `seen`, and then "Total" or the like."""
    name, _, word = label.rpartition(" ")
    return bool(name) and name in seen and is_total(word)


def _incomplete(export: Export, row: Row, missing: str) -> str:
    """The message for a row whose joint or load case is `missing`."""
    if _DATE.fullmatch(row.label):
        return (
            f"The node and case in {export.table.where(row)} have become the date "
            f"{quoted(row.label)}. Give the file that was exported, or paste it into text cells."
        )
    return f"There is no {missing} in {export.table.where(row)}. Give it one."


def _note_spare_numbers(export: Export) -> None:
    """Warn of numbers under an unknown heading, if the table lacks any force or moment.

    A force under such a heading would otherwise be lost without a word.
    """
    if export.columns.keys() >= {*_COMPONENTS}:
        return
    for at in export.spare_columns:
        heading = export.header.text(at)
        if heading and any(is_number(row.cell(at)) for row in export.table.rows):
            warn(
                f"The column {quoted(heading)} in {export.source} is not read. If it is a force "
                "or a moment, head it FX, FY, FZ, MX, MY or MZ."
            )


def _robot_titles(export: Export) -> dict[str, str]:
    """Each case's name by its number. Robot gives the names only in the sums below its table."""
    rows = (row for row in export.table.rows if row.label[:4].casefold() == "case")
    lines = (" ".join(filter(None, row.texts)) for row in rows)
    return {found[1]: found[3] for line in lines if (found := _ROBOT_CASE.fullmatch(line))}


def _spare_bound(export: Export, row: Row) -> str:
    """The "max" or "min" that the row has under an unknown heading or none, or else ""."""
    for column in export.spare_columns:
        if (word := row.text(column).casefold()) in ("max", "min"):
            return word
    return ""


def _split_compound(text: str, heading: str) -> tuple[dict[str, str], str, str]:
    """The joint's names, the case and the step type, from Robot's "1/ 2" or "1/ 5/ CQC"."""
    joint, _, case = (part.strip() for part in text.partition("/"))
    step_type = ""
    if heading != "joint/case":
        case, _, step_type = (part.strip() for part in case.partition("/"))
    if step_type.isdigit():
        step_type = "mode" if heading == "joint/case/mode" else "moving"
    return {"joint": joint} if joint else {}, case, step_type.casefold()


def refuse_repeats(supports: Sequence[Support], case: ExportedCase) -> None:
    """Refuse two different reactions to the case at one support, and warn of two equal ones."""
    for support in supports:
        if case.name not in support.reactions:
            continue
        first, *repeats = support.reactions[case.name]
        for other in repeats:
            if not other.agrees_with(first):
                raise RaftError(_two_reactions(support, case, first, other))
            if other.step_type == first.step_type:
                warn(f"Reactions to {quoted(case.name)} that are given twice are counted once.")


def _two_reactions(support: Support, case: ExportedCase, first: Reaction, other: Reaction) -> str:
    """The message for two different reactions, with the remedy that suits where they stand."""
    message = (
        f"{quoted(support.name)} has two reactions to {quoted(case.name)}, in {first.where} and "
        f"{other.where}."
    )
    one, two = first.export.table.sheet, other.export.table.sheet
    if one.file == two.file and one.name != two.name:
        return f'{message} Choose the sheet to read, as in "{two.file}#{two.name}".'
    if first.export is not other.export:
        return f"{message} Give only the table that is up to date."
    return (
        f"{message} If they are an envelope's maximum and minimum, neither is simultaneous with "
        f'the rest: export a static case, or give --case "{case.stem}=none". If they are steps, '
        "export Step Type and Step Number too. Otherwise mend the row that is wrong."
    )
