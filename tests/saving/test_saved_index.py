import json

import numpy as np
import pandas as pd
import pytest
from dateutil import tz

import lmcore
from lmcore.saving.index import read_index, write_index
from lmcore.timeline.series import future_index


@pytest.mark.parametrize("frequency", ["D", "h"])
@pytest.mark.parametrize(
    "zone", [tz.gettz("Europe/Paris"), tz.tzutc(), tz.tzoffset(None, 19_800), tz.tzlocal()]
)
def test_a_dateutil_zone_is_saved(zone, frequency):
    index = pd.date_range("2021-03-20", periods=300, freq=frequency, tz=zone)
    read = read_index(json.loads(json.dumps(write_index(index))), len(index))
    for ours, theirs in [(read, index), (future_index(read, 400), future_index(index, 400))]:
        assert [time.isoformat() for time in ours] == [time.isoformat() for time in theirs]


VALUES = np.random.default_rng(1).normal(size=40)


def test_a_fit_in_a_dateutil_zone_is_saved_and_opened(tmp_path):
    days = pd.date_range("2021-03", periods=40, tz=tz.gettz("Europe/London"))
    fit = lmcore.fit(pd.Series(VALUES, days))
    fit.save(tmp_path / "fit.json")
    opened = lmcore.load_fit(tmp_path / "fit.json")
    assert list(opened.forecast(250).index) == list(fit.forecast(250).index)


def test_a_saved_panel_still_opens(tmp_path):
    fit, panel = lmcore.fit(VALUES), pd.MultiIndex.from_product([["a", "b"], range(2000, 2020)])
    saved = json.loads(fit.to_json()) | {"index": write_index(panel)}
    (tmp_path / "fit.json").write_text(json.dumps(saved))
    with pytest.warns(lmcore.reading.ReadingWarning, match="several series"):
        opened = lmcore.load_fit(tmp_path / "fit.json")
    assert list(opened.series.index) == list(panel)
    np.testing.assert_allclose(opened.forecast(2), fit.forecast(2))
