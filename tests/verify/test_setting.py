"""A claim is judged in one setting, built from the model, `at` and `given`, however it is worded."""

import json

import pytest
from support.claims import SIR, loaded, outcome, written
from typer.testing import CliRunner

from epiproof.cli import app

SIRS = "S' = -b*S*I/N + w*R; I' = b*S*I/N - g*I; R' = g*I - w*R; N = S + I + R"
MASS = "S' = -b*S*I + w*R; I' = b*S*I - g*I; R' = g*I - w*R"
SCHOOL = "values.school = { b = 4, g = 1, w = 2, S = 590, I = 10, R = 0 }"  # S* = 150, I* = 300, R* = 150
STRAINS = "S' = A - (b1*I1 + b2*I2 + m)*S; I1' = b1*S*I1 - k*I1; I2' = b2*S*I2 - k*I2"


@pytest.mark.parametrize("more", ["", " and R0() > 0", " and S0 > 0", " and I > 0"])
@pytest.mark.parametrize(
    ("says", "verdict"),
    [
        ("endemic(I) == 300", "proved"),
        ("endemic(S + I + R) == 600", "proved"),
        ("endemic(I) == 1/2", "refuted"),
        ("endemic_count() == 1", "proved"),
    ],
)
def test_the_size_of_a_value_set_reaches_every_derivation(says, verdict, more):
    assert outcome(says + more, model=loaded(SIRS, SCHOOL), at="school").verdict == verdict


@pytest.mark.parametrize("size", ["S + I + R == 40", "2*S + 2*I == 80 - 2*R", "S0 == 40", "R0() > 0 and S0 == 40"])
def test_a_size_in_given_overrides_that_of_the_value_set(size):
    assert outcome(f"endemic(I) == 20 | {size}", model=loaded(SIRS, SCHOOL), at="school").verdict == "proved"


@pytest.mark.parametrize("more", ["", " and S0 > 0"])
def test_a_true_conjunct_does_not_settle_an_open_size(more):
    assert outcome("R0() == b/g" + more, model=loaded(MASS)).verdict == "undecided"


def test_a_size_that_enters_through_a_hypothesis_alone_is_not_held_against_a_claim():
    assert "S0 = 1" in outcome("b > g | R0() > 1", model=loaded(MASS)).reason
    assert outcome("b < g | R0() > 1", model=loaded(MASS)).verdict == "refuted"


@pytest.mark.parametrize("given", ["S + I == 1/8", "S == 3*R", "S == 1/8"])
def test_an_equation_that_is_not_conserved_speaks_of_one_point(given):
    assert outcome(f"R0() == 2400 | {given}", model=loaded(MASS, SCHOOL), at="school").verdict == "proved"


def test_values_that_close_a_population_give_it_a_size():
    equations = "S' = n*(S + I) - b*S*I - m*S; I' = b*S*I - m*I"
    model = loaded(equations, "values.v = { n = 1, m = 1, b = 0.1, S = 39, I = 1 }")
    assert outcome("R0() == 4 and endemic(I) == 30", model=model, at="v").verdict == "proved"


@pytest.mark.parametrize(
    ("claim", "name", "where"),
    [
        ("abs(c) == c | -2 < c < 2", "c", lambda value: value < 0),
        ("sqrt(c^2) + c > 0 | c > -beta and R0() > 0", "c", lambda value: value <= 0),
        ("c > 0 | c == -3", "c", lambda value: value == -3),
        ("gamma > 0 | 0 <= gamma <= 1", "gamma", lambda value: value == 0),
        ("R0() < beta*Lambda/mu^2 | gamma == 2 or gamma == 0", "gamma", lambda value: value == 0),
        ("I > 0 | I >= 0", "I", lambda value: value == 0),
    ],
)
def test_a_range_in_given_widens_the_domain(claim, name, where):
    found = outcome(claim, model=loaded(SIR, "symbols = ['c']"))
    assert found.verdict == "refuted" and where(found.counterexample[name])


def test_the_equations_are_read_again_on_the_wider_domain():
    model = loaded("x' = -abs(k)*x")
    assert outcome("ddt(x) == -k*x", model=model).verdict == "proved"
    assert outcome("ddt(x) == -k*x | k > -1", model=model).verdict == "refuted"


def test_one_branch_widens_no_other():
    assert outcome("x > -1 | x > -1 or y > 2").verdict == "proved"
    assert outcome("x > 0 | x > -1 or y > 2").verdict == "refuted"


def test_a_zero_under_or_overrides_an_assumed_positivity():
    model = loaded("x' = -p*x", "assume = ['0 < p < 1']")
    assert outcome("p > 0 | p == 0 or p == 1/2", model=model).verdict == "refuted"


@pytest.mark.parametrize(
    ("says", "verdict"),
    [
        ("subs(R0(), b1, b2/3) == b2*A/(m*k)", "proved"),
        ("subs(R0(), b1, b2/3) < b2*A/(m*k)", "refuted"),
        ("subs(R0(), b2, 2*b1) == R0()", "refuted"),
        ("subs(R0(), b1, 0) == b2*A/(m*k)", "proved"),
        ("subs(R0(), b1, 2*b1) == 2*R0()", "proved"),
    ],
)
def test_subs_does_not_keep_what_an_assumption_simplified(says, verdict):
    assert outcome(says, model=loaded(STRAINS, "assume = ['b1 > b2']")).verdict == verdict


def test_subs_needs_no_sign_where_none_was_used():
    assert outcome("subs(ddt(S), S, I - 1) == Lambda - (beta*I + mu)*(I - 1)", model=loaded(SIR)).verdict == "proved"
    assert outcome("subs(abs(S), S, I - 1) == I - 1", model=loaded(SIR)).verdict == "undecided"


@pytest.mark.parametrize(
    ("claim", "verdict"),
    [
        ("[x, 1] != [x, 2]", "proved"),
        ("[[x, 1], [y, 1]] != 1", "refuted"),
        ("x != 2 | [x, y] != [2, 2]", "refuted"),
        ("(x - 2)^2 + (y - 2)^2 > 0 | [x, y] != [2, 2]", "proved"),
    ],
)
def test_matrices_differ_if_one_entry_does(claim, verdict):
    assert outcome(claim).verdict == verdict


TINY = "(log(1 + 1e-12) - 1e-13)"  # 9e-13, less 5e-25


@pytest.mark.parametrize(
    "says",
    [
        f"min({TINY}, 0) == 0",
        f"sign({TINY}) == 1",
        f"abs({TINY}) > 0",
        f"sqrt({TINY}^2) == {TINY}",
        f"piecewise(1, {TINY} > 0, 2) == 1",
        f"x*{TINY} > 0",
        "subs(max(log(1 + x), 1e-13), x, 1e-12) > 1e-13",
        "sign(log(1 + exp(-60)) - exp(-61)) == 1",
    ],
)
def test_numbers_are_ordered_rigorously(says):
    assert outcome(says).verdict == "proved"


def test_an_exact_tie_between_algebraic_numbers_is_seen():
    cubic = "root([1, 0, -3, 1], 2)"
    assert outcome(f"{cubic}^3 + 1 > 3*{cubic}").verdict == "refuted"
    assert outcome("sign((1 + sqrt(2))^2 - 3 - 2*sqrt(2)) == 0").verdict == "proved"


def test_what_was_assumed_is_shown(tmp_path):
    claims = "".join(f'[[claim]]\nat = "school"\nsays = "{says}"\n' for says in ("R0() == 4", "ddt(S + I + R) == 0"))
    path = str(written(tmp_path, f"{SCHOOL}\n{claims}", SIRS))
    threshold, plain = json.loads(CliRunner().invoke(app, ["verify", path, "--json"]).stdout)["claims"]
    assert plain["assumed"] == []
    for words in ("infected classes are I", "new infections are", "S0 = 600"):
        assert any(words in line for line in threshold["assumed"])
    assert "Assumed: The infected classes are I." in CliRunner().invoke(app, ["verify", path]).stdout


@pytest.mark.parametrize(
    "says",
    [
        "subs(integral(a*exp(-a*x), x), a, 0) == 1",
        "disease_free(integral(I*exp(-I*x), x)) == 1",
        "subs(diff(max(x, 0), x), x, 0) == 1",
        "subs(disease_free(I^a), a, 0) == 0",
    ],
)
def test_what_was_simplified_for_a_positive_name_is_not_used_at_zero(says):
    found = outcome(says, model=loaded("S' = A - b*S*I - m*S; I' = b*S*I - g*I", "symbols = ['a', 'x']"))
    assert found.verdict == "undecided" and "may jump" in found.reason


def test_paths_start_where_the_hypotheses_hold():
    model = loaded("I' = I*(I - a)*(1 - I)", "values.v = { a = 0.3, I = 0.5 }")
    assert outcome("time_average(I) > 0.9 | I > a", model=model, at="v").verdict == "supported"
    found = outcome("time_average(I) > 0.9 | I < a", model=model, at="v")
    assert found.verdict == "undecided" and "initial states" in found.reason


def test_noise_that_takes_a_path_away_at_last():
    model = loaded("dI = (2*I - 3*I^2) dt + s dB1", "values.v = { s = 0.05, I = 0.5 }")
    found = outcome("time_average(I) > 0.5", model=model, at="v")
    assert found.verdict == "undecided" and "may not exist" in found.reason
