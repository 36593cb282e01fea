"""The verdict on a raft that must meet a target β as well as its design code."""

import math
from typing import NamedTuple

from raftxl.design.checks.checked import Checked
from raftxl.design.limit_states.results import least_reliable
from raftxl.design.sizing.brief import Brief
from raftxl.verdict import Status, Verdict


class _Shortfall(NamedTuple):
    """How far one β is below its target. It is above 0 for a miss, and NaN if β is not known."""

    by: float
    words: str


def verdict_to_brief(checked: Checked, brief: Brief) -> Verdict:
    """The code's verdict or, with a target β, one that passes only if both are met.

    Its first reason then says whether the code is met, and its second whether the target is.
    """
    code, target = checked.code_verdict, brief.target_beta
    if not target:
        return code
    of_code = {
        Status.PASS: "The code is met",
        Status.FAIL: f"The code is not met: {code.reason}",
        Status.INCOMPLETE: f"The code's checks are incomplete: {code.reason}",
    }[code.status]

    if miss := _worst_miss(_shortfalls(checked, brief, assumed=False)):
        return Verdict(Status.FAIL, (of_code, f"The target β of {target:g} is not met: {miss}"))

    # A β that is too low only with an assumed strength of the ground is not a failure. The user
    # must give that strength, so the verdict is at best INCOMPLETE.
    shortfalls = _shortfalls(checked, brief, assumed=True)
    unproved = Status.INCOMPLETE if code.passes else code.status
    if miss := _worst_miss(shortfalls):
        weakest = least_reliable(check for check in checked.checks if check.assumption)
        assert weakest and weakest.assumption  # noqa: PT018
        assumption = weakest.assumption
        why = f"The target β of {target:g} is not shown to be met: {miss}, on {assumption.value}"
        return Verdict(unproved, (of_code, why, assumption.remedy.removesuffix(".")))
    if any(math.isnan(each.by) for each in shortfalls):
        why = "Some β values are missing, so the target is not shown to be met"
        return Verdict(unproved, (of_code, why))
    return Verdict(code.status, (of_code, f"The target β of {target:g} is met"))


def _shortfalls(checked: Checked, brief: Brief, *, assumed: bool) -> list[_Shortfall]:
    """The shortfall in β of each check, and of the whole raft if the target applies to it.

    With `assumed`, the checks that rest on an assumed strength count too. Either way, the words for
    the whole raft quote `checked.beta`, which counts them.
    """
    found = [
        _Shortfall(brief.beta_shortfall(check), f"{check.name} has β = {check.beta:.2f}")
        for check in checked.checks
        if assumed or not check.assumption
    ]
    if brief.target_beta and brief.is_for_whole_raft:
        beta = checked.beta if assumed else checked.beta_as_given
        words = f"the whole raft has β = {checked.beta:.2f}"
        found.append(_Shortfall(brief.target_beta - beta, words))
    return found


def _worst_miss(shortfalls: list[_Shortfall]) -> str:
    """The words for the β that is furthest below its target, or "" if none is below."""
    misses = [each for each in shortfalls if each.by > 0]
    return max(misses).words if misses else ""
