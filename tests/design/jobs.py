"""Reads ranges into a job, for tests that need only a part of the checks."""

from raftxl.cells import to_rows
from raftxl.functions.ranges.options import read_options
from raftxl.functions.ranges.raft_job import read_job
from raftxl.functions.ranges.raft_range import read_raft
from raftxl.functions.results.check_table import OPTIONS


def job_of(slab, loads):
    """The job and its reinforcement."""
    return read_job(read_raft(to_rows(slab)), to_rows(loads), None, read_options(None, OPTIONS))
