import subprocess
import sys

import pytest

HOSTILE = '<script>alert(1)</script> 100% \\input{x} """ $x$ ^^5cend & #1 Müller ≤ 疫'
ABOVE = " + ".join(f"{n}*beta^{n}*sigma" for n in range(1, 7))
BELOW = " + ".join(f"{n}*mu*I^{n}" for n in range(1, 14))
PAPER = f"""
title = '''T {HOSTILE}'''
source = '''S {HOSTILE}'''
equations = "dI = (beta*I*(1 - I) - k*I) dt + sigma*I dB1"
[define]
k = "gamma + mu"
[export]
Rs = "beta/(k + sigma^2/2)"
[values.'V {HOSTILE}']
beta = 2
gamma = 0.5
mu = 0.5
sigma = 0.1
I = 0.1

[[claim]]
id = "threshold"
says = "R0() == beta/k"
[[claim]]
id = '''I {HOSTILE}'''
where = '''W {HOSTILE}'''
note = '''N {HOSTILE}'''
says = "L(log(I)) == beta*(1 - I) - k"
correction = "L(log(I)) == beta*(1 - I) - k - sigma^2/2"
[[claim]]
id = "grave"
says = "Rs > R0()"
expect = "refuted"
impact = "theorem"
[[claim]]
id = "empty"
says = "beta > 1"
given = ["k < gamma"]
expect = "vacuous"
[[claim]]
id = "long"
says = "({ABOVE})/({BELOW}) > 0"
[[unchecked]]
id = "global"
note = '''U {HOSTILE}'''
"""


@pytest.fixture(scope="session")
def command():
    def run(*args, cwd):
        line = [sys.executable, "-m", "epiproof", *args]
        return subprocess.run(line, cwd=cwd, capture_output=True, text=True, timeout=600)

    return run


@pytest.fixture(scope="session")
def hostile():
    return HOSTILE


@pytest.fixture(scope="session")
def written(tmp_path_factory, command):
    """The folder with both reports of a file whose every text is hostile, and how the command ended."""
    folder = tmp_path_factory.mktemp("report")
    (folder / "paper.toml").write_text(PAPER, encoding="utf-8")
    (folder / "x.tex").write_text("WASREAD")
    return folder, command("report", "paper.toml", "-o", "out.html", "-o", "my out.tex", cwd=folder)
