"""Ties each `InputSpec` to the field of the frozen dataclass that holds its value.

A field is tied to its spec by its annotation:

    BLINDING = Flag("blinding", "Whether the slab is cast on blinding", group=...).optional(True)

    @dataclass(frozen=True)
    class Materials:
        blinding: Annotated[bool, BLINDING] = BLINDING.default

To a type checker that is a plain `bool`. The object's own validation, the reader of the `raft`
range, the sheet, the report and the manual all find the input through `inputs_of`.
"""

import copy
import functools
from collections.abc import Callable, Container, Iterable, Mapping, Sequence
from typing import Annotated, Any, TypeVar, get_args, get_origin, get_type_hints

from raftxl.model.input_spec import InputSpec

T = TypeVar("T")


@functools.cache
def inputs_of(holder: type) -> Mapping[str, InputSpec]:
    """The inputs that a class declares, by the name of the field that holds each."""
    hints = get_type_hints(holder, include_extras=True)
    return {
        name: get_args(hint)[1] for name, hint in hints.items() if get_origin(hint) is Annotated
    }


def fields_from(holder: type, values: Mapping[str, Any]) -> dict[str, Any]:
    """The keyword arguments for a class, out of `values`, which are by the inputs' names.

    An input that is not among `values` is left out, and so takes the class's default.
    """
    return {
        field: values[spec.name] for field, spec in inputs_of(holder).items() if spec.name in values
    }


def check_inputs(
    frozen: object, called: Callable[[str], str] = str, *, skip: Container[str] = ()
) -> None:
    """Check each declared field of an object that is being made, and store it in its standard type.

    A field may be None only if its type says so.

    Args:
        frozen: the object, a frozen dataclass.
        called: turns an input's name into what a message calls it.
        skip: the fields that the class checks for itself.
    """
    holder: type = type(frozen)
    for field, spec in inputs_of(holder).items():
        value = getattr(frozen, field)
        if field in skip or (value is None and field in _may_be_none(holder)):
            continue
        store(frozen, **{field: spec.validated(value, called(spec.name))})


def in_order(specs: Iterable[InputSpec], first: Sequence[str]) -> list[InputSpec]:
    """The specs that are named in `first`, in that order, and then all the others."""
    rank = {name: place for place, name in enumerate(first)}
    return sorted(specs, key=lambda spec: rank.get(spec.name, len(rank)))


def store(frozen: object, **values: object) -> None:
    """Set the fields of a frozen object while it is being made."""
    vars(frozen).update(values)


def unchecked(frozen: T, **changes: object) -> T:
    """A shallow copy with these fields changed, and with no check of their values.

    The ranges are for what a user types, and a search or a random sample may go outside them.
    Cached properties are copied too, so the caller must replace or drop any that the change makes
    stale.
    """
    changed = copy.copy(frozen)
    store(changed, **changes)
    return changed


@functools.cache
def _may_be_none(holder: type) -> frozenset[str]:
    """The names of the class's fields whose type allows None."""
    hints = get_type_hints(holder)
    return frozenset(name for name, hint in hints.items() if type(None) in get_args(hint))
