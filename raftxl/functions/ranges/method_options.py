"""Reads the options that choose how β is found."""

import functools

from raftxl.cells import Rows
from raftxl.functions.ranges.options import ROWS, read_options
from raftxl.model.input_spec import InputSpec, Keyword, Number
from raftxl.reliability.estimate import MAX_SAMPLES, Sampling
from raftxl.reliability.methods import METHODS, Settings

_SYNONYMS = {title.casefold(): word for word, title in METHODS.items()} | {"mcs": "mc"}

_METHOD = Keyword("method", "How β is found", tuple(METHODS), _SYNONYMS)

METHOD_OPTIONS = (
    _METHOD.optional("auto"),
    Keyword("search", "How the design point is found", ("gradient", "genetic")).optional(
        "gradient"
    ),
    Number("seed", "Seed of the random numbers", "", 0, 2**53, whole=True).optional(0),
    Number(
        "cov",
        "The COV of pf at which sampling stops; 0.03 unless `samples` is given",
        "",
        1e-3,
        0.5,
    ).optional(),
    Number(
        "samples",
        "Samples to take, or the most if `cov` is given",
        "",
        100,
        MAX_SAMPLES,
        whole=True,
    ).optional(),
    ROWS,
)


def read_settings(options: Rows | None, default_method: str = "auto") -> Settings:
    """The method of finding β, its search and its sampling, from an `options` argument."""
    given = read_options(options, _with_default(default_method))
    sampling = Sampling(given["seed"], given["cov"], given["samples"])
    return Settings(given["method"], given["search"] == "genetic", sampling)


@functools.cache
def _with_default(method: str) -> tuple[InputSpec, ...]:
    """The options, for a function whose default method is `method`."""
    return (_METHOD.optional(method), *METHOD_OPTIONS[1:])


def table_height(options: Rows | None) -> int | None:
    """The option `rows`, or None if the table may have its natural height."""
    height: int | None = read_options(options, METHOD_OPTIONS)["rows"]
    return height
