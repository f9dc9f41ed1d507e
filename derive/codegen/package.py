"""A folder of generated modules. Each file appears whole or not at all, and only files written here are replaced."""

import contextlib
import os
import uuid
from collections.abc import Mapping
from pathlib import Path

from derive.errors import InputError

BANNER = "# Written by `epiproof generate`. Do not edit: generating again replaces this file."
_RUNTIME = Path(__file__).parent / "runtime"
_INIT = '"""Numerical kernels, one module for each model."""\n'


def package_files(modules: Mapping[str, str]) -> dict[str, str]:
    """The text of every file, by its path within the package. What a module imports comes before it."""
    runtime = sorted(path.relative_to(_RUNTIME).as_posix() for path in _RUNTIME.rglob("*.py"))
    files = {f"_runtime/{name}": (_RUNTIME / name).read_text(encoding="utf-8") for name in runtime}
    files |= {"__init__.py": _INIT} | {f"{name}.py": source for name, source in modules.items()}
    return {path: f"{BANNER}\n{text}" for path, text in files.items()}


def check_folder(folder: Path, names: list[str]) -> None:
    """Refuse a folder in which modules of these names would replace, or be hidden by, something else."""
    try:
        paths = [folder / path for path in package_files(dict.fromkeys(names, ""))]
        for place in sorted({path.parent for path in paths}):
            if os.path.lexists(place) and not place.is_dir():
                raise InputError(f"{place} is not a folder. Give -o a folder, new or generated before.")
        foreign = [path for path in paths if os.path.lexists(path) and not _is_ours(path)]
        foreign += [folder / name for name in names if (folder / name / "__init__.py").exists()]
    except OSError as error:
        raise InputError(f"{error.filename or folder}: cannot be read: {error.strerror}.") from None
    if foreign:
        raise InputError(
            f"{foreign[0]} was not written by `epiproof generate`, so nothing was changed. "
            "Move it away, or give -o another folder."
        )


def write_package(folder: Path, modules: Mapping[str, str]) -> list[Path]:
    """Write the modules and their runtime, and return the files that changed. Other modules there are kept."""
    check_folder(folder, list(modules))
    files, drafts = package_files(modules), dict[Path, Path]()
    try:
        for name, text in files.items():
            path, content = folder / name, text.encode()
            if not path.exists() or path.read_bytes() != content:  # an untouched file keeps numba's cache valid
                path.parent.mkdir(parents=True, exist_ok=True)
                drafts[path] = path.with_name(f".{uuid.uuid4().hex}.tmp")
                with drafts[path].open("xb") as file:
                    file.write(content)
                    file.flush()
                    os.fsync(file.fileno())
        for path, draft in drafts.items():
            # Python trusts its bytecode if the source has the same size and, to the second, the same time.
            for bytecode in (path.parent / "__pycache__").glob(f"{path.stem}.*.pyc"):
                with contextlib.suppress(OSError):
                    bytecode.unlink()
            draft.replace(path)
        for path in sorted((folder / "_runtime").rglob("*.py")):  # what an earlier version's runtime had
            if path.relative_to(folder).as_posix() not in files and _is_ours(path):
                path.unlink()
    except OSError as error:
        raise InputError(f"{folder}: cannot be written: {error.strerror}.") from None
    finally:
        for draft in drafts.values():
            with contextlib.suppress(OSError):
                draft.unlink()
    return list(drafts)


def _is_ours(path: Path) -> bool:
    if path.is_symlink() or not path.is_file():
        return False
    with path.open("rb") as file:
        return file.readline(len(BANNER) + 2).rstrip() == BANNER.encode()
