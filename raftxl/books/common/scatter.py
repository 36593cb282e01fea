"""Hands a coefficient of variation (COV) that a workbook works out to its table of variables."""


def unambiguous_cov(cov: str) -> str:
    """Return an expression that gives a COV above 1 as a percentage in text, such as "250%".

    The table of variables takes a plain figure above 1 for a slip of typing. A calculated COV is no
    slip, so it is rounded up to a whole percentage and handed on with its sign.
    """
    return f'IF({cov}>1,ROUNDUP(100*{cov},0)&"%",{cov})'
