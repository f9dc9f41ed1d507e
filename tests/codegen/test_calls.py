"""How a kernel is called: broadcasting, the kinds of mapping, errors, chunks and threads."""

import numpy as np
import pytest

from generated import sei_isolation, seiqr_vaccination
from generated._runtime.kernel import LARGE

P = seiqr_vaccination.VALUES["figure2"]
X = np.array([1.0, 2.0, 3.0, 4.0, 5.0])


def test_everything_broadcasts(compiled):
    p = P | {"beta": np.array([[1.5], [2.5]]), "mu": [0.1, 0.11, 0.12]}
    sigma = seiqr_vaccination.covariance(p, compiled=compiled)
    assert sigma.shape == (2, 3, 5, 5)
    np.testing.assert_allclose(sigma[1, 2], seiqr_vaccination.covariance(P | {"beta": 2.5, "mu": 0.12}), rtol=1e-11)
    assert seiqr_vaccination.noise(np.tile(X, (4, 1, 1, 1)), p, compiled=compiled).shape == (4, 2, 3, 5, 5)


def test_a_parameter_that_a_kernel_does_not_use_still_gives_its_shape(compiled):
    assert seiqr_vaccination.R0(P | {"sigma1": np.zeros(3)}, compiled=compiled).shape == (3,)


def test_one_set_gives_a_number_and_none_an_empty_array(compiled):
    assert isinstance(seiqr_vaccination.R0(P, compiled=compiled), float)
    assert seiqr_vaccination.covariance(P | {"beta": []}, compiled=compiled).shape == (0, 5, 5)
    empty = sei_isolation.VALUES["test1"] | {"beta": []}
    assert sei_isolation.log_covariance(empty, compiled=compiled).shape == (0, 3, 3)


def test_large_batches_agree_across_paths_chunks_and_threads():
    p = P | {"beta": np.linspace(0.1, 3, LARGE + 13)[::-1], "Lambda": np.full(LARGE + 13, 2, dtype=np.int32)}
    one, two = (seiqr_vaccination.endemic(p, threads=threads) for threads in (1, 2))
    np.testing.assert_array_equal(one, two)
    np.testing.assert_allclose(one, seiqr_vaccination.endemic(p, compiled=False), rtol=1e-9)
    assert (np.isnan(one[:, 0]) == (seiqr_vaccination.R0(p) <= 1)).all()


def test_structured_arrays_masks_and_states_by_name():
    table = np.array([tuple(P.values())] * 2, dtype=[(name, float) for name in P])
    assert seiqr_vaccination.R0(table).tolist() == [seiqr_vaccination.R0(P)] * 2
    masked = seiqr_vaccination.R0(P | {"beta": np.ma.array([1.0, 2.0], mask=[False, True])})
    assert np.isnan(masked).tolist() == [False, True]
    by_name = dict(zip(reversed(seiqr_vaccination.STATES), X[::-1], strict=True))
    np.testing.assert_array_equal(seiqr_vaccination.drift(by_name, P), seiqr_vaccination.drift(X, P))


def test_missing_parameters_are_named():
    with pytest.raises(KeyError, match="`beta`, `lambda`"):
        seiqr_vaccination.R0({name: value for name, value in P.items() if name not in ("beta", "lambda")})


@pytest.mark.parametrize(
    ("x", "p", "error", "message"),
    [
        (X[:4], P, ValueError, r"shape \(\.\.\., 5\)"),
        (X, P | {"beta": "0.5"}, TypeError, "`beta` must be a real number"),
        (X, P | {"beta": None}, TypeError, "`beta` must be a real number"),
        (X, P | {"beta": 1j}, TypeError, "`beta` must be a real number"),
        (X, P | {"beta": [1, 2], "mu": [1, 2, 3]}, ValueError, r"`beta` \(2,\)"),
        (P, X, TypeError, "p must map"),
    ],
)
def test_bad_arguments_are_explained(x, p, error, message):
    with pytest.raises(error, match=message):
        seiqr_vaccination.drift(x, p)
