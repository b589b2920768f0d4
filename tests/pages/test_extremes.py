"""No slider position may raise, and every control explains itself.

The sliders that follow the drag are taken to their ends in tests/scenes/test_kit.py.
"""

import pytest

from tests.pages.harness import open_page, run

TABS = {
    "theory": ["prediction", "theorems"],
    "fit": ["forecast", "estimates", "memory", "residuals", "accuracy", "autoregression"],
    "missing_data": ["predictions", "imputation", "forecasts", "periods"],
    "spr": ["overview", "forecast"],
    "backtest": ["equity"],
    "lab": ["innovations"],
}
SMALL = {"fit": "range=700..850", "backtest": "p=0&q=0&refit=120"}
STUDY_SIZES = {"refit", "replications"}  # their far ends take a minute


@pytest.mark.parametrize("script", TABS)
def test_each_slider_at_both_ends(script):
    tried = set(STUDY_SIZES)
    for tab in TABS[script]:
        app = open_page(script, f"tab={tab}&{SMALL.get(script, '')}")
        assert app.slider and not any("link" in notice.value for notice in app.warning)
        controls = [*app.slider, *app.select_slider, *app.selectbox, *app.toggle, *app.text_input]
        assert [control.label for control in controls if not control.help] == []
        for slider in list(app.slider):
            if slider.key in tried or not isinstance(slider.value, int | float) or slider.follow:
                continue
            tried.add(slider.key)
            start = slider.value
            for end in (slider.min, slider.max):
                run(app.slider(key=slider.key).set_value(type(start)(end)))
            app.slider(key=slider.key).set_value(start)
