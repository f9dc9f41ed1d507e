"""Modules of published models, against the values that come with them."""

import json
import warnings

import numpy as np
import pytest
from support.corpus import corpus
from support.kernels import Impatient, generate
from support.published import model_of, published

import derive


@pytest.mark.parametrize("number", range(14))
def test_published_models(number, worker, tmp_path):
    entry = list(published().values())[number]
    module = generate(model_of(entry, tmp_path), tmp_path / "package", worker)
    p = entry["parameters"]
    assert module.R0(p) == pytest.approx(entry["R0_value"], rel=1e-10)
    np.testing.assert_allclose(module.drift(module.disease_free(p), p), 0, atol=1e-10)
    if not entry["endemic"]:
        assert np.isnan(module.endemic(p)).all()
    for point in entry["endemic"]:
        state = [point[name] for name in module.STATES]
        near = {"near": state} if len(entry["endemic"]) > 1 else {}
        np.testing.assert_allclose(module.endemic(p, **near), state, rtol=1e-8)
        assert np.isfinite(module.covariance(p, **near)).all() == (point["stable"] and "conserved" not in entry)


@pytest.mark.parametrize("number", range(10))
def test_sbml_files(number, worker, tmp_path):
    pytest.importorskip("libsbml")
    entry = json.loads((corpus() / "sbml" / "index.json").read_text(encoding="utf-8"))[number]
    if "Restif" in entry["file"]:  # their equilibria take long to eliminate, and the root finder is the fallback
        worker = Impatient(worker, "by_formula", "by_polynomial")
    module = generate(derive.load(corpus() / "sbml" / entry["file"]), tmp_path, worker)
    p = module.VALUES["default"]
    assert module.R0(p) == pytest.approx(entry["R0"], rel=1e-4)  # a closed population's first cases count in its total
    with warnings.catch_warnings(action="ignore", category=RuntimeWarning):
        points = [module.disease_free(p), module.endemic(p)]
    for point in points[: 1 + np.isfinite(points[1]).all()]:
        scale = np.abs(module.jacobian(point, p)) @ np.abs(point)
        assert (np.abs(module.drift(point, p)) <= 1e-10 * scale).all()
