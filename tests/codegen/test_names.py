"""Users' names and words stay text in generated code."""

import inspect
import json
import subprocess
import sys

import numpy as np
import pytest

TITLE = 'Say """\nraise SystemExit\n""" \\N{x} \\ \x00 \u202e ends with "'
AWKWARD = f"""
name = "import os; ü"
title = {json.dumps(TITLE)}
source = "'''\\\\"
equations = '''
dS = (N - β*S*np - values*S) dt + select*S dB1
dE = (β*S*np - (lambda + values)*E) dt
dnp = (lambda*E - (exists + lambda_ + t1 + größe + values)*np) dt + p*np dB2
'''
[export]
R0 = "2*R0()"
lambda = "lambda"
simulate = "3"
np = "sqrt(np)"
Given = "covariance()[1, 1]"
len = "[[1, S], [max(S, E), abs(S - E)]]"
[values.'a "set"']
N = 2
β = 3
values = 0.5
lambda = 0.25
select = 0.1
exists = 0.1
lambda_ = 0.2
t1 = 0.3
"größe" = 0.4
p = 0.1
""".replace("\nβ =", '\n"β" =')


def test_names_that_python_or_the_module_own(kernels, compiled):
    module = kernels(AWKWARD)
    p, r0 = module.VALUES['a "set"'], 2 * 3 * 0.25 / (0.5 * 0.75 * 1.5)
    assert module.STATES == ("S", "E", "np")
    assert module.R0(p, compiled=compiled) == pytest.approx(r0)
    np.testing.assert_allclose(module.drift(module.endemic(p), p, compiled=compiled), 0, atol=1e-14)
    assert module.len_([1, 3, 4], p, compiled=compiled).tolist() == [[1, 1], [3, 2]]


def test_an_export_never_hides_a_kernel(kernels):
    module = kernels(AWKWARD)
    p = module.VALUES['a "set"']
    assert (module.R0_(p), module.lambda_(p), module.simulate_(p)) == (2 * module.R0(p), 0.25, 3)
    assert (module.np_([1, 1, 4], p), module.Given_(p)) == (2, module.covariance(p)[0, 0])
    assert module.simulate(p, [1, 1, 1], 0.1, 0.01, paths=2).final.shape == (2, 3)


def test_a_title_is_only_a_docstring(kernels):
    assert kernels(AWKWARD).__doc__.startswith(" ".join(TITLE.split()))


def test_the_module_passes_the_linter(kernels):
    pytest.importorskip("ruff")
    command = [sys.executable, "-m", "ruff", "check", "--isolated", "--no-cache", "--select", "F,E9"]
    done = subprocess.run([*command, inspect.getfile(kernels(AWKWARD))], capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stdout
