"""Bytes in, text out: any Unicode encoding or Windows code page, and any line ends."""

import codecs
import re
from pathlib import Path

from derive.errors import InputError
from derive.model.limits import MAX_FILE
from derive.model.text import Source

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_CODE_PAGES = ["cp1250", "cp1251", "cp1252", "cp1253", "cp1254", "cp932", "gb18030", "cp949", "cp950"]
# A letter of the upper half that stands alone beside an operator: Greek is a parameter there, `â` is not.
_LONE_LETTER = re.compile(rb"^[^#\n]*?(?<![A-Za-z\xc0-\xff])[\xc1-\xd6\xd8-\xf6\xf8\xf9][0-9]*[ \t\"]*[*/+=)]", re.M)


def read_source(path: Path) -> tuple[Source, tuple[str, ...]]:
    """The text of a file, and a note if its encoding had to be guessed."""
    try:
        with path.open("rb") as file:
            data = file.read(MAX_FILE + 1)
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}.") from None
    if len(data) > MAX_FILE:
        raise InputError(f"{path}: the file is larger than {MAX_FILE // 10**6} MB. Is it the model's file?")
    stated = _stated_encoding(data)
    encoding = stated or _code_page(data)
    try:
        content = data.decode(encoding)
    except (UnicodeError, LookupError):
        raise InputError(f"{path}: this is not {encoding} text throughout. Save it as UTF-8.") from None
    content = tidy(content)
    if "\0" in content or data.startswith(b"%PDF"):
        raise InputError(f"{path}: this is not a text file. Give a TOML file, an SBML file, or plain equations.")
    note = f"{path.name} is not UTF-8, and was read as {encoding}. If a letter looks wrong, save it as UTF-8."
    return Source(str(path), content), () if stated else (note,)


def tidy(content: str) -> str:
    """Without byte-order marks and the end mark of DOS, and with one kind of line end."""
    return re.sub("\r*\n|[\r\x85\u2028\u2029]", "\n", content.replace("\ufeff", "")).rstrip("\x1a")


def _stated_encoding(data: bytes) -> str | None:
    """The encoding that the bytes themselves settle."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    even, odd = data[0:2000:2].count(0), data[1:2000:2].count(0)
    if max(even, odd) > max(len(data[:2000]) // 4, 10 * min(even, odd)):
        return "utf-16-be" if even > odd else "utf-16-le"
    try:
        data.decode("utf-8")
    except UnicodeDecodeError:
        declared = re.match(rb"""\s*<\?xml[^>]*encoding\s*=\s*["'](?!utf)([\w.-]+)""", data, re.IGNORECASE)
        return declared[1].decode() if declared else None
    return "utf-8"


def _code_page(data: bytes) -> str:
    """Whole words outside ASCII are enough for statistics. Single letters are not, and go by where they stand."""
    if _LONE_LETTER.search(data):
        return "cp1253"
    if re.search(rb"[\x80-\x9f\xa1-\xff]{4}", data):
        from charset_normalizer import from_bytes

        if best := from_bytes(data, cp_isolation=_CODE_PAGES).best():
            return best.encoding
    return "latin-1" if re.search(rb"[\x81\x8d\x8f\x90\x9d]", data) else "cp1252"
