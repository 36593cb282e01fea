"""From a text file's bytes to its lines."""

import codecs
import re

from raftxl.errors import RaftError, quoted
from raftxl.notices import warn

MAX_LINES = 1_000_000

_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
]
_SAMPLE = 2**16
_CONTROL = re.compile("[\x00-\x08\x0e-\x1f]")
_INVISIBLE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufeff\u200b]")
_LINE_END = re.compile("\r{0,2}\n|\r")


def decode(content: bytes, name: str) -> str:
    """Text with "\\n" for every line end, and no byte-order marks or control characters."""
    text = content.decode(_encoding(content, name), errors="replace").rstrip("\x00\x1a")
    sample = text[:_SAMPLE]
    if text.startswith("%PDF") or len(_CONTROL.findall(sample)) > 2 + len(sample) / 50:
        raise RaftError(f"{name} is neither text nor a workbook. Save it as CSV or .xlsx.")
    text = _LINE_END.sub("\n", _INVISIBLE.sub("", text))
    if text.count("\n") > MAX_LINES:
        raise RaftError(f"{name} has more than the limit of {MAX_LINES:,} lines. Split it.")
    return text


def _encoding(content: bytes, name: str) -> str:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    sample = content[:_SAMPLE]
    even, odd = sample[::2].count(0), sample[1::2].count(0)
    if abs(even - odd) > len(sample) / 4:
        return "utf-16-be" if even > odd else "utf-16-le"
    text = content.decode("utf-8", errors="replace")
    damaged = text.count("\ufffd") - content.count("\ufffd".encode())
    sound = len(text) - len(text.encode("ascii", errors="ignore")) - damaged
    # A code page's bytes are seldom valid UTF-8 by chance, so a few bad ones are only damage.
    return "utf-8" if sound >= 3 * damaged else _code_page(sample, name)


def _code_page(sample: bytes, name: str) -> str:
    """Latin text has its accents one at a time; detection is sound only on other scripts."""
    runs = [len(run) for run in re.findall(rb"[\x80-\xff]+", sample)]
    words = [word for word in re.findall(rb"[A-Za-z\x80-\xff]{3,}", sample) if not word.isascii()]
    if sum(run for run in runs if run > 3) <= sum(runs) / 2:
        words = [word for word in words if _may_be_central(word)]
        is_western = all(word.decode("cp1252", "replace").isalpha() for word in words)
        page = "cp1252" if is_western else "cp1250"
    else:
        from charset_normalizer import from_bytes

        lines = b"\n".join(line for line in sample.splitlines() if not line.isascii())
        best = from_bytes(lines).best()
        page = best.encoding if best else "cp1252"
    if words:
        warn(
            f"{name} does not say how its letters are encoded, and is read as {page}. "
            f"If {quoted(words[0].decode(page, 'replace'))} is misspelt, save it as CSV UTF-8."
        )
    return page


def _may_be_central(word: bytes) -> bool:
    """Whether it spells another word in Central Europe than in the West. "mm³" does not count."""
    central, western = (word.decode(page, "replace") for page in ("cp1250", "cp1252"))
    return central != western and central.isalpha() and not western.endswith("m³")
