"""Finding and reading a model's file."""

from os import PathLike
from pathlib import Path

from derive.errors import InputError, nearest
from derive.model.assemble import assemble
from derive.model.document import Table, read_document
from derive.model.draft import Draft, read_draft
from derive.model.equations import read_equations
from derive.model.model import Model
from derive.model.text import Source, Text

BUNDLED = Path(__file__).parent.parent / "models"


def bundled_names() -> list[str]:
    return sorted(path.stem for path in BUNDLED.glob("*.toml"))


def load(file: str | PathLike[str]) -> Model:
    """The model in a file, or the bundled model of that name."""
    return assemble(read_file(locate(file))[0])


def parse(text: str, *, name: str = "model") -> Model:
    """The model of a block of equations."""
    return assemble(Draft(name, read_equations(Text.of(text, "<equations>"))))


def locate(file: str | PathLike[str], *, folder: Path = Path(), bundled: Path = BUNDLED) -> Path:
    """The path that a bundled name, or a path relative to `folder`, stands for."""
    if isinstance(file, str) and file in bundled_names():
        return bundled / f"{file}.toml"
    path = folder / file
    if not path.exists():
        names = bundled_names()
        fix = nearest(str(file), names) or f"Give a path, or one of {', '.join(names)}."
        raise InputError(f"{path}: there is no such file or bundled model. {fix}")
    return path


def read_file(path: Path, within: tuple[Path, ...] = ()) -> tuple[Draft, Table | None]:
    """The draft of a file's model, and, for a TOML file, its table, which may hold claims too."""
    table = read_document(_source(path))
    base, other = None, table.text("model")
    if other is not None:
        try:
            base_path = locate(other.value, folder=path.parent)
        except InputError as error:
            raise other.error(str(error)) from None
        within = (*within, path.resolve())
        if base_path.resolve() in within:
            raise other.error("this file takes its model from itself.", "Name the file that holds the equations.")
        base = read_file(base_path, within)[0]
    return read_draft(table, path.stem, base), table


def _source(path: Path) -> Source:
    try:
        return Source(str(path), path.read_text(encoding="utf-8-sig"))
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}.") from None
    except UnicodeDecodeError:
        raise InputError(f"{path}: this is not UTF-8 text. Save it as UTF-8.") from None
