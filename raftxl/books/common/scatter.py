"""A COV that a workbook works out for itself, as the table of variables must be given it."""


def unambiguous_cov(cov: str) -> str:
    """A plain figure above 1 is taken for a slip, so a COV so large is handed on as "250%"."""
    return f'IF({cov}>1,ROUNDUP(100*{cov},0)&"%",{cov})'
