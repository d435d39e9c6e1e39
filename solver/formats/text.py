"""Bring any text file to UTF-8 with `\\n` line ends, so that no reader deals with encodings."""

import codecs
import re
import unicodedata
from contextlib import suppress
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
_BINARY = re.compile(rb"[\x01-\x08\x0e-\x19]")
_WINDOWS_LETTERS = {
    0xDC00 + byte: bytes([byte]).decode("cp1252", errors="replace") for byte in range(128, 256)
}
_SAMPLE_BYTES = 2**16


def as_utf8(file: File, encoding: str | None = None) -> File:
    data = file.data.removeprefix(codecs.BOM_UTF8)
    encoding = _wide_encoding(data) or encoding
    guess = None
    if encoding or not data.isascii():
        text, guess = (_decode(file, data, encoding), None) if encoding else _guess(data)
        data = unicodedata.normalize("NFC", text.lstrip("\ufeff")).encode(errors="replace")
    if b"\r" in data:
        data = data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    data = data.rstrip(b"\0\x1a")
    if b"\0" in data:
        if _BINARY.search(data):
            raise file.error("This is not a text file.", "Export it as CSV.")
        data = data.replace(b"\0", b" ")  # the padding of fixed-width exports
    if not data or data.isspace():
        raise file.error("The file is empty.")
    doubt = f"{file.name}: read as {guess}; if names look wrong, save the file as UTF-8."
    return replace(file, data=data, warnings=file.warnings + (doubt,) * (guess is not None))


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


def _guess(data: bytes) -> tuple[str, str | None]:
    """UTF-8 if it fits; else Western Windows, unless whole words are in another script.

    The encoding is returned too where it is only likely.
    """
    with suppress(UnicodeDecodeError):
        return data.decode(), None
    if _FOREIGN_WORD.search(data, 0, _SAMPLE_BYTES):
        from charset_normalizer import from_bytes

        lines = [line for line in data[:_SAMPLE_BYTES].splitlines() if not line.isascii()]
        if best := from_bytes(b"\n".join(lines), cp_isolation=_OTHER_SCRIPTS).best():
            with suppress(UnicodeDecodeError):
                return data.decode(best.encoding), best.encoding
    # Byte by byte, so that one pasted Windows letter does not spoil a file that is otherwise UTF-8.
    return data.decode(errors="surrogateescape").translate(_WINDOWS_LETTERS), None
