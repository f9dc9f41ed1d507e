"""`epiproof verify`: what it prints, its exit status, its limit on time, and Ctrl-C."""

import json
import os
import signal
import subprocess
import sys
import time
from fractions import Fraction
from pathlib import Path

import pytest
from support.claims import written
from typer.testing import CliRunner

from derive.errors import InputError
from epiproof.cli import app

COMMAND = [sys.executable, "-c", "from epiproof.cli import main; main()", "verify"]
CLAIMS = """
[[claim]]
id = "r0"
says = "R0() == beta*Lambda/(mu*(gamma + mu))"

[[claim]]
id = "[bold]slip"
where = "eq. (4)"
says = "ddt(S + I) == Lambda - mu*(S + I) + gamma*I"
"""
# Inverting this matrix takes far longer than any limit used here.
ENDLESS = '[[claim]]\nid = "endless"\nsays = "det(inv(inv(inv(inv(M))))) == det(M)"\n'
MATRIX = [[f"S^{i + 1} + I^{j + 1}*beta + {i * j}*mu^{i + j}" for j in range(16)] for i in range(16)]
DEFINED = f'[define]\nM = "{str(MATRIX).replace(chr(39), "")}"\n'


def invoke(*options):
    return CliRunner().invoke(app, ["verify", *map(str, options)], catch_exceptions=False)


def test_json_holds_every_claim_in_order(tmp_path):
    path = written(tmp_path, CLAIMS + 'expect = "refuted"')
    result = invoke(path, "--json")
    document = json.loads(result.stdout)
    assert (result.exit_code, document["format"]) == (0, 1)
    proved, refuted = document["claims"]
    assert proved.keys() >= {"file", "id", "verdict", "expect", "method", "counterexample", "seconds"}
    assert [proved[key] for key in ("file", "id", "verdict", "expect")] == [str(path), "r0", "proved", "proved"]
    assert proved["counterexample"] is None and proved["seconds"] >= 0
    assert (refuted["verdict"], refuted["expect"]) == ("refuted", "refuted")
    assert refuted["counterexample"].keys() == {"S", "I", "Lambda", "beta", "gamma", "mu"}
    assert all(isinstance(value, str) and Fraction(value) > 0 for value in refuted["counterexample"].values())


def test_a_surprise_comes_first_and_sets_the_exit_status(tmp_path):
    result = invoke(written(tmp_path, CLAIMS))
    lines = result.stdout.splitlines()
    assert result.exit_code == 1 and "\x1b" not in result.stdout
    assert lines[0].split() == ["refuted", "[bold]slip", "eq.", "(4)", "(expected:", "proved)"]
    assert "right - left = 2*I*gamma" in result.stdout and "change the sign of `gamma*I`" in result.stdout
    assert lines[-1] == "2 claims: 1 proved, 1 refuted. 1 not as expected."


def test_one_claim_can_be_picked(tmp_path):
    result = invoke(written(tmp_path, CLAIMS), "--claim", "r0")
    assert result.exit_code == 0 and result.stdout.splitlines()[-1] == "1 claim: 1 proved. All as expected."


def test_a_file_without_claims_says_how_to_add_one(tmp_path):
    result = invoke(written(tmp_path, ""))
    assert result.exit_code == 0 and "[[claim]]" in result.stdout


@pytest.mark.parametrize(("options", "words"), [(["--claim", "r00"], "r0"), (["--timeout", "0"], "positive number")])
def test_bad_options_are_refused(tmp_path, options, words):
    with pytest.raises(InputError, match=words):
        invoke(written(tmp_path, CLAIMS), *options)


def test_bad_input_exits_with_2_and_no_traceback(tmp_path):
    path = written(tmp_path, '[[claim]]\nsays = "S + I"')
    done = subprocess.run([*COMMAND, path, "--json"], capture_output=True, text=True, timeout=300)
    assert (done.returncode, done.stdout) == (2, "")
    assert "paper.toml:6:9" in done.stderr and "Traceback" not in done.stderr


def test_a_claim_that_hits_the_limit_is_undecided_and_the_rest_go_on(tmp_path):
    path = written(tmp_path, DEFINED + ENDLESS + '[[claim]]\nsays = "S == S"')
    result = invoke(path, "--timeout", "2", "--json")
    slow, quick = json.loads(result.stdout)["claims"]
    assert (result.exit_code, slow["verdict"], slow["method"], quick["verdict"]) == (1, "undecided", "limit", "proved")
    assert "did not finish in 2 s" in slow["reason"]


@pytest.mark.skipif(sys.platform != "linux", reason="it finds the workers through /proc")
def test_ctrl_c_leaves_no_process(tmp_path):
    path = written(tmp_path, DEFINED + ENDLESS)

    def children(pid):
        return [
            child for task in Path(f"/proc/{pid}/task").iterdir() for child in (task / "children").read_text().split()
        ]

    def interruptible():  # a shell starts its background jobs with SIGINT ignored
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen([*COMMAND, path], preexec_fn=interruptible, **pipes) as parent:
        while not (workers := children(parent.pid)):
            assert parent.poll() is None
            time.sleep(0.05)
        time.sleep(1)
        os.kill(parent.pid, signal.SIGINT)
        _, errors = parent.communicate(timeout=60)
    assert parent.returncode == 130 and "Traceback" not in errors
    assert not any(Path(f"/proc/{pid}").exists() for pid in workers)
