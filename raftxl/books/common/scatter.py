"""Passes a coefficient of variation (COV) that a workbook works out to its table of variables."""


def unambiguous_cov(cov: str) -> str:
    """Return an expression that gives a COV above 1 as a percentage in text, such as "250%".

    A plain COV above 1 may be a mistyped percentage, so the RAFT_ functions warn of it, and refuse
    it from 2 up. A calculated COV is not mistyped. So it is rounded up to a whole percentage and
    given a % sign, which they accept. A COV of 1 or less is passed as it is. `cov` is a cell or a
    defined name.
    """
    return f'IF({cov}>1,ROUNDUP(100*{cov},0)&"%",{cov})'
