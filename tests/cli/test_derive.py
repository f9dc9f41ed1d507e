import json
import subprocess
import sys

import numpy as np
import pytest
from support.corpus import corpus
from support.thresholds import model_of, same
from typer.testing import CliRunner

import derive
from epiproof.cli import app

SIR = "dS = (m - b*S*I - m*S) dt + S/10 dB1; dI = (b*S*I - (g + m)*I) dt + I/10 dB2"
VALUES = "[values.v]\nb = 3\ng = 0.5\nm = 0.5"
CLOSED = "S' = -b*S*I/N; I' = b*S*I/N - g*I; R' = g*I"


def run(folder, *options):
    return CliRunner().invoke(app, ["derive", str(folder / "model.toml"), *options], catch_exceptions=False).stdout


def test_the_whole_document(tmp_path):
    model = model_of(tmp_path, SIR, VALUES)
    found = json.loads(run(tmp_path, "--at", "v", "--json"))
    assert (found["format"], found["states"], found["infected"], found["conditions"]) == (1, ["S", "I"], ["I"], [])
    assert (found["new_infections"], found["disease_free"]) == ({"I": "I*S*b"}, {"S": "1", "I": "0"})
    assert (found["F"], found["V"], found["R0"]) == ([["b"]], [["g + m"]], "b/(g + m)")
    assert same(derive.evaluate(model, found["endemic"]["state"]["I"]), "m/(g + m) - m/b", model)
    assert found["endemic"]["conditions"] == ["b > g + m"]
    assert found["unavailable"] == found["at"]["unavailable"] == {}
    at = found["at"]
    assert (at["R0"], at["bifurcation"]["direction"], at["elasticities"]["R0"]["g"]) == (3, "forward", -0.5)
    assert [(point["state"], point["stable"]) for point in at["endemic"]] == [({"S": 1 / 3, "I": 1 / 3}, True)]
    np.testing.assert_allclose(at["covariance"], [[1 / 1350, -1 / 1800], [-1 / 1800, 17 / 10800]], rtol=1e-14)
    np.testing.assert_allclose(np.sum(list(at["covariance_shares"].values()), axis=0), at["covariance"], rtol=1e-14)


def test_piped_text_is_plain_and_has_the_formulas(tmp_path):
    model_of(tmp_path, SIR, VALUES, title="[bold]SIR\x1b[31m")
    text = run(tmp_path, "--at", "v")
    assert "\x1b" not in text
    for line in ("[bold]SIR", "R0 = b/(g + m)", "R0 = 3", "if b > g + m", "it is forward", "0.000740741"):
        assert line in text


def test_only_derives_what_it_names():
    options = ["derive", "sei_isolation", "--at", "test1_linear", "--only", "log_covariance", "--json"]
    found = json.loads(CliRunner().invoke(app, options).stdout)
    assert not {"R0", "endemic", "covariance"} & {*found, *found["at"]}
    assert found["at"]["log_covariance"][0][0] == pytest.approx(1.67988e-4, rel=1e-5)
    assert found["at"]["log_covariance"][1][2] == pytest.approx(4.88965e-4, rel=1e-5)


def test_below_the_threshold_there_is_no_covariance(tmp_path):
    model_of(tmp_path, SIR, VALUES)
    at = json.loads(run(tmp_path, "--at", "v", "--set", "b=1/2", "--only", "R0,endemic,covariance", "--json"))["at"]
    assert (at["R0"], at["endemic"], at["covariance"]) == (0.5, [], None)
    assert "no endemic equilibrium" in at["absent"]["covariance"]


def test_some_values_go_into_the_formulas(tmp_path):
    model_of(tmp_path, SIR)
    found = json.loads(run(tmp_path, "--set", "g=0", "--only", "R0", "--json"))
    assert (found["R0"], found["fixed"], "at" in found) == ("b/m", {"g": "0"}, False)


@pytest.mark.parametrize(
    ("options", "formula", "number"),
    [
        ([], "S0*b/(N*g)", 3),
        (["--set", "S0=50"], "S0*b/(N*g)", 1.5),
        (["--disease-free", "S=N", "--infected", "I"], "b/g", 3),
    ],
)
def test_the_size_of_a_closed_population(tmp_path, options, formula, number):
    model_of(tmp_path, CLOSED, "[values.v]\nb = 3\ng = 1\nN = 100\nS = 99\nI = 1")
    found = json.loads(run(tmp_path, "--at", "v", "--only", "R0", "--json", *options))
    assert (found["R0"], found["at"]["R0"]) == (formula, number)


def test_a_part_that_fails_says_why_and_the_others_come(tmp_path):
    model_of(tmp_path, "S' = m - b*S*I - m*S; I' = e + b*S*I - (g + m)*I", VALUES + "\ne = 0.1")
    found = json.loads(run(tmp_path, "--at", "v", "--only", "R0,equilibria", "--json"))
    assert (found["R0"], found["at"]["R0"]) == (None, None)
    assert "imported" in found["unavailable"]["R0"]
    assert [point["stable"] for point in found["at"]["endemic"]] == [True]


def test_a_part_that_runs_out_of_time_says_so():
    options = ["derive", "seiqr_vaccination", "--only", "endemic", "--timeout", "1e-6", "--json"]
    assert "did not finish" in json.loads(CliRunner().invoke(app, options).stdout)["unavailable"]["endemic"]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--at", "w"], "no value set `w`"),
        (["--only", "r0"], "Did you mean `R0`"),
        (["--only", "equilibria"], "--at"),
        (["--set", "b"], "NAME=VALUE"),
        (["--set", "b=g"], "a value is a number"),
        (["--at", "v", "--set", "bb=1"], "not a parameter"),
        (["--at", "v", "--set", "b=-1"], "cannot be -1"),
        (["--at", "few"], "no value for g, m"),
        (["--infected", "J"], "not a state"),
        (["--infected", "I,"], "a name is missing"),
        (["--infected", "S"], "Check the infected classes"),
        (["--disease-free", "S=2"], "not at rest"),
        (["--timeout", "0"], "positive"),
    ],
)
def test_bad_input_is_an_error_that_names_the_fix(tmp_path, options, message):
    model_of(tmp_path, SIR, VALUES + "\n[values.few]\nb = 1")
    with pytest.raises(derive.InputError, match=message):
        run(tmp_path, *options)


def test_bad_input_exits_with_2_and_no_traceback():
    command = [sys.executable, "-m", "epiproof", "derive", "sei_isolation", "--at", "test3", "--json"]
    done = subprocess.run(command, capture_output=True, text=True, timeout=120)
    assert (done.returncode, done.stdout) == (2, "")
    assert "test3" in done.stderr and "Traceback" not in done.stderr


@pytest.mark.parametrize("place", range(14))
def test_published_models_from_their_equations_alone(tmp_path, place):
    entry = json.loads((corpus() / "models.json").read_text(encoding="utf-8"))[place]
    model_of(
        tmp_path, ";".join(f"{x}' = {rate}" for x, rate in entry["equations"].items()), real=entry.get("signed", [])
    )
    stated = {} if entry["disease_free_unique"] else entry["disease_free"]
    noise = {name for row in entry.get("noise", {}).values() for name in row.values()}
    options = [f"--disease-free={x}={value}" for x, value in stated.items()]
    options += [f"--set={name}={value}" for name, value in entry["parameters"].items() if name not in noise]
    at = json.loads(run(tmp_path, *options, "--only", "R0,equilibria", "--timeout", "100", "--json"))["at"]
    assert at["R0"] == pytest.approx(entry["R0_value"], rel=1e-12)
    assert [point["state"] | {"stable": point["stable"]} for point in at["endemic"]] == [
        pytest.approx(point, rel=1e-8) for point in entry["endemic"]
    ]


def test_initial_states_that_miss_an_assumed_total_get_a_note(tmp_path):
    model_of(tmp_path, CLOSED, "[values.v]\nb = 2\ng = 1\nN = 10\nS = 9\nI = 1\nR = 0", assume=["S + I + R == N"])
    assert "break the assumption" not in run(tmp_path, "--at", "v", "--only", "R0")
    assert "initial states break the assumption" in run(tmp_path, "--at", "v", "--only", "R0", "--set", "N=20")


def test_a_conserved_total_is_given_as_the_reason_for_no_covariance(tmp_path):
    model_of(tmp_path, "S -> I : b*S*I dt + S*I dB1; I -> S : g*I", "[values.v]\nb = 2\ng = 1\nS = 9\nI = 1")
    found = json.loads(run(tmp_path, "--at", "v", "--only", "covariance", "--json"))
    assert all("conserves I + S" in part["unavailable"]["covariance"] for part in (found, found["at"]))
