"""The `epiproof` command. Exit status: 0 done, 1 a verdict differs from its `expect`, 2 bad input."""

import io
import sys
from typing import Any

import typer

from epiproof.commands.derive import derive
from epiproof.commands.generate import generate
from epiproof.commands.report import report
from epiproof.commands.simulate import simulate
from epiproof.commands.start import bundled, new
from epiproof.commands.suggest import suggest
from epiproof.commands.verify import verify

app = typer.Typer(no_args_is_help=True, add_completion=False, rich_markup_mode=None, pretty_exceptions_enable=False)
app.command()(derive)
app.command()(verify)
app.command()(generate)
app.command()(simulate)
app.command()(suggest)
app.command()(report)
app.command()(new)
app.command("list")(bundled)


@app.callback()
def _about() -> None:
    """Derive, generate and verify the mathematics of epidemic models.

    Example: epiproof verify sei_isolation
    """


def _help(args: list[str]) -> str | None:
    """That of `epiproof COMMAND --help`, without parsing: to parse a value, typer takes a fifth of a second."""
    if args[1:] != ["--help"]:
        return None
    group: Any = typer.main.get_command(app)
    if (command := group.commands.get(args[0])) is None:
        return None
    parent = group.context_class(group, info_name="epiproof")
    return command.get_help(command.context_class(command, info_name=args[0], parent=parent))


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # a terminal that cannot show Σ must not end the run
    if text := _help(sys.argv[1:]):
        print(text)
        return
    try:
        app(prog_name="epiproof")
    except Exception as error:
        from derive.errors import EpiproofError  # importing derive loads SymPy, which help has no need of

        if not isinstance(error, EpiproofError):
            raise
        print(error, file=sys.stderr)
        sys.exit(2)
