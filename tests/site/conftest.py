import io
import json
from pathlib import Path

import openpyxl
import pytest

from raftxl.readers.site.choices import Choices
from raftxl.site.reading import read_content


@pytest.fixture
def read():
    """Reads text, bytes, or a dict of a workbook's sheets, with the command line's options."""

    def read(content, *, unit=(), column=(), sheet=None):
        if isinstance(content, dict):
            book, stream = openpyxl.Workbook(), io.BytesIO()
            book.remove(book.active)
            for name, rows in content.items():
                cells = book.create_sheet(name)
                for row in rows:
                    cells.append(row)
            book.save(stream)
            content = stream.getvalue()
        content = content.encode() if isinstance(content, str) else content
        return read_content(content, "site.dat", Choices.parse(unit, column, sheet))

    return read


@pytest.fixture(scope="session")
def real_files():
    """Each real file's path and its expected readings. They are not ours to distribute."""
    folder = Path(__file__).parents[3] / "shared" / "site"
    if not folder.is_dir():
        pytest.skip("The real site files are not beside this clone.")
    index = json.loads((folder / "index.json").read_text(encoding="utf-8"))
    return {folder / entry["file"]: entry for entry in index}
