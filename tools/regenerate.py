"""Rebuilds templates/, workbooks/ and the names in docs/templates.md, in a checkout.

Run it as `python -m tools.regenerate`.
"""

import functools
import io
import re
import sys
import zipfile
from collections.abc import Callable
from pathlib import Path

from raftxl.books import self_test
from raftxl.books.demo import Demonstration, demonstrations
from raftxl.books.opening import filler_for
from raftxl.books.templates import template_names
from raftxl.output import write_whole
from tools.compare_workbooks import difference
from tools.defined_names import with_names

_DATES = re.compile(rb"<dcterms:(created|modified)\b.*?</dcterms:\1>")


def products() -> dict[str, Callable[[], bytes]]:
    """Each generated file's path in the checkout, and how to make it."""
    return {
        **{f"templates/{name}.xlsx": functools.partial(_blank, name) for name in template_names()},
        **{f"workbooks/{d.file_name}": functools.partial(_example, d) for d in demonstrations()},
        f"workbooks/{self_test.FILE_NAME}": self_test.self_test_bytes,
    }


def staleness(path: Path, content: bytes) -> str | None:
    """Why the file at `path` is not as good as `content`, or None if it is."""
    if not path.exists():
        return "missing"
    try:
        return difference(path.read_bytes(), content)
    except zipfile.BadZipFile:
        return "not a workbook"


def regenerate(root: Path) -> list[str]:
    """Write the stale files, and name them. The rest are left alone, to keep history small."""
    written = []
    for name, make in products().items():
        content = make()
        if staleness(root / name, content):
            write_whole(root / name, undated(content), force=True)
            written.append(name)
    return written


def undated(content: bytes) -> bytes:
    """The same workbook, in bytes that do not depend on when it was made."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as source, zipfile.ZipFile(buffer, "w") as target:
        for name in source.namelist():
            part = source.read(name)
            part = _DATES.sub(b"", part) if name == "docProps/core.xml" else part
            target.writestr(zipfile.ZipInfo(name), part, zipfile.ZIP_DEFLATED)
    return buffer.getvalue()


def _blank(name: str) -> bytes:
    return filler_for(name).fill({}).content


def _example(demonstration: Demonstration) -> bytes:
    return demonstration.calculate().content


if __name__ == "__main__":
    checkout = Path(__file__).parents[1]
    if not (checkout / "pyproject.toml").exists():
        sys.exit("Run this in a checkout of raftxl. For the examples alone, use: raftxl demo")
    page = checkout / "docs" / "templates.md"
    write_whole(page, with_names(page.read_text("utf-8")).encode(), force=True)
    print("\n".join(regenerate(checkout)) or "No workbook was stale.")
