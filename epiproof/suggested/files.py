"""Where the file of claims goes. Only a file that was written here, and not edited since, is ever replaced."""

import hashlib
import os
import uuid
from pathlib import Path

from derive.errors import InputError
from derive.model.files import bundled_names, locate, read_file

_BANNER = "# Written by `epiproof suggest` ({}). Check it with `epiproof verify`.\n"


def reference(file: str, output: Path | None) -> str:
    """How the file of claims names its model: relative to itself, or absolutely if its place is not known."""
    if file in bundled_names():
        return file
    path = locate(file).absolute()
    path = path.parent.resolve() / path.name
    if not path.is_file():
        raise InputError(f"{file} is not a regular file, so the claims could not name it. Save the model in one.")
    written = str(path) if output is None else os.path.relpath(path, output.absolute().parent.resolve())
    if any("\ud800" <= character <= "\udfff" for character in written):
        raise InputError(f"{file}: the path is not UTF-8, so the claims could not name it. Rename it.")
    return f"./{written}" if written in bundled_names() else written


def stamped(text: str) -> bytes:
    """The text under a first line that holds its checksum."""
    body = text.encode()
    return _BANNER.format(hashlib.sha256(body).hexdigest()[:12]).encode() + body


def check(path: Path, file: str) -> None:
    """Refuse a path that cannot be written, or that holds something which would be lost."""
    try:
        if path.is_dir() or not path.parent.is_dir() or not os.access(path.parent, os.W_OK):
            raise InputError(f"-o {path}: name a file in a folder that exists and can be written.")
        if not os.path.lexists(path):
            return
        content = path.read_bytes() if path.is_file() and not path.is_symlink() else b""
    except OSError as error:
        raise InputError(f"-o {path}: {error.strerror}.") from None
    if content != stamped(content.partition(b"\n")[2].decode(errors="replace")):
        edited = content.startswith(_BANNER.partition("(")[0].encode())
        why = "has been edited since `epiproof suggest` wrote it" if edited else "was not written by `epiproof suggest`"
        raise InputError(f"-o {path}: this file {why}, so it was left as it is. Move it away, or choose another name.")
    if _feeds(path, locate(file)):
        raise InputError(f"-o {path}: the model is read from this file. Choose another name.")


def _feeds(path: Path, model: Path) -> bool:
    try:
        read_file(model, within=(path.resolve(),))
    except InputError:
        return True
    return path.samefile(model)


def write(path: Path, file: str, content: bytes) -> None:
    """The file appears whole or not at all."""
    check(path, file)  # something may have appeared there during the search
    draft = path.with_name(f".{uuid.uuid4().hex}.tmp")
    try:
        draft.write_bytes(content)
        draft.replace(path)
    except OSError as error:
        raise InputError(f"-o {path}: {error.strerror}.") from None
    finally:
        draft.unlink(missing_ok=True)
