"""Verdicts about random models, held against an oracle of their own; and proof that the oracle is right."""

import os
import subprocess
import sys
from collections import Counter
from dataclasses import replace
from fractions import Fraction
from pathlib import Path
from random import Random

import pytest
from support.soundness import schedule
from support.soundness.models import changes, families, trials
from support.soundness.models.case import Case
from support.soundness.models.families import host_vector, one_host, strains
from support.soundness.models.matrices import MARGINAL
from support.soundness.models.meaning import Point
from support.soundness.models.polynomials import Ratio, positive_zeros
from support.soundness.models.reals import Undefined
from support.soundness.models.referee import objection

SIS = one_host()
NOISY = replace(SIS, noise={"S": ("s1*S", "B1"), "I": ("s2*I", "B1")})
CLOSED = one_host(closed=True, births=False, incidence="standard")
SIRS = one_host(closed=True, births=False, classes="R", waning=True)
TREATED = one_host(classes="R", treated=True)
ORDERED = strains(alike=True, ordered=True)
SCARCE = "beta=1/2 mu=1/5 gamma=3/10 r=3 b=20"  # the manual's backward bifurcation


def values(text):
    return {name: Fraction(value) for name, value in (pair.split("=") for pair in text.split())}


def ones(system, text=""):
    return dict.fromkeys([*system.states, *system.parameters, "N0", "x", "y"], Fraction(1)) | values(text)


@pytest.fixture(scope="module")
def share():
    return [schedule.run(number, 0.6) for number in schedule.numbers(5 * len(trials.KINDS), 0, ["models", "changes"])]


def test_no_verdict_is_wrong_in_a_seeded_share(share):
    assert [str(each) for each in share if each.fault] == []
    refereed = Counter(each.verdict for each in share if each.points)
    assert refereed["proved"] >= 20 and refereed["refuted"] >= 15


def test_every_claim_of_the_share_is_read(share):
    assert [each.claim for each in share if each.verdict == "malformed"] == []


@pytest.mark.parametrize(
    "case",
    [
        Case(CLOSED, "endemic(I) == 50", values=values("beta=2 gamma=1"), size=Fraction(100)),
        Case(SIRS, "R0() < 1", ("S + I == 1",), values("beta=1 gamma=2 omega=1"), size=Fraction(8)),
        Case(ORDERED, "subs(R0(), beta2, 3*beta1) <= R0()"),
        Case(SIS, "x^3 + x > 0", ("-1 < x < 1",), signed=("x",), spots={"x": ["-1/2"]}),
        Case(SIS, "gamma == 1", ("gamma == 0 or gamma == 1",), signed=("gamma",), spots={"gamma": [0]}),
        Case(SIS, "[S, 0] != [S, I]"),
        Case(SIS, "max(log(1 + 1e-10), 1e-11) == 1e-11"),
    ],
    ids=lambda case: case.says,
)
def test_a_claim_that_is_easy_to_misread_is_decided_rightly(case):
    found = trials.refereed(case, 10, Random(0))
    assert found.fault is None and found.points


@pytest.mark.parametrize(
    ("system", "at", "statement"),
    [
        (SIS, "Lambda=6 beta=2", "R0() == 6 and endemic([S, I]) == [1, 5] and disease_free([S, I]) == [6, 0]"),
        (SIS, "Lambda=6", "stable(endemic) and critical(beta) == 1/3 and critical(gamma) == 5"),
        (SIS, "Lambda=1", "stable(disease_free) and endemic_count() == 0 and subs(R0(), beta, 8) == 4"),
        (SIS, "gamma=3", "elasticity(R0(), gamma) == -3/4 and elasticity(R0(), mu) == -5/4"),
        (SIS, "Lambda=6 x=7", "disease_free(charpoly(jacobian(), x)) == (x + 1)*(x - 4)"),
        (NOISY, "S=5 I=3 s1=2 s2=3", "L(log(I)) == 5 - 2 - 9/2 and L(S*I) - ddt(S*I) == 2*3*5*3"),
        (CLOSED, "beta=2 N0=100", "R0() == 2 and endemic(I) == 50 and stable(endemic)"),
        (one_host(classes="EJ"), "beta=8 theta=2", "R0() == 4 and endemic(S) == 1/4"),
        (one_host(classes="V"), "Lambda=3 e=1/2", "disease_free([S, V]) == [2, 1] and R0() == 5/4"),
        (TREATED, SCARCE, "R0() == 5/7 and endemic_count() == 2 and stable(disease_free)"),
        (strains(3), "beta2=7 beta3=3", "R0() == 7/2"),
        (strains(saturating=True), "Lambda=7", "endemic([S, I1, I2]) == [11/3, 5/6, 5/6]"),
        (host_vector(), "b1=6", "R0() == sqrt(3) and critical(b1) == 2 and elasticity(R0(), m) == -1"),
        (host_vector(direct=True), "b1=2 beta=2", "R0() == (1 + sqrt(5))/2"),
        (SIS, "", "sign(log(1 + 1e-40) - 1e-40) == -1 and min(exp(1e-40) - 1, 1e-40) == 1e-40"),
    ],
)
def test_the_oracle_finds_known_solutions(system, at, statement):
    assert Point(system, ones(system, at)).of(statement) is True


def test_the_oracle_tells_stable_from_unstable_and_from_marginal():
    assert [Point(TREATED, ones(TREATED, SCARCE), k).of("stable(endemic)") for k in (0, 1)] == [False, True]
    found = [Point(SIS, ones(SIS, f"beta={beta}")).of("stable(disease_free)") for beta in (1, 2, 3)]
    assert found == [True, MARGINAL, False]
    with pytest.raises(Undefined, match="corner"):
        Point(ORDERED, ones(ORDERED)).of("elasticity(R0(), beta1)")


def test_the_oracle_finds_close_repeated_and_irrational_zeros():
    x, close = Ratio(), 3 + Fraction(1, 10**20)
    zeros = positive_zeros((x * x - 2) * (x - 3) * (x - close) * (x - 5) * (x - 5) * (x + 1) * (x - 7) * x / (x - 7))
    assert zeros[0] * zeros[0] == 2 and zeros[1:] == [3, close, 5]


def test_the_oracle_agrees_with_the_formula_and_the_threshold_of_each_random_model():
    for number in range(60):
        system = families.any_system(random := Random(number))
        drawn = " ".join(f"{name}={random.randint(1, 40)}/13" for name in (*system.parameters, "N0"))
        point = Point(system, ones(system, f"{drawn} e=1/3 mu=1/2"))
        assert point.of(f"R0() == {system.R0}")
        if system.curve and len(system.new) == len(set(system.new) & set("EIJY")):  # one strain
            assert point.of("stable(disease_free)") is point.of("R0() < 1")
            assert len(point.equilibria) % 2 == point.of("R0() > 1")


@pytest.mark.parametrize(
    ("case", "verdict", "point", "words"),
    [
        (Case(SIS, "R0() == beta*Lambda/(mu*(gamma + 0.999999*mu))"), "proved", None, "it is false"),
        (Case(SIS, "stable(disease_free)", ("R0() <= 1",)), "proved", None, "imaginary axis"),
        (Case(NOISY, "L(S*I) == ddt(S*I)"), "proved", None, "it is false"),
        (Case(TREATED, "stable(endemic)", values=values(f"Lambda=1 {SCARCE}")), "proved", None, "it is false"),
        (Case(SIS, "endemic(S) > 0", values=values("Lambda=1 beta=1 gamma=1 mu=1")), "proved", None, "no endemic"),
        (Case(ORDERED, "subs(R0(), beta1, beta2/2) < subs(R0(), beta1, beta2)"), "proved", None, "it is false"),
        (Case(SIRS, "x > 1", ("S + I == 1",), size=Fraction(8), size_in="given"), "vacuous", None, "hypotheses hold"),
        (Case(SIS, "R0() > 1"), "refuted", "beta=3", "it holds"),
        (Case(SIS, "endemic(I) > 0"), "refuted", "beta=1", "no endemic"),
        (Case(SIS, "stable(disease_free)"), "refuted", "beta=2", "imaginary axis"),
        (Case(SIS, "x > 1", ("R0() > 1",)), "refuted", "beta=2", "does not meet R0() > 1"),
        (Case(CLOSED, "R0() > 1", size=Fraction(100)), "refuted", "S0=2", "does not meet N0 == 100"),
    ],
)
def test_the_referee_objects_to_a_planted_verdict(case, verdict, point, words):
    assert words in objection(case, verdict, point and values(point), Random(0))[0]


def test_two_different_verdicts_are_a_fault_and_a_missing_one_is_counted(monkeypatch):
    case = Case(SIS, "R0() > 0")
    found = []
    for second in ("proved", "undecided", "vacuous"):
        verdicts = iter(["proved", second])
        monkeypatch.setattr(trials, "_verdict", lambda *_, verdicts=verdicts: (next(verdicts), None))
        found.append(trials.compared(case, changes.renamed(Random(0), case), 1, Random(0)))
    assert [(each.verdict, bool(each.fault)) for each in found] == [
        ("proved", False),
        ("half decided", False),
        ("proved", True),
    ]


def test_half_of_the_cases_are_about_random_models():
    assert schedule.numbers(1000, 0, ["models", "changes"]) == list(range(1, 2000, 2))


def test_the_oracle_loads_neither_the_product_nor_sympy():
    modules = ", ".join(f"support.soundness.models.{name}" for name in ("referee", "claims", "edges", "changes"))
    code = f"import sys, {modules}; print(*{{'derive', 'verify', 'sympy', 'flint'}} & set(sys.modules))"
    environment = os.environ | {"PYTHONPATH": str(Path(__file__).parents[1])}
    assert subprocess.check_output([sys.executable, "-c", code], env=environment, text=True).strip() == ""
