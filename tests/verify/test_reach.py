"""Kinds of statement that papers make, on models that are not bundled. Each true one has a false twin."""

import pytest
from support.claims import SIR, loaded, outcome
from support.printed import printed_claims
from support.published import model_of, published

VACCINE = "S' = A - b*S*I - (m + v)*S; I' = b*S*I - k*I"
BITES = "H' = a^2*(1 - H)*M - g*H; M' = c*(1 - M)*H - m*M"
CAPPED = "S' = A - b*S*I - m*S; I' = b*S*I - k*I - min(r*I, c)"
CROWDED = "X' = p*X + q*Y - d*X - X^2; Y' = r*X + s*Y - e*Y - Y^2"
SATURATED = """dS = (A - b*S*I/(1 + a*I) - m*S) dt + s1*S dB1
dE = (b*S*I/(1 + a*I) - (m + k)*E) dt + s2*E dB2
dI = (k*E - (m + g)*I) dt + s3*I dB3"""
ROOT = "(b*A*k*c1*c2*c3)^(1/4)"
EXITS = "c1*(m + s1^2/2) + m + k + s2^2/2 + c2*(m + g + s3^2/2) + c3 + (c1*b + c3*a)*I"
NOISY = "dS = (A - b*S*I - m*S) dt + s1*S dB1; dI = (b*S*I - (m + g)*I) dt + s2*I dB2"
FEW_INFECTED = "L(-M*log(I) - M*b/m*(S + I) + (S + I)^2/2) <= {} | 2*m > max(s1^2, s2^2) | M*b*(m + g)*I/m <= 1 | "
FEW_INFECTED += "M*(b*A/m - m - g - s2^2/2) >= A^2/(2*(2*m - max(s1^2, s2^2))) + 4"
STAGED = "S' = A - (b*E + c*I)*S - m*S; E' = (b*E + c*I)*S - (m + k + h)*E; I' = k*E - (m + g)*I"
RESTING = "A == (b*Es + c*Is + m)*Ss | (b*Es + c*Is)*Ss == (m + k + h)*Es | k*Es == (m + g)*Is"
VOLTERRA = "ddt(S - Ss*log(S) + E - Es*log(E) + {}*Ss*Is/(k*Es)*(I - Is*log(I))) <= 0 | " + RESTING


@pytest.mark.parametrize(
    ("equations", "claim", "right", "wrong"),
    [
        (VACCINE, "critical(v) == {}", "A*b/k - m", "A*b/k"),
        (VACCINE, "v > {} | R0() < 1 | A*b > k*m", "critical(v)", "2*critical(v)"),
        (BITES, "critical(a) == {}", "sqrt(g*m/c)", "g*m/c"),
        (VACCINE, "elasticity(R0(), v) == {}", "-v/(m + v)", "-1"),
        (VACCINE, "elasticity([b*k, k^2], k) == {} | k == 3", "[1, 2]", "[1, 1]"),
        (VACCINE, "charpoly(disease_free(jacobian()), M) == (M + m + v)*({})", "M + k - k*R0()", "M + k*R0() - k"),
        (CAPPED, "stable(disease_free) | A*b < m*({})", "k + r", "k + 2*r"),
        (CROWDED, "stable(disease_free) | p + q < d | r + s < {}", "e", "2*e"),
        (SATURATED, f"L(-log(E) - c1*log(S) - c2*log(I)) <= {EXITS} - {{}}*{ROOT}", "4", "5"),
        (NOISY, FEW_INFECTED, "-3", "-4"),
        (STAGED, VOLTERRA, "c", "b"),
        (
            "dx = -x dt + s dB1; dy = (x - y) dt",
            "positive_definite(lyapunov({}, diag(s^2, 0)))",
            "jacobian()",
            "diag(-1, -1)",
        ),
    ],
)
def test_a_statement_and_its_slip(equations, claim, right, wrong):
    model = loaded(equations, "symbols = ['M', 'c1', 'c2', 'c3', 'Ss', 'Es', 'Is']")
    assert outcome(claim.format(right), model=model).verdict == "proved"
    assert outcome(claim.format(wrong), model=model).verdict == "refuted"


@pytest.mark.parametrize(
    ("claim", "right", "wrong"),
    [
        ("sign(u)*u == {}", "abs(u)", "u"),
        ("sign(u)^2 {} 1", "<=", "=="),
        ("piecewise(u^2, u < 1, 2*u - 1) {} u^2", "<=", "<"),
        ("piecewise(1/u, u > 0, 1, u == 0, -u) > {}", "0", "1/9"),
        ("integral(x^a*exp(-b*x), x)/integral(x^(a - 1)*exp(-b*x), x) == {}", "a/b", "(a + 1)/b"),
        ("integral(x^(-a - 1)*exp(-b/x), x) == {}*integral(x^(-a - 2)*exp(-b/x), x)", "b/a", "a/b"),
        ("integral(x^2*exp(-a*x^2), x) == sqrt(pi())/({}*a^(3/2))", "4", "2"),
        ("integral((exp(u*x) + exp(-u*x))*exp(-x^2), x) == sqrt(pi())*exp(u^2/{})", "4", "2"),
        ("integral(x*(exp(u*x) - exp(-u*x))*exp(-x^2), x) == u*sqrt(pi())*exp(u^2/4)/{}", "2", "4"),
        ("integral(exp(-(log(x) - u)^2/(2*a)), x) == sqrt(2*pi()*a)*exp(u + {})", "a/2", "a"),
        ("integral(x^(p - 1)*exp(-log(x/b)^2/(2*a)), x) == sqrt(2*pi()*a)*b^p*exp({}/2)", "a*p^2", "a*p"),
        ("exp(u*log(x) + log(y)/a) == x^u*y^({})", "1/a", "a"),
    ],
)
def test_jumps_and_integrals_in_symbols(claim, right, wrong):
    assert outcome(claim.format(right)).verdict == "proved"
    assert outcome(claim.format(wrong)).verdict == "refuted"


def test_an_integral_says_where_it_converges():
    found = outcome("integral(exp(-u*x), x) == 1/u")
    assert (
        found.verdict == "proved" and "This is wherever the formulas for its integrals apply: u > 0." in found.details
    )
    assert outcome("integral(exp(x), x) == -1").verdict == "undecided"


def test_a_long_chain_of_stages_is_never_multiplied_out():
    force = " + ".join(f"b{k}*I{k}" for k in range(1, 41))
    stages = [f"I{k}' = g{k - 1}*I{k - 1} - (g{k} + m)*I{k}" for k in range(2, 41)]
    model = loaded("\n".join([f"S' = A - ({force} + m)*S", f"I1' = (1 - p)*({force})*S - (g1 + m)*I1", *stages]))
    assert "sums, products and powers" in outcome("R0() > 0 | p < 1", model=model).reason
    assert outcome("stable(disease_free) | R0() < 1 | p < 1", model=model).verdict == "proved"


def _is_all_proved(model):
    claims = [(says, given) for says, given in printed_claims(model) if "0 > 0" not in given]  # a marginal case
    assert len(claims) >= 6
    assert [
        says for says, given in claims if outcome(" | ".join([says, *given]), model=model).verdict != "proved"
    ] == []


@pytest.mark.parametrize("equations", [SIR, SATURATED, "S' = A - b*S*I^2 - b*S*I - S; I' = b*S*I*(1 + I) - k*I"])
def test_what_derive_prints_is_proved(equations):
    _is_all_proved(loaded(equations))


@pytest.mark.parametrize("name", ["vdw2002_vector_host", "kribs_zaleta2000_sisv", "anderson1981_fox_rabies"])
def test_so_it_is_for_published_models(name, tmp_path):
    _is_all_proved(model_of(published()[name], tmp_path))


CANCELLING = "integral(x^(a - 2)*(exp(-x) - exp(-2*x)), x)"  # it converges for all a > 0


@pytest.mark.parametrize(
    "claim",
    [
        "integral(sqrt(x - 1)^2*exp(-x), x) == 0 | x > 1",
        "integral(integral(exp(-(y - 1)*x), x), y, 1/4, 1/2) < 0",
        "a > 0 | a >= 0 | integral(exp(-a*x^2 - b*x), x) > 0",
        "integral(a*exp(-a*x), x) == 1 | a >= 0",
        f"a > 1 | {CANCELLING} > 0",
        f"(a - 1)*{CANCELLING} > 0",
        "integral(piecewise(1, x > 1, 0), x, 0, 2) == 2",
        "integral(abs(x), x, -1, 1) < 1/2",
    ],
)
def test_what_an_integral_needs_is_never_assumed(claim):
    found = outcome(claim)
    assert found.verdict in ("undecided", "refuted") and "internal" not in found.reason


def test_the_variable_of_integration_is_not_the_symbol_outside():
    assert outcome("x < 1 | x < 1 | integral(log(x - 1), x, 2, 3) > 0").verdict == "proved"
    model = loaded("S' = 1 - b*S*I - S; I' = b*S*I - 2*I")
    assert outcome("R0() > 1 | integral(endemic(I), b, 3, 4) > 0", model=model).verdict == "refuted"
    assert outcome("integral(endemic(I), b, 1, 3/2) < 0 | b == 3", model=model).verdict == "undecided"
