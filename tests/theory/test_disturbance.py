import numpy as np
import pytest
import scipy

import lmcore
from lmcore.studies import Design, estimates_of_d, run_study
from lmcore.theory import Disturbance, expected_acf
from tests.scenes.reading import code, frame, layer, parts


def test_the_expected_correlations_are_those_of_dense_algebra():
    model, n, added = lmcore.Arfima(0.3, [0.4], sigma=2), 41, Disturbance(1.5, 6, 0.7)
    means = Disturbance(1.5, 6).apply(np.zeros(n), model.sigma)
    moments = scipy.linalg.toeplitz(model.acvf(n)) + 1.4**2 * np.eye(n) + np.outer(means, means)
    centred = (np.eye(n) - 1 / n) @ moments @ (np.eye(n) - 1 / n)
    dense = [np.trace(centred, lag) / np.trace(centred) for lag in range(1, 21)]
    np.testing.assert_allclose(expected_acf(model, n, 20, added), dense, atol=1e-12)


def test_a_design_adds_to_the_same_draw_and_the_told_estimator_undoes_it():
    model = lmcore.Arfima(0.3, sigma=2)
    clean, noisy, shifted = (
        Design(model, 300, ["exact", "informed"], disturbance=added)
        for added in (None, Disturbance(noise=1.5), Disturbance(4, 12))
    )
    assert np.std(noisy.sample(1) - clean.sample(1)) == pytest.approx(3, rel=0.1)
    added = (shifted.sample(1) - clean.sample(1)).round(9)
    assert list(added[[35, 36, 111, 149, 150, 204, 255]]) == [0, 24, -24, 0, 8, -16, 32]
    bias = (
        run_study(Design(model, 300, clean.estimators, disturbance=Disturbance(0, 12)), 10)
        .summary()
        .loc["d", "bias"]
    )
    assert bias["exact"] < -0.15 and abs(bias["informed"]) < 0.05


def test_one_sample_has_each_estimators_own_interval():
    design = Design(lmcore.Arfima(), 50, ["reml", "auto", "rs"], disturbance=Disturbance(3))
    found, y = estimates_of_d(design, 2), design.sample(2)
    fits = {
        "reml": lmcore.fit(y, diff=0, method="reml"),
        "auto": lmcore.auto_fit(y, transform="none"),
    }
    for name, fit in fits.items():
        assert list(found.loc[name, ["lower", "upper"]]) == list(fit.conf_int().loc["d"])
    assert "needs at least" in found.loc["rs", "error"]


def test_the_scene_draws_what_its_code_prints(capsys):
    values, ran = {"d": 0.4, "noise": 1.0, "length": 100}, {}
    exec(code(parts("impostors", **values)), ran)
    drawn = frame("impostors", **values)
    expected = expected_acf(ran["model"], 100, 50, ran["added"])
    np.testing.assert_allclose(layer(drawn, "Correlations", "Expected")["y"], expected)
    assert f"{layer(drawn, 'Every', 'Told the cause')['x'][0]:.6f}" in capsys.readouterr().out


@pytest.mark.parametrize("sizes", [{"noise": -1}, {"shift": np.nan}, {"outliers": "big"}])
def test_a_bad_size_is_named(sizes):
    with pytest.raises(lmcore.InputError, match=next(iter(sizes))):
        Disturbance(**sizes)
