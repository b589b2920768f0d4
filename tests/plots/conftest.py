import numpy as np
import pandas as pd
import pytest

import lmcore


@pytest.fixture(scope="package")
def ozone():
    return lmcore.fit(lmcore.datasets.load("ozone"), transform="log")


@pytest.fixture(scope="package")
def marked_up():
    """A fit whose every name would be markup, or end an expression, if it were not escaped."""
    times = pd.RangeIndex(60, name='<i>when</i> "\\')
    y = pd.Series(lmcore.Arfima(0.2).simulate(60, 1), times)
    exog = pd.DataFrame({"<b>x</b> & 'z'": np.cos(times), "w": np.sin(times / 3)}, times)
    return lmcore.fit(y.rename('</svg></title><script>f("a\\")</script> id="q'), exog=exog)


@pytest.fixture(scope="package")
def aswan():
    return lmcore.auto_fit(lmcore.datasets.load("aswan"), trend="level")
