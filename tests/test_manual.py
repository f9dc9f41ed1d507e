"""Every example in the README and the manual runs, page by page, in an empty folder."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^```(\w*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)


def blocks(page):
    return BLOCK.findall(page.read_text(encoding="utf-8"))


def run(command, folder, source):
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    environment = {**os.environ, "PATH": path, "MPLBACKEND": "Agg"}
    done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True, timeout=900)
    assert done.returncode == 0, f"{source}\n{done.stdout}\n{done.stderr}"
    return done.stdout


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page)], ids=lambda page: page.name)
def test_examples_run(page, tmp_path):
    program, printed = [], ""
    for language, code in blocks(page):
        assert language in ("toml", "sh", "python", "text", "json"), f"a block is marked {language!r}"
        if named := re.match(r"# (\w+\.(?:toml|py|txt))\n", code):
            (tmp_path / named[1]).write_text(code, encoding="utf-8")
        elif language == "sh":
            printed += run(["bash", "-euc", code], tmp_path, code)
        elif language == "python":
            program.append(code)
        else:
            assert language != "toml", f"this example has no file name, so nothing runs it:\n{code}"
        if language == "text" and code.startswith("refuted"):  # output that is shown must be what is printed
            assert all(line in printed for line in code.splitlines()), printed
    if program:
        (tmp_path / "examples.py").write_text("\n".join(program), encoding="utf-8")
        run([sys.executable, "examples.py"], tmp_path, "\n".join(program))


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    prose = re.sub(r"`[^`]*`", "", BLOCK.sub("", page.read_text(encoding="utf-8")))
    for target, anchor in re.findall(r"(?<!\\)\]\((?!https?:)([^)#]*)#?([^)]*)\)", prose):
        other = page.parent / target if target else page
        assert other.exists(), target
        if anchor:
            titles = re.findall(r"^#+ (.*)", other.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", title).lower().replace(" ", "-") for title in titles]
