import json
from pathlib import Path

import pandas as pd
import pytest
from streamlit.proto.WidgetStates_pb2 import WidgetState

from lmcore import datasets
from tests.pages.harness import charts, open_page, run, run_snippet, text, validate_charts
from tests.pages.test_upload import labelled, upload

NILE = datasets.load("nile")
WIDE = pd.DataFrame({"low": NILE[:40], "high": NILE[100:140].to_numpy(), "flat": 5})


@pytest.mark.parametrize(("stacked", "menu"), [(True, "gauge"), (False, "Column")])
def test_every_series_is_drawn_and_a_click_opens_one(tmp_path, monkeypatch, stacked, menu):
    content = (WIDE.melt(var_name="gauge", ignore_index=False) if stacked else WIDE).to_csv()
    app = upload(content, app=open_page("fit", "source=upload&p=0&tab=all"))
    validate_charts(app)
    assert "1 refused" in text(app)
    monkeypatch.chdir(tmp_path)
    Path("data.csv").write_text(content)
    table = run_snippet(app)["many"].table()
    assert app.dataframe[-1].value["d"].equals(table["d"])
    order = charts(app)["The memory of each series"]["y"]["y"]
    assert list(order) == list(table.d.dropna().sort_values(ascending=False).index)

    click = json.dumps({"selection": {"pick": [{"series": "high"}]}})
    states = app._tree.get_widget_states()
    states.widgets.append(
        WidgetState(id=app.get("vega_lite_chart")[0].proto.id, string_value=click)
    )
    app = run(app._run(states))
    assert labelled(app.selectbox, menu).value == "high"
    assert run_snippet(app)["y"].to_list() == WIDE["high"].to_list()
