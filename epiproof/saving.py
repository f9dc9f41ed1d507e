"""Files that commands write. One is replaced only once its successor is complete."""

import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import IO

from derive.errors import InputError


def check_target(path: Path, source: Path, suffixes: Sequence[str], flag: str = "-o") -> None:
    """Refuse before the work what would fail after it."""
    if path.suffix.lower() not in suffixes:
        raise InputError(f"{flag} {path}: the name must end in {', '.join(suffixes[:-1])} or {suffixes[-1]}.")
    if os.path.isdir(path) or not os.path.isdir(path.parent) or not os.access(path.parent, os.W_OK):  # noqa: PTH112
        raise InputError(f"{flag} {path}: name a file in a folder that exists and can be written.")
    if os.path.realpath(path) == os.path.realpath(source):  # Path.resolve raises for a circle of links
        raise InputError(f"{flag} {path}: this is the model's own file. Choose another name.")


@contextmanager
def replacing(path: Path, flag: str = "-o") -> Iterator[IO[bytes]]:
    target = Path(os.path.realpath(path))
    draft = target.with_name(f".epiproof-{os.getpid()}.part")
    try:
        with draft.open("wb") as file:
            yield file
        draft.replace(target)
    except OSError as error:
        raise InputError(f"{flag} {path}: {error.strerror}.") from None
    finally:
        draft.unlink(missing_ok=True)


def save(path: Path, content: bytes, flag: str = "-o") -> None:
    with replacing(path, flag) as file:
        file.write(content)
