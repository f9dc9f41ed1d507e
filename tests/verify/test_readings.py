"""A claim that another usual reading makes true is not refuted, and the key that the reason names settles it."""

import re

import pytest
from support.claims import loaded, outcome

MOSQUITO = "H' = a*(1 - H)*M - g*H; M' = c*(1 - M)*H - m*M"
NEWBORN = "S' = m - q*m*I - b*S*I - m*S; I' = b*S*I - (g + m*(1 - q))*I"
WATER = "S' = A - (b*I + c*W + m)*S; I' = (b*I + c*W)*S - k*I; W' = s*I - d*W"
RELAPSE = "S' = A - b*S*I - m*S; I' = b*S*I - (m + g)*I + r*R; R' = g*I - (m + r)*R"
SIR = "S' = -b*S*I/N; I' = b*S*I/N - g*I; R' = g*I; N = S + I + R"
OU = "dX = (A - k*exp(z)*X) dt; dz = -h*z dt + s dB1"


def stated(advice):
    """The table that a reason proposes, as TOML."""
    table, entries = re.search(r"(\[\w+\]): (.*)\.$", advice).groups()
    return "\n".join([table, *(re.sub(r'= ([^"]*)$', r'= "\1"', entry) for entry in entries.split("; "))])


@pytest.mark.parametrize(
    ("equations", "rest", "ours", "theirs", "words"),
    [
        (MOSQUITO, "", "sqrt(a*c/(g*m))", "a*c/(g*m)", "R0()^2"),
        (NEWBORN, "assume = ['q < 1']", "b/(g + m - m*q)", "(b + q*m)/(g + m)", "another usual split"),
        (WATER, "", "A*(b + c*s/d)/(m*k)", "(A*b/(m*k) + sqrt((A*b/(m*k))^2 + 4*A*c*s/(m*k*d)))/2", "split"),
        (RELAPSE, "", "A*b*(m + r)/(m^2*(m + r + g))", "(A*b/m + r*g/(m + r))/(m + g)", "another usual split"),
    ],
)
def test_another_split(equations, rest, ours, theirs, words):
    model = loaded(equations, rest)
    assert outcome(f"R0() == {ours}", model=model).verdict == "proved"
    assert outcome(f"R0() == 2*{theirs}", model=model).verdict == "refuted"
    found = outcome(f"R0() == {theirs}", model=model)
    assert found.verdict == "undecided" and words in found.reason
    settled = loaded(equations, f"{rest}\n{stated(found.details[0])}")
    assert outcome(f"R0() == {theirs}", model=settled).verdict == "proved"
    assert outcome(f"R0() == {ours}", model=settled).verdict == "refuted"


def test_progression_is_never_a_new_infection():
    model = loaded("S' = A - b*S*I - m*S; E' = b*S*I - (m + k)*E; I' = k*E - g*I")
    assert outcome("R0() == sqrt(A*b*k/(m*g*(m + k)))", model=model).verdict == "refuted"


def test_stratonovich_noise():
    model = loaded("dI = (b*(1 - I)*I - g*I) dt + s*I dB1", "calculus = 'stratonovich'")
    found = outcome("R0() == b/g", model=model)
    assert found.verdict == "undecided" and "calculus" in found.details[0]
    assert outcome("R0() == b/g | s == 0", model=model).verdict == "proved"
    assert outcome("R0() == 2*b/g", model=model).verdict == "refuted"
    assert outcome("L(I) == b*(1 - I)*I - g*I | R0() > 0", model=model).verdict == "refuted"


@pytest.mark.parametrize(("says", "verdict"), [("R0() < 1", "proved"), ("growth_rate() < 0", "supported")])
def test_the_immune_may_stay_immune(says, verdict):
    values = "values.v = { b = 4, g = 1, S = 199, I = 1, R = 800 }"
    assert outcome("R0() == 4", model=loaded(SIR, values), at="v").verdict == "proved"
    assert outcome("R0() == 3", model=loaded(SIR, values), at="v").verdict == "refuted"
    found = outcome(says, model=loaded(SIR, values), at="v")
    assert found.verdict == "undecided"
    assert outcome(says, model=loaded(SIR, f"{values}\n{stated(found.details[0])}"), at="v").verdict == verdict


def test_immunity_that_wanes_is_no_other_reading():
    equations = "S' = -b*S*I/N + R; I' = b*S*I/N - g*I; R' = g*I - R; N = S + I + R"
    model = loaded(equations, "values.v = { b = 4, g = 1, S = 199, I = 1, R = 800 }")
    assert outcome("R0() < 1", model=model, at="v").verdict == "refuted"


@pytest.mark.parametrize("tie", ["T == S + I", "T - S == I"])
@pytest.mark.parametrize(
    ("says", "verdict"),
    [
        ("ddt(T) == 0", "undecided"),
        ("ddt(T) == A - m*T", "undecided"),
        ("endemic(T) == A/m", "undecided"),
        ("ddt(S + I) == A - m*T", "proved"),
        ("ddt(T) == 1", "refuted"),
    ],
)
def test_a_symbol_that_is_tied_to_the_states(tie, says, verdict):
    found = outcome(f"{says} | {tie}", model=loaded("S' = A - b*S*I - m*S; I' = b*S*I - m*I", "symbols = ['T']"))
    assert found.verdict == verdict
    assert verdict != "undecided" or "[define]" in found.details[0]


def test_a_parameter_that_is_tied_to_a_total():
    model = loaded("S' = A - b*S*I/N - m*S; I' = b*S*I/N - k*I")
    assert "N moves with the states" in outcome("R0() == b/k | N == S + I", model=model).reason
    assert outcome("R0() == b*A/(m*k*N) | N == S + I", model=model).verdict == "proved"
    assert outcome("R0() == b/k", model=model).verdict == "refuted"


@pytest.mark.parametrize(
    ("claim", "verdict"),
    [
        ("abs(z) == z", "undecided"),
        ("ddt(X) < A - k*X", "undecided"),
        ("X > 0 | z < 0", "undecided"),
        ("L(z^2) <= s^2", "proved"),
        ("L(log(z)) == -h - s^2/(2*z^2)", "proved"),
        ("exp(z) > 1 | z > 0", "proved"),
        ("z > 1", "refuted"),
    ],
)
def test_a_state_that_its_own_noise_takes_below_zero(claim, verdict):
    found = outcome(claim, model=loaded(OU))
    assert found.verdict == verdict
    assert verdict != "undecided" or "`real`" in found.details[0]


def test_a_class_that_shares_the_noise_of_infection_stays_positive_and_says_so():
    equations = "dS = (A - b*S*I - S) dt - s*S*I dB1; dE = (b*S*I - k*E) dt + s*S*I dB1; dI = (k*E - I) dt"
    found = outcome("L(S + E) < A", model=loaded(equations))
    assert found.verdict == "proved" and "E is positive" in found.assumed[0]


OPEN = "S' = A - b*S*I - m*S; I' = b*S*I - (g + m)*I"
SIS = "S' = -b*S*I + g*I; I' = b*S*I - g*I"


@pytest.mark.parametrize(
    "claim",
    [
        "ddt(N) == 0 | N == S + I and N == 2",
        "ddt(u) == 0 | u == N and N == S + I",
        "ddt(u) == ddt(S)/N - S*ddt(N)/N^2 | u == S/N and N == S + I",
        "ddt(u) == ddt(I)/I | exp(u) == I",
        "ddt(N) == 0 | N^2 == S + I",
    ],
)
def test_ties_through_values_other_names_and_functions(claim):
    found = outcome(claim, model=loaded(OPEN, "symbols = ['N', 'u']"))
    assert found.verdict == "undecided" and "[define]" in found.reason + "".join(found.details)


def test_a_total_that_only_the_drift_conserves():
    model = loaded("dS = (-b*S*I + g*I) dt + s*S dB1; dI = (b*S*I - g*I) dt", "symbols = ['N']")
    assert outcome("ddt(N) == 0 | N == S + I", model=model).verdict == "proved"
    assert outcome("L(N^2) == 0 | N == S + I", model=model).verdict == "undecided"
    assert outcome("noise(N, B1) == s*S | N == S + I", model=model).verdict == "undecided"


def test_a_counterexample_lies_in_the_closed_population():
    model = loaded(SIS, "values.v = { b = 2, g = 1, S = 0.9, I = 0.1 }")
    assert outcome("L(log(I)) <= g*(R0() - 1)", model=model, at="v").verdict == "undecided"
    assert outcome("L(log(I)) <= g*(R0() - 1) | S + I == 1", model=model, at="v").verdict == "proved"
    assert outcome("L(log(I)) >= g*(R0() - 1)", model=model, at="v").verdict == "refuted"


def test_a_parameter_that_may_be_the_size():
    model = loaded(SIS.replace("S*I", "S*I/H"), "values.v = { b = 2, g = 1, H = 10, S = 9, I = 1 }")
    assert outcome("elasticity(R0(), H) == 0", model=model, at="v").verdict == "undecided"
    assert outcome("elasticity(R0(), H) == 0 | S + I == H", model=model, at="v").verdict == "proved"
    assert outcome("elasticity(R0(), H) == 1", model=model, at="v").verdict == "refuted"


def test_hypotheses_that_another_reading_meets_are_not_vacuous():
    model = loaded(MOSQUITO, "values.v = { a = 2, c = 2, g = 1, m = 1 }")
    assert outcome("a > 0 | R0() == 4", model=model, at="v").verdict == "undecided"
    assert outcome("a > 0 | R0() < 1", model=model, at="v").verdict == "vacuous"


def test_a_threshold_of_the_long_run_with_stratonovich_noise():
    model = loaded("dI = (b*(1 - I)*I - g*I) dt + s*I dB1", "calculus = 'stratonovich'")
    assert outcome("growth_rate() > 0 | R0() > 1", model=model).verdict == "undecided"
    assert outcome("growth_rate() < 0 | R0() > 1", model=model).verdict == "contradicted"


def test_a_bound_on_the_modulus_keeps_no_state_positive():
    assert outcome("z > 0 | abs(z) > 1", model=loaded(OU)).verdict == "undecided"
    assert outcome("z > 0 | z > 1", model=loaded(OU)).verdict == "proved"
