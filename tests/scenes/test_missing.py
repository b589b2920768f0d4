import numpy as np
import pytest

import lmcore
from lmcore import gaps
from tests.scenes.reading import charts, frame, words

NILE = lmcore.datasets.load("nile")


@pytest.mark.parametrize(
    ("values", "pattern"),
    [
        ({}, gaps.Bursts(0.2, 8)),
        ({"gaps": "single", "gap_start": 791}, gaps.Single(169)),
        ({"gaps": "block", "gap_start": 1280, "gap_length": 30}, gaps.Block(658, 5)),
        ({"gaps": "random", "gap_percent": 35, "gap_seed": 4}, gaps.Random(0.35, 4)),
        ({"gaps": "periodic", "gap_period": 5, "gap_each": 3}, gaps.Periodic(5, 3)),
        ({"gaps": "ranges", "gap_ranges": "622-630,900"}, gaps.Ranges([(0, 8), (278, 278)])),
        ({"gaps": "brush", "gap_ranges": "700 to 710"}, gaps.Block(78, 11)),
        ({"gaps": "repeats"}, gaps.Repeats()),
        ({"gaps": "none"}, gaps.Existing()),
    ],
)
def test_each_pattern_reaches_the_predictions(values, pattern):
    shown, fit = frame("gap_predictions", **values), lmcore.fit(pattern.apply(NILE), method="reml")
    stack = next(data for data in charts(shown).values() if any("/" in name for name in data))
    drawn = {name.partition(" ")[2]: data["y"] for name, data in stack.items() if "y" in data}
    np.testing.assert_array_equal(drawn["Observed"], pattern.apply(NILE))
    expected = gaps.one_step_errors(fit, fit.series)
    np.testing.assert_allclose(drawn["One-step prediction"], fit.one_step()["mean"])
    np.testing.assert_allclose(drawn["RMSPE"], expected["se"])
    assert fit.verdict() in words(shown)
