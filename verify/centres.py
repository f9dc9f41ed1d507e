"""Points about which a claim's Lyapunov function may be built. They only suggest a change of scale to the prover."""

from contextlib import suppress

from sympy import Expr, Symbol

from derive.algebra import factor
from derive.errors import EpiproofError
from derive.model.trees import symbols_in
from derive.scope import reached
from verify.problem import Problem


def centres(problem: Problem) -> list[dict[Symbol, Expr]]:
    """x* for each log(x/x*) that the claim holds, and each equilibrium that it names."""
    model, scope = problem.model, problem.scope
    written: dict[Symbol, Expr] = {}
    named = {}
    for node in reached(problem.claim.says, model):
        with suppress(EpiproofError), scope.collecting():
            if node.kind == "call" and node.value in ("endemic", "quasi_endemic"):
                named[node.value] = dict(scope.equilibrium(node.value).state)
            elif node.kind == "call" and node.value in ("log", "ln"):
                argument = scope.scalar(node.args[0])
                states = [symbol for symbol in symbols_in(argument) if symbol in model.states]
                for unit in (factor(states[0] / argument), factor(states[0] * argument)) if len(states) == 1 else ():
                    if unit != 1 and states[0] not in symbols_in(unit):
                        written[states[0]] = unit
    return [centre for centre in (written, *named.values()) if centre]
