"""A raft's report, in the order in which a checking engineer reads it."""

from reportlab.platypus import PageBreak

from raftxl.report import pages
from raftxl.report.raft import bars, inputs, results, summary, working
from raftxl.report.raft.calculation import ReportedRaft

__all__ = ["ReportedRaft", "raft_pdf"]


def raft_pdf(calculation: ReportedRaft, site: pages.Story | None = None) -> bytes:
    """`site` shows how the ground was derived from a site investigation."""
    checked = calculation.checked
    body = [
        *inputs.basis(calculation),
        *inputs.ground(calculation),
        *([*pages.subheading("From the site investigation", 120), *site] if site else []),
        *inputs.loads(calculation),
        *results.plan(checked),
        *results.contour_plots(checked),
        *results.utilisation(checked),
        *working.worst_of_each_kind(checked),
        *working.shares(checked),
        *bars.for_the_detailer(calculation),
        *working.appendix(checked),
    ]
    title = f"Raft foundation to {checked.job.code.edition}"
    story = [*summary.first_page(calculation), PageBreak(), *body]
    return pages.as_pdf(story, title, calculation.heading)
