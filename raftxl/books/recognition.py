"""Tells which template a saved workbook was made from, by its defined names.

A file's name and its sheets' names can be changed freely, but its formulas need the defined names.
"""

import functools

from raftxl.books.template import Template
from raftxl.books.templates import find_template
from raftxl.formulas.addresses import Area
from raftxl.hosts.headless import Book, references
from raftxl.xlsx.names import named_areas

# The defined names by which each template is recognised. It must always keep them, and no other
# template may have them all.
MARKS = {
    "raft": ("in_raft", "in_loads", "calc_design", "out_checks", "out_map_mx"),
    "burland": ("in_readings", "in_years", "out_required_width", "out_study_1"),
    "plate": ("in_k", "out_free_beta", "out_sampling", "out_study_k"),
    "elastic": ("in_Es", "out_corner_settlement", "out_surface_beta", "out_study_Es"),
    "footing": ("in_steel_area", "out_punching_margin", "out_study_d"),
    "custom": ("in_limit_state", "in_method", "in_options", "in_correlation", "out_form"),
}


def template_of(book: Book) -> Template | None:
    """The template of a workbook that has all of its `MARKS`, a verdict and formulas, or None.

    A copy in which results have taken the place of the formulas gives None. It is kept as evidence
    of what was calculated, and must not be laid out again.
    """
    template = likeliest_template(book)
    if template and book.formulas and all(map(book.definition, MARKS[template.name])):
        return template if references.named_area(book, "out_verdict") else None
    return None


def likeliest_template(book: Book) -> Template | None:
    """The template whose `MARKS` the workbook has, or None.

    One of those names may be missing, as long as it is not the first.
    """
    for name, (first, *others) in MARKS.items():
        # A sheet that `attach` added has all but the first of `custom`'s.
        if book.definition(first) and sum(not book.definition(mark) for mark in others) <= 1:
            return find_template(name)
    return None


def names_in(template: Template) -> frozenset[str]:
    """The defined names of the blank template."""
    return _blank(template.name)[0]


def areas_in(template: Template) -> dict[str, Area]:
    """The cells of each defined name of the blank template that stands for cells."""
    return _blank(template.name)[1]


@functools.cache
def _blank(name: str) -> tuple[frozenset[str], dict[str, Area]]:
    """The names and named cells of a template. They are cached, as laying it out is slow."""
    workbook = find_template(name).build()
    return frozenset(workbook.defined_names), named_areas(workbook)
