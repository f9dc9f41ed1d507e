"""Random models, each built from flows so that it knows its own new infections and rest points."""

from dataclasses import replace

from support.soundness.models.system import SIZE, UNKNOWN, System

_INCIDENCES = {"mass": "{}", "standard": "{}/N", "saturating": "{}/(1 + a*I)", "inhibited": "{}/(1 + a*I^2)"}
_TREATMENT = "r*I/(1 + b*I)"


def _terms(states, flows):
    terms = {state: [] for state in states}
    for source, target, rate in flows:
        terms.get(source, []).append(f"-{rate}")
        terms.get(target, []).append(rate)
    return terms


def _sum(*parts):
    return f"({' + '.join(filter(None, parts)) or 0})"


def one_host(*, closed=False, stated=False, births=True, incidence="mass", classes="", waning=False, treated=False):
    """S and I, and any of the classes V (vaccinated), E (latent), J (a second stage) and R.

    Without R the infected return to S. An open population loses some to the disease. A `stated` size is M.
    """
    states = [state for state in "SVEIJR" if state in f"SI{classes}"]
    mu, alpha = "mu" * (births or not closed), "alpha" * (not closed and incidence == "standard")
    size = ("M" if stated else SIZE) if closed else None
    first, last, cured = "E" if "E" in states else "I", "J" if "J" in states else "I", "R" if "R" in states else "S"
    force = _INCIDENCES[incidence].format("beta*(I + theta*J)" if "J" in states else "beta*I")
    recovery, treatment = "delta*J" if "J" in states else "gamma*I", _TREATMENT * treated
    flows = [("S", first, f"S*{force}"), (last, cured, recovery)]
    flows += [(None, "S", "mu*N" if closed else "Lambda"), *((x, None, f"mu*{x}") for x in states)] * bool(mu)
    flows += [("I", None, "alpha*I")] * bool(alpha) + [("I", cured, treatment)] * treated
    flows += [("E", "I", "k*E")] * ("E" in states) + [("I", "J", "gamma*I")] * ("J" in states)
    flows += [("R", "S", "omega*R")] * (waning and "R" in states)
    flows += [("S", "V", "phi*S"), ("V", "S", "psi*V"), ("V", first, f"e*V*{force}")] * ("V" in states)

    empty, full = (size, size) if closed else ("(Lambda/mu)", f"((Lambda - {alpha or 0}*I)/mu)")
    along = {
        "J": f"gamma*I/{_sum('delta', mu)}",
        "E": f"({_sum('gamma', mu, alpha)}*I + {treatment or 0})/k",
        "R": f"{_sum(recovery, treatment)}/{_sum(mu, 'omega' * waning)}",
    }
    curve = {"I": UNKNOWN} | {state: along[state] for state in along if state in states}
    odds = f"phi/{_sum('e*' + force.replace('N', full), 'psi', mu)}" * ("V" in states)
    curve["S"] = f"({full} - {_sum(*curve)})/{_sum('1', odds)}"
    free = {"S": empty}
    if "V" in states:
        curve["V"] = f"S*{odds}"
        free = {x: f"{empty}*{share}/{_sum('phi', 'psi', mu)}" for x, share in (("S", _sum("psi", mu)), ("V", "phi"))}

    exposed = _sum(free["S"], f"e*{free['V']}" if "V" in free else "")
    number = f"beta*{exposed}/{_sum('gamma', mu, alpha, 'r' * treated)}" + f"/{empty}" * (incidence == "standard")
    number += f"*k/{_sum('k', mu)}" * ("E" in states) + f"*(1 + theta*gamma/{_sum('delta', mu)})" * ("J" in states)
    new = {state: "0" for state in states if state in "EIJ"} | {first: f"{_sum('S', 'e*V' * ('V' in states))}*{force}"}
    total, burns_out = " + ".join(states), "R" in states and not (mu or waning)
    assume = ("0 <= e <= 1",) * ("V" in states) + (f"{total} == M",) * (size == "M")
    terms, curve = _terms(states, flows), None if burns_out else curve
    return System(terms, new, free, number, curve, first, define={"N": total}, assume=assume, size=size)


def strains(count=2, *, saturating=False, alike=False, ordered=False):
    """Strains that compete for S, and coexist only if they saturate. Those that are `alike` share their recovery."""
    labels = range(1, count + 1)
    exits = {k: f"(gamma{'' if alike else k} + mu)" for k in labels}
    new = {f"I{k}": f"beta{k}*S*I{k}" + f"/(1 + a{k}*I{k})" * saturating for k in labels}
    flows = [(None, "S", "Lambda"), ("S", None, "mu*S"), *(("S", state, rate) for state, rate in new.items())]
    flows += [(f"I{k}", None, f"{exits[k]}*I{k}") for k in labels]
    number = f"max({', '.join(f'beta{k}*Lambda/(mu*{exits[k]})' for k in labels)})"
    curve = {"S": UNKNOWN} | {f"I{k}": f"(beta{k}*S/{exits[k]} - 1)/a{k}" for k in labels} if saturating else None
    assume = (("beta1 > beta2",) + ("gamma1 <= gamma2",) * (not alike)) * ordered
    return System(_terms(["S", *new], flows), new, {"S": "Lambda/mu"}, number, curve, "S", assume=assume)


def host_vector(*, direct=False, immune=False, saturating=False):
    """Hosts S and I, vectors X and Y. With `direct`, hosts also infect one another."""
    bites = "b2*I/(1 + a*I)" if saturating else "b2*I"
    new = {"I": "S*(b1*Y + beta*I)" if direct else "b1*S*Y", "Y": f"X*{bites}"}
    hosts = "SIR" if immune else "SI"
    flows = [(None, "S", "Lambda"), ("S", "I", new["I"]), ("I", "R" if immune else "S", "gamma*I")]
    flows += [(None, "X", "A"), ("X", "Y", new["Y"]), ("X", None, "m*X"), ("Y", None, "m*Y")]
    flows += [(state, None, f"mu*{state}") for state in hosts]
    curve = {"I": UNKNOWN, "X": f"A/({bites} + m)", "Y": "A/m - X"} | ({"R": "gamma*I/mu"} if immune else {})
    curve["S"] = "Lambda/mu - I" + " - R" * immune
    trip, own = "b1*b2*Lambda*A/(mu*m^2*(gamma + mu))", "beta*Lambda/(2*mu*(gamma + mu))"
    number = f"({own} + sqrt(({own})^2 + {trip}))" if direct else f"sqrt({trip})"
    return System(_terms(f"{hosts}XY", flows), new, {"S": "Lambda/mu", "X": "A/m"}, number, curve)


def _coins(random, **chances):
    return {name: random.random() < chance for name, chance in chances.items()}


def open_host(random, **options):
    classes = "".join(name for name, drawn in _coins(random, V=0.25, E=0.3, J=0.2, R=0.5).items() if drawn)
    incidence = random.choice(["mass", "mass", "standard", "standard", "saturating", "inhibited"])
    drawn = {"classes": classes, "incidence": incidence} | _coins(random, waning=0.5, treated=0.15)
    return one_host(**drawn | options)


def closed_host(random, **options):
    system = open_host(random, closed=True, **_coins(random, stated=0.25, births=0.3) | options)
    return system if system.curve or "V" not in system.terms else closed_host(random, **options)


def several_strains(random):
    return strains(random.choice([2, 2, 2, 3]), **_coins(random, saturating=0.5, alike=0.5, ordered=0.5))


def vector_borne(random):
    return host_vector(**_coins(random, direct=0.3, immune=0.4, saturating=0.3))


def noisy(random, system):
    """In a closed population the noise moves people between S and I. Elsewhere two states may share a motion."""
    if system.size:
        return replace(system, noise={"S": ("-s1*S*I", "B1"), "I": ("s1*S*I", "B1")})
    chosen = enumerate(random.sample(system.states, random.randint(1, min(3, len(system.states)))), 1)
    return replace(system, noise={state: (f"s{k}*{state}", f"B{random.choice([1, k])}") for k, state in chosen})


def any_system(random, *, noise=0.3, endemic=False):
    system = random.choices([open_host, closed_host, several_strains, vector_borne], [5, 2, 2, 2])[0](random)
    if endemic and not system.curve:
        return any_system(random, noise=noise, endemic=True)
    return noisy(random, system) if random.random() < noise else system
