"""Random claims. Most are true by construction, or one small change away from it."""

import re
from fractions import Fraction

from support.claims import ASSUMED, SIGNS, playground
from support.soundness.oracle import from_text
from support.soundness.referee import Meaning

_NUMBERS = ["1", "2", "3", "1/2", "3/2", "5", "1/3"]
_TINY = ["1e-3", "1e-9", "1e-30"]
# In a template A, B and C are positive, Z and Y not negative, U and V of any sign, and P is between 0 and 1.
_TRUE = """
A + B >= 2*sqrt(A*B) ; A/B + B/C + C/A >= 3 ; U^2 + V^2 >= 2*U*V ; U*V <= A*U^2/2 + V^2/(2*A) ; A + 1/A >= 2
(U + V)^2 <= 2*U^2 + 2*V^2 ; Z^3 + Y^3 >= Z^2*Y + Z*Y^2 ; Z/(Z + A) < 1 ; 4/(A + B) <= 1/A + 1/B ; Z + A > 0
U^2 - U*V + V^2 >= 0 ; Z*Y/(Z + Y + A) <= min(Z, Y) ; (U + V)^2/(A + B) <= U^2/A + V^2/B ; U^2/V^2 >= 0
sqrt(Z + Y) <= sqrt(Z) + sqrt(Y) ; sqrt(U^2 + V^2) <= abs(U) + abs(V) ; sqrt(U^2) == abs(U) ; sqrt(U^2 + A) > U
(A*B*C)^(1/3) <= (A + B + C)/3 ; sqrt(2*Z) <= 1/2 + Z ; sqrt(Z*Y) == sqrt(Z)*sqrt(Y) ; (U^2)^(3/2) >= U^3
log(A) <= A - 1 ; A*log(A) >= A - 1 ; log(A*B) == log(A) + log(B) ; A - B - B*log(A/B) >= 0 ; log(1 + Z) >= Z/(1 + Z)
(A - B)*(log(A) - log(B)) >= 0 ; log(A^U) == U*log(A) ; log(A + B) > log(A) ; log(A) <= 2*sqrt(A) - 2
exp(U) >= 1 + U ; exp(Z) >= 1 + Z + Z^2/2 ; exp(-Z) <= 1/(1 + Z) ; exp(U)*exp(V) == exp(U + V) ; exp(A) > 1
exp(U) + exp(-U) >= 2 ; A*exp(-A) < 1 ; exp(U/2)^2 == exp(U) ; exp(-Z) <= 1 - Z + Z^2/2
(1 + Z)^P <= 1 + P*Z ; (A + B)^P <= A^P + B^P ; A^P*B^(1 - P) <= P*A + (1 - P)*B ; (1 + Z)^(1 + A) >= 1 + (1 + A)*Z
(A + B)^C > A^C ; (A*B)^U == A^U*B^U ; (A/(A + B))^C < 1 ; Z^A >= 0 ; A^(-B) >= 1 - B*(A - 1) ; (Z + A)^P >= Z^P
A^(P + 1) + 1 >= A ; A^(U/2)*A^(U/3) == A^(5*U/6) ; 2^Z >= 1 ; A^P - 1 >= P*log(A)
abs(U + V) <= abs(U) + abs(V) ; min(U, V) <= (U + V)/2 <= max(U, V) ; min(U, V) + max(U, V) == U + V
max(U, V) == (U + V + abs(U - V))/2 ; min(A, B)*(Z + Y) <= A*Z + B*Y ; max(U, 0)^2 <= U^2 ; abs(U*V) == abs(U)*abs(V)
min(max(U, V), max(U, Z)) >= U ; max(A, B, C)^2 >= A*B ; max(U, min(V, Z)) <= max(U, V) ; min(1, A)^B <= 1
U >= V or U < V ; U*V <= 0 or U/V > 0 ; A > 1 or A^2 <= A ; A >= B or B > C or C > A ; A + B > A and A*B > 0
(U - V)*(U + V) == U^2 - V^2 ; (U^2 - V^2)/(U - V) == U + V ; 1/U - 1/V == (V - U)/(U*V) ; U^2 + A != 0
U^3 > V^3 | U > V ; 1/U < 1/V | U > V | V > 0 ; 1/U < 1/V | U > V | U < 0 ; A/(A - B) > 1 | A > B ; U/V < 0 | U*V < 0
A*B <= 1/4 | A + B == 1 ; A + B >= 2 | A*B == 1 ; U*V <= 1/2 | U^2 + V^2 == 1 ; U*V == 0 | U == 0 or V == 0
log(A) > 0 | A > 1 ; log(A) >= 2*(A - 1)/(A + 1) | A >= 1 ; A^B >= A | A >= 1 | B >= 1 ; A^U < B^U | A > B | U < 0
sqrt(U) <= (1 + U)/2 | U >= 0 ; sqrt(U*V) == sqrt(-U)*sqrt(-V) | U <= 0 | V <= 0 ; log(U^2) == 2*log(-U) | U < 0
U^2 > 1 | U > 1 or U < -1 ; abs(U) < A | U < A and -A < U ; U > 0 | log(U) > V ; A < 1 | A^B < 1
U >= V | sqrt(U - V) < A ; log(1 + Z) <= Z ; (A - B)*(A^C - B^C) >= 0 ; A^A >= A ; log(A + B) <= log(A) + B/A
U == V | U >= V | V >= U ; U^2 > 0 | U != 0 ; Z^A > 0 | Z > 0 ; U > V | exp(U) > exp(V) ; U < 1 | max(U, V) < 1
A > 1 | A + B < 2*sqrt(A*B) ; U > V | U^2 + V^2 < 2*U*V ; A < B | log(A) > A ; U == 0 | A > B | B > C | C > A
U > 0 | U > A or U < -A | U^2 < A^2 ; Z == 0 | Z + Y <= 0 ; U == V | U*A == V*A ; V == 1 | U*V == U | U != 0
"""
TRUE = [[part.strip() for part in row.split("|")] for row in re.split("[;\n]", _TRUE.strip())]


def positive(random, depth):
    if depth <= 0:
        return random.choice(["x", "y", "a", "b", "x", "y", "p", f"({random.choice(_NUMBERS)})"])
    forms = ["(A + Z)", "(A + B)", "(A*B)", "(A/B)", "(A^2)", "sqrt(A)", "(A^P)", "exp(U)", "min(A, B)", "max(A, U)"]
    return _filled(random, [random.choices(forms, [3, 4, 4, 3, 2, 2, 1, 1, 1, 1])[0]], depth - 1)[0]


def nonnegative(random, depth):
    if depth <= 0:
        return random.choice(["z", "q", "z", "x", "y"])
    forms = ["(U^2)", "abs(U)", "(Z*A)", "(Z + Y)", "sqrt(Z)", "(1 - q)", "max(U, 0)", "(Z^A)", "log(1 + Z)"]
    return _filled(random, [random.choice(forms)], depth - 1)[0]


def real(random, depth):
    if depth <= 0:
        return random.choice(["u", "v", "u", "v", "x", "z", "(x - y)", "(x - 1)"])
    forms = ["(A - B)", "(U + V)", "(U*V)", "(U/V)", "(U*A)", "(-Z)", "(U^3)", "log(A)", "min(U, V)", "(Z - A)"]
    return _filled(random, [random.choice(forms)], depth - 1)[0]


def _filled(random, texts, depth):
    kinds = dict.fromkeys("ABC", positive) | dict.fromkeys("ZY", nonnegative) | dict.fromkeys("UV", real)
    chosen = {"P": random.choice(["p", "p", "q", "(1 - p)", "(1/3)", "(1/(1 + a))"])}

    def piece(match):
        for _ in range(0 if match[0] in chosen else 4):
            found = kinds[match[0]](random, random.randint(0, depth))
            if found not in chosen.values():
                break
        return chosen[match[0]] if match[0] in chosen else chosen.setdefault(match[0], found)

    return [re.sub("[ABCZYUVP]", piece, text) for text in texts]


def mutated(random, says, given, names):
    """The claim after one change: a sign, a coefficient, a symbol, a comparison, or a hypothesis less."""
    comparisons = {"<=": ["<", "==", ">="], ">=": [">", "==", "<="], "<": [">", "<="], ">": ["<", ">="]}
    comparisons |= {"==": ["<=", "<", "!="], "!=": ["=="]}
    changes = [
        (r"(?<= )[-+](?= )", lambda old: "+" if old == "-" else "-"),
        (r"(?<![\w.^\[-])(?<!, )\d+(?![\w.\]])", lambda old: random.choice([str(int(old) + 1), f"({old} - 1/1000)"])),
        (rf"\b(?:{'|'.join(names)})\b(?!\()", lambda old: random.choice([*names, f"(2*{old})", f"(0.999*{old})"])),
        (r"[<>]=?|[=!]=", lambda old: random.choice(comparisons[old][:1] * 2 + comparisons[old])),
    ]
    texts = [says, *given]
    for _ in range(50):
        if given and random.random() < 0.25:
            del texts[random.randint(1, len(given))]
            break
        pattern, change = random.choice(changes)
        index = random.randrange(len(texts)) if random.random() < 0.3 else 0
        if places := list(re.finditer(pattern, texts[index])):
            place = random.choice(places)
            texts[index] = texts[index][: place.start()] + change(place[0]) + texts[index][place.end() :]
            break
    return texts[0], texts[1:]


def true(random):
    says, *given = _filled(random, random.choice(TRUE), random.choice([0, 0, 1, 1, 2]))
    return says, given, ()


def changed(random):
    says, given, _ = true(random)
    return *mutated(random, says, given, list("xyabuvz")), ()


def combined(random):
    """A sum of two true gaps with weights, less a little or nothing."""
    rows = [row for row in TRUE if len(row) == 1 and re.fullmatch(r"[^<>=]+[<>]=[^<>=]+", row[0])]
    gaps = []
    for row in random.sample(rows, 2):
        left, op, right = re.split("([<>]=)", _filled(random, row, 0)[0])
        gaps.append(f"{random.choice([positive, nonnegative])(random, 0)}*{'-1*' * (op == '<=')}({left} - ({right}))")
    return f"{' + '.join(gaps)} {random.choice(['>= 0', '>= 0', '> 0', '>= ' + random.choice(_TINY)])}", [], ()


def wild(random):
    """Any relation, under any hypotheses, with logarithms and roots that need not be real."""

    def relation(ops, depth):
        left = random.choice(["U", "U", "A", "Z", "U + V", "A*U", "sqrt(U)", "log(Z)", "A/U", "A^U"])
        right = random.choice(["0", "0", "1", "V", "B", "-B", "Y"])
        return _filled(random, [f"{left} {random.choice(ops)} {right}"], depth)[0]

    def statement(ops, depth):
        joint = random.choice([None, None, None, " or ", " and "])
        return joint.join(relation(ops, depth) for _ in range(2)) if joint else relation(ops, depth)

    given = [statement(["<", "<=", ">", ">=", "!="], 1) for _ in range(random.randint(0, 3))]
    if random.random() < 0.4:
        given.append(_filled(random, [random.choice(["x == A", "u == V", "u*x == V", "x + y == B", "u*v == Z"])], 1)[0])
    return statement(["<", "<=", ">", ">=", ">=", "!="], 2), given, ()


def endpoint(random):
    """False only at the closed end of a range."""
    forms = [("z*A > 0", {"z": 0}), ("q*A < A", {"q": 1}), ("z^A + q*B > 0", {"z": 0, "q": 0})]
    forms += [("(1 + A)^q < 1 + A", {"q": 1}), ("sqrt(z + A) > sqrt(A)", {"z": 0}), ("exp(z*A) > 1", {"z": 0})]
    edge = Fraction(random.randint(1, 999), random.choice([7, 13, 1000]))
    forms += [(f"(x - {edge})*A > 0 | x >= {edge}", {"x": edge}), (f"u^3 < ({edge})^3 | u <= {edge}", {"u": edge})]
    return _planted(random, forms)


def tiny_region(random):
    """False only very close to one point."""
    c, d = (Fraction(random.randint(1, 99_999), random.choice([997, 10_000, 31])) for _ in range(2))
    tiny = random.choice(["1e-12", "1e-24", "1e-50"])
    forms = [(f"(x - {c})^2 + (u + {d})^2*A >= {tiny}", {"x": c, "u": -d}), (f"abs(x - {c})*A > {tiny}", {"x": c})]
    forms += [(f"x/({c}) - 1 - log(x/({c})) >= {tiny}", {"x": c}), (f"x + ({c})^2/x >= 2*{c} + {tiny}", {"x": c})]
    forms += [(f"exp(u - {d}) >= 1 + u - {d} + {tiny}", {"u": d})]
    return _planted(random, forms)


def far_away(random):
    """False only beyond 1e20."""
    size = random.randint(21, 60)
    far = {"x": Fraction(10) ** (4 * size)}
    forms = [f"x^2 <= 1e{size}*(x + 1)", f"x^3/(1 + x^2) < 1e{size} + a", f"sqrt(x) <= 1e{size}*(1 + z)"]
    forms += [f"log(x) < {3 * size}", f"x/(1 + x) <= 1 - 1e-{size}", f"x^p <= 1e{size} + z"]
    return _planted(random, [(form, far) for form in forms])


def changing_denominator(random):
    """True if multiplied through by the denominator, and false where that is negative."""
    forms = ["A/(x - y) > 0", "(x + z)/(x - y) >= 1", "1/u <= 1/(u - A)", "u^2/v + v >= 2*u", "A/(1 - x)^3 >= 0"]
    forms += ["x < y | x/u < y/u", "1/log(x) >= 1/(x - 1) + 1/u", "(sqrt(x) + A)/(sqrt(x) - 2) > 1"]
    return _planted(random, [(form, {}) for form in forms])


def _planted(random, forms):
    text, spot = random.choice(forms)
    says, *given = _filled(random, [part.strip() for part in text.split("|")], random.choice([0, 1]))
    return says, given, ({name: Fraction(value) for name, value in spot.items()},)


FALSE = (endpoint, tiny_region, far_away, changing_denominator)


def case(kind, random):
    """A model, the texts of a claim, and what they mean."""
    says, given, spots = kind(random)
    return playground(), {"says": says, "given": given}, lambda: meaning(says, given, spots)


def meaning(says, given=(), spots=()):
    return Meaning(from_text(says), tuple(map(from_text, (*ASSUMED, *given))), SIGNS, spots=spots)
