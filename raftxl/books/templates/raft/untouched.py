"""Warns of the inputs that still hold the template's example values.

Most example values, such as the slab's sizes and materials, only get a warning. The *facts* are the
loads, k and the allowable pressure. They are given by the job and not chosen, so an example value
of one turns a PASS into INCOMPLETE. The exception is a workbook whose loads, length and width are
all still the example's. That may pass, and its verdict says that it is of the example.

The user accepts an example value by typing its name in the input `confirmed`, or yes for all.
"""

from collections.abc import Mapping

from raftxl.books import layout
from raftxl.books.layout import Area, Input, Sheet
from raftxl.books.layout.formulas import literal
from raftxl.books.templates.raft import inputs, parts
from raftxl.books.templates.raft.loads import OPENING

CONFIRMED = Input("confirmed", "Example values confirmed", wide=True, lines=1)

_EXAMPLES = {each.name.casefold(): each for each in inputs.EXAMPLES}
# For the rows that are not always used, a condition that holds while they are.
_IS_USED = {
    **dict.fromkeys(("length", "width"), "NOT(calc_has_outline)"),
    **dict.fromkeys(inputs.DESIGNED, f"NOT({parts.IS_DESIGNED})"),
    "fcu": f'{inputs.CONCRETE_ROW}="fcu"',
}
# Each fact, with a condition that holds when a PASS would rest on it. The allowable pressure counts
# only if there is no strength from which to check the bearing resistance.
_FACTS = {"loads": "TRUE", "k": "TRUE", "allowable_pressure": "N(in_phi)+N(in_cu)=0"}


def add_warning(sheet: Sheet) -> Area:
    """Add the warning that lists the example values in use, and return its cell.

    An input is dropped from the list once its value is changed or accepted. This also defines two
    cells for the verdict:

    - calc_is_example is true while the loads, length and width are the example's, and some fact is
      an example that has not been accepted.
    - calc_not_given says which facts are such examples, so that there can be no PASS. It is "" if
      there are none, or if calc_is_example is true.
    """
    # The words in `confirmed`, each between spaces, so that SEARCH can match whole words.
    accepted = parts.aside(sheet, "calc_accepted", '=" "&SUBSTITUTE(in_confirmed,","," ")&" "')

    # For each example, the conditions under which it is still in use, and its name in the warning.
    # The loads are known by the sum of all their numbers.
    total = sum(cell for row in OPENING for cell in row if isinstance(cell, int | float))
    in_use = {"loads": f"ABS(SUM(in_loads)-{total:g})<1E-9"}
    words = {"loads": "the loads"}
    for each in _EXAMPLES.values():
        value = literal(each.value) if isinstance(each.value, str) else each.value
        tests = [f"in_{each.name}={value}", f'COUNTIF(INDEX(calc_spare,0,1),"{each.name}")=0']
        if each.name in _IS_USED:
            tests.append(_IS_USED[each.name])
        in_use[each.name] = ",".join(tests)
        words[each.name] = f"{each.name} {each.value} {each.unit}".strip()
    # Either word accepts them all. The sheet asks for yes, because a spreadsheet completes a typed
    # "all" to "allowable_" from the names below it.
    not_all_accepted = ",".join(
        f'ISERROR(SEARCH(" {word} ",{accepted.local}))' for word in ("yes", "all")
    )

    def listed(conditions: Mapping[str, str]) -> str:
        """Return a formula that lists the examples that are in use and are not accepted.

        It covers the inputs named in `conditions`, each only while its condition holds.
        """
        found = (
            f'IF(AND({in_use[name]},{condition},ISERROR(SEARCH(" {name} ",{accepted.local}))),'
            f'{literal(f", {words[name]}")},"")'
            for name, condition in conditions.items()
        )
        return f'=IF(AND({not_all_accepted}),MID({"&".join(found)},3,999),"")'

    parts.aside(sheet, "calc_examples", listed(dict.fromkeys(in_use, "TRUE")))
    facts = parts.aside(sheet, "calc_example_facts", listed(_FACTS))
    building = ",".join(in_use[name] for name in ("loads", "length", "width"))
    parts.aside(sheet, "calc_is_example", f'=AND({building},{facts}<>"")')
    reason = layout.sentence(
        "the checks are met, but only on the template's example of {}. Give your own, or accept "
        "the example in confirmed.",
        facts,
    )
    parts.aside(sheet, "calc_not_given", f'=IF(OR(calc_is_example,{facts}=""),"",{reason[1:]})')
    text = layout.sentence(
        "The template's example values are still in use: {}. Give your own, or accept these by "
        "setting confirmed to their names, or to yes for all.",
        "calc_examples",
    )
    warning = layout.alert(sheet, 'calc_examples<>""', text, name="example_warning")
    parts.fit_to_text(sheet, "examples", warning)
    return warning


def confirmed(before: object, given: Mapping[str, object]) -> str | None:
    """The new text for the input `confirmed`, which held `before`, once the values `given` are set.

    A value that the user gives is the user's own even if it equals the example, so its name is
    added.
    """
    same = (
        example.name
        for name, value in given.items()
        if (example := _EXAMPLES.get(name.casefold()))
        and (value == example.value or str(value).casefold() == str(example.value).casefold())
    )
    return ", ".join(dict.fromkeys([*str(before or "").replace(",", " ").split(), *same])) or None
