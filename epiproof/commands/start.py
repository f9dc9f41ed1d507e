"""`epiproof list` and `epiproof new`: where a new user starts."""

from pathlib import Path
from typing import Annotated

import typer

STARTER = Path(__file__).parent / "starter.toml"


def bundled(json: Annotated[bool, typer.Option("--json", help="Write one JSON document.")] = False) -> None:
    """List the bundled models, whose names stand for a FILE.

    Example: epiproof list
    """
    import tomllib

    from derive.model.files import bundled_names, load
    from epiproof.output import console, emit_json
    from verify.claims import BUNDLED

    records = []
    for name in bundled_names():
        model = load(name)
        claims = len(tomllib.loads((BUNDLED / f"{name}.toml").read_text(encoding="utf-8"))["claim"])
        states, sets = [state.name for state in model.states], list(model.values)
        if json:
            about = {"title": model.title, "source": model.source}
            records.append({"name": name, **about, "states": states, "values": sets, "claims": claims})
        else:
            console.print(f"{name:<20}{model.title}", style="bold")
            console.print(f"{'':<20}states {', '.join(states)}; values {', '.join(sets)}; {claims} claims")
    if json:
        emit_json({"format": 1, "models": records})


def new(
    file: Annotated[
        Path | None, typer.Argument(metavar="[FILE]", help="A file that is not there yet. Without one, it is printed.")
    ] = None,
) -> None:
    """Write a commented starter file, which runs as it is.

    Example: epiproof new paper.toml
    """
    import shlex

    from derive.errors import InputError
    from epiproof.output import console

    text = STARTER.read_text(encoding="utf-8")
    if file is None:
        print(text, end="")
        return
    try:
        file = file if file.suffix or file.is_dir() else file.with_name(f"{file.name}.toml")
        with file.open("x", encoding="utf-8") as target:
            target.write(text)
    except FileExistsError:
        raise InputError(f"{file} is there already, and was left as it is. Choose another name.") from None
    except OSError as error:
        raise InputError(f"{file}: cannot be written: {error.strerror}.") from None
    name = shlex.quote(str(file))
    console.print(f"Wrote {file}. Next:\n\n  epiproof verify {name}\n  epiproof report {name} -o report.html")
