"""Turns a text file's bytes into text.

A file may be UTF-8, or UTF-16 or UTF-32 with a byte-order mark, or in the computer's own "code
page". That is an older Windows encoding such as cp1252, which Excel's plain "CSV" uses. One code
page cannot be told from another, so a file from another region may come out with the wrong accented
letters. A warning therefore shows the user any word that looks garbled.
"""

import locale
import re

from raftxl.errors import RaftError, quoted
from raftxl.notices import warn

MAX_LINES = 1_000_000

# UTF-16 is accepted only with its byte-order mark. Without that, most files in a Western code page
# could be decoded as UTF-16 too.
_UNICODE = ("utf_8", "utf_16", "utf_32")
_SAMPLE = 2**16  # characters at the start of a file that are searched for signs of trouble
_CONTROL = re.compile("[\x00-\x08\x0e-\x1f]")
_INVISIBLE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufeff\u200b]")
_LINE_END = re.compile("\r{0,2}\n|\r")
_WORD = re.compile(r"(?:[A-Za-z]|[^\x00-\x7f\s]){3,}")


def decode(content: bytes, name: str) -> str:
    """Text with "\\n" for every line end, and no byte-order marks or control characters.

    `name` is the file's, for messages.
    """
    from charset_normalizer import from_bytes

    # The library also judges how like prose a sample of the text is, which misleads it on a table
    # of figures and symbols. `chunk_size=0` makes that sample empty, so that it takes the first
    # encoding that can decode the whole file.
    decoded = from_bytes(
        content,
        cp_isolation=[*_UNICODE, own_code_page()],
        steps=1,
        chunk_size=0,
        preemptive_behaviour=False,
    ).best()
    text = "" if decoded is None else str(decoded).rstrip("\x00\x1a")
    if decoded is None or _is_binary(text):
        raise RaftError(
            f"{name} is neither text in a known encoding nor a workbook. Save it as .xlsx or CSV "
            "UTF-8, or as UTF-8 from a text editor."
        )
    if decoded.encoding not in _UNICODE:
        _warn_of_code_page(text, name, decoded.encoding)
    text = _LINE_END.sub("\n", _INVISIBLE.sub("", text))
    if text.count("\n") > MAX_LINES:
        raise RaftError(f"{name} has more than the limit of {MAX_LINES:,} lines. Split it.")
    return text


def own_code_page() -> str:
    """The code page in which Windows saves text on this computer, or cp1252 where it has none."""
    encoding = locale.getencoding().casefold()
    return encoding if re.fullmatch(r"cp\d{3,4}", encoding) else "cp1252"


def _is_binary(text: str) -> bool:
    """Whether the decoded text is really some other kind of file.

    That is so of a PDF, and of a file whose start has more than about 2% of control characters.
    """
    sample = text[:_SAMPLE]
    return text.startswith("%PDF") or len(_CONTROL.findall(sample)) > 2 + len(sample) / 50


def _warn_of_code_page(text: str, name: str, code_page: str) -> None:
    """Warn of the first word that looks misread. A file from this computer should have none."""
    if word := next(filter(_looks_misread, _WORD.findall(text[:_SAMPLE])), None):
        warn(
            f"{name} does not say how its letters are encoded, and is read as {code_page}. "
            f"If {quoted(word)} is misspelt, save it as CSV UTF-8."
        )


def _looks_misread(word: str) -> bool:
    """Whether a word holds a symbol, as "P³yta" does, or a run of accents, as "Ñêâàæèíà" does.

    The marks in units such as "mm³" and "kN·m" are not counted.
    """
    letters = word.rstrip("²³").replace("·", "")
    return not letters.isalpha() or re.search("[À-ÿ]{4}", word) is not None
