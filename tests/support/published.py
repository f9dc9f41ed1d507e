"""The published models of the corpus, as models of ours."""

import json

from sympy import Rational

import derive
from support.corpus import corpus


def published():
    """Each entry of models.json by its id."""
    found = json.loads((corpus() / "models.json").read_text(encoding="utf-8"))
    return {entry["id"]: entry for entry in (found["models"] if isinstance(found, dict) else found)}


def model_of(entry, folder):
    """The model from its equations alone, and its disease-free state where that is not unique."""
    equations = "\n".join(f"{state}' = {rate}" for state, rate in entry["equations"].items())
    lines = [f'equations = """\n{equations}\n"""']
    lines += [f"assume = {json.dumps(entry['assume'])}", f"real = {json.dumps(entry.get('signed', []))}"]
    if not entry["disease_free_unique"]:
        lines += ["[disease_free]", *(f'{state} = "{value}"' for state, value in entry["disease_free"].items())]
    path = folder / f"{entry['id']}.toml"
    path.write_text("\n".join(lines), encoding="utf-8")
    return derive.load(path)


def at_values(model, entry):
    return model.fix({name: Rational(str(v)) for name, v in entry["parameters"].items() if name in model.names})
