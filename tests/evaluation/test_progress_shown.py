from unittest import mock

import pytest

import lmcore
from lmcore.base import progress

NILE = lmcore.datasets.load("nile")[:60]
FIT = lmcore.fit(NILE)
HELD = {"p": 0, "q": 0, "events": False, "shocks": "normal", "workers": 1}


@pytest.mark.parametrize(
    ("call", "label", "last_report"),
    [
        (lambda: lmcore.evaluate(FIT, 1, holdout=4, refit=2, workers=1), "Evaluating", [(2, 2)]),
        (lambda: lmcore.hold_out(FIT, 4), "Evaluating", []),
        (lambda: lmcore.fit_many({"a": NILE, "b": 0 * NILE}, **HELD), "Fitting each", [(2, 2)]),
    ],
)
def test_many_fits_share_one_display(monkeypatch, call, label, last_report):
    monkeypatch.setattr(progress, "_has_audience", lambda: True)
    monkeypatch.setattr(progress, "_Display", display := mock.Mock())
    call()
    assert [made.args[0].startswith(label) for made in display.call_args_list] == [True]
    assert [told.args for told in display().report.call_args_list[-1:]] == last_report
