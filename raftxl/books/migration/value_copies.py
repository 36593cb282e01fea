"""What a report must know of a workbook that has values in place of its formulas.

Such a copy is never laid out afresh, so it stays in the format in which it was saved.
"""

from raftxl.hosts.headless import Book


def checked_raft_name(book: Book) -> str:
    """The defined name of the range that a raft's workbook hands to its checks.

    Format 1 had no calc_raft, and always checked its typed raft.
    """
    return "calc_raft" if book.definition("calc_raft") else "in_raft"
