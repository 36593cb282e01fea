import pytest

from raftxl.readers.frames import parse_cases, read_reactions


@pytest.fixture
def read(tmp_path):
    """Reads each text as a file of its own."""

    def read(*texts, cases=()):
        paths = [tmp_path / f"file{at}.csv" for at in range(len(texts))]
        for path, text in zip(paths, texts, strict=True):
            path.write_text(text, encoding="utf-8")
        return read_reactions(paths, parse_cases(cases))

    return read
