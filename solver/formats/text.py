"""Bring any text file to UTF-8 with `\\n` line ends, so that no reader deals with encodings."""

import codecs
import re
from dataclasses import replace

from solver.formats.files import File

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_OTHER_SCRIPTS = ["cp1251", "cp1253", "cp1255", "cp1256", "cp932", "cp936", "cp949", "cp950"]
_FOREIGN_WORD = re.compile(rb"[\x80-\xff]{4}")
_SAMPLE_BYTES = 2**16


def as_utf8(file: File, encoding: str | None = None) -> File:
    data = file.data.removeprefix(codecs.BOM_UTF8)
    encoding = _wide_encoding(data) or encoding or _narrow_encoding(data)
    if encoding != "utf-8" or not data.isascii():
        data = _decode(file, data, encoding).lstrip("\ufeff").encode(errors="replace")
    if b"\r" in data:
        data = data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    data = data.rstrip(b"\0\x1a")
    if b"\0" in data:
        raise file.error("This is not a text file.", "Export it as CSV.")
    if not data or data.isspace():
        raise file.error("The file is empty.")
    return replace(file, data=data)


def text_of(file: File, encoding: str | None = None) -> str:
    return as_utf8(file, encoding).data.decode()


def _decode(file: File, data: bytes, encoding: str) -> str:
    try:
        return data.decode(encoding)
    except LookupError as error:
        raise file.error(f"There is no encoding {encoding!r}.", "Try cp1252.") from error
    except ValueError as error:
        raise file.error(
            f"The file is not valid {encoding} text.", "Name its encoding (--encoding)."
        ) from error


def _wide_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    start = data[:400]
    for zeros, encoding in ((start[1::2], "utf-16-le"), (start[::2], "utf-16-be")):
        if zeros.count(0) > 0.6 * len(zeros):
            return encoding
    return None


def _narrow_encoding(data: bytes) -> str:
    """UTF-8 if it fits; else Western Windows, unless whole words are in another script."""
    if data.isascii() or _decodes(data, "utf-8"):
        return "utf-8"
    if _FOREIGN_WORD.search(data, 0, _SAMPLE_BYTES):
        from charset_normalizer import from_bytes

        lines = [line for line in data[:_SAMPLE_BYTES].splitlines() if not line.isascii()]
        guess = from_bytes(b"\n".join(lines), cp_isolation=_OTHER_SCRIPTS).best()
        if guess and _decodes(data, guess.encoding):
            return guess.encoding
    return "cp1252" if _decodes(data, "cp1252") else "latin-1"


def _decodes(data: bytes, encoding: str) -> bool:
    try:
        data.decode(encoding)
    except UnicodeDecodeError:
        return False
    return True
