"""A report's files."""

import re
from contextlib import suppress
from pathlib import Path

from derive.errors import InputError
from epiproof.report.document import Document
from epiproof.report.html import to_html
from epiproof.report.latex import BANNER, to_latex_files
from epiproof.saving import check_target, save

FORMS = {".html": "svg", ".tex": "pdf"}  # of the figures, by the report's suffix


def check(path: Path, source: Path) -> None:
    """Refuse before the work what would fail after it, and a name that is that of the user's own manuscript."""
    check_target(path, source, tuple(FORMS))
    with suppress(OSError):
        old = path.read_bytes() if path.suffix.lower() == ".tex" else b""
        if b"\\documentclass" in old and not old.startswith(BANNER.encode()):
            raise InputError(f"-o {path}: this is a LaTeX document that epiproof did not write. Choose another name.")


def write(document: Document, path: Path) -> None:
    """A LaTeX file is written last, so that it never names a figure that is not there."""
    if FORMS[path.suffix.lower()] == "svg":
        content = to_html(document)
    else:
        content, images = to_latex_files(document, (folder := figure_folder(path)).name)
        for name, image in images.items():
            try:
                folder.mkdir(exist_ok=True)
            except OSError as error:
                raise InputError(f"{folder}: the figures cannot be written there: {error.strerror}.") from None
            save(folder / name, image)
    save(path, content.encode(errors="replace"))


def figure_folder(path: Path) -> Path:
    """Its name is safe in LaTeX, and differs for reports whose names do."""
    return path.with_name(re.sub(r"[^A-Za-z0-9_-]", lambda found: f"+{ord(found[0]):x}", path.stem) + "-figures")
