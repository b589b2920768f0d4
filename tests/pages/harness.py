"""Runs pages without a browser, and reads what they drew."""

import contextlib
import io
import itertools
import json
from urllib.parse import parse_qsl

import pandas as pd
import pyarrow as pa
from streamlit.proto.WidgetStates_pb2 import WidgetState
from streamlit.testing.v1 import AppTest, local_script_runner
from streamlit.testing.v1.element_tree import Block, Widget
from streamlit.util import calc_hash

from lmcore.dashboard import SHELL
from tests.scenes import reading

# Studies keep their designs, and so their charts, with fewer fits.
SMALL = {"spr": "replications=10&samples=19", "lab": "replications=20", "fit": "max_order=1"}
SMALL |= {"backtest": "refit=260"}

_serials = itertools.count(1)
_poll = local_script_runner.require_widgets_deltas


def _wait(runner, timeout):
    """AppTest polls each millisecond, which takes a seventh of the script's processor time."""
    runner._script_thread.join(timeout)
    _poll(runner, 1)


local_script_runner.require_widgets_deltas = _wait


class Slider(Widget):
    """The dashboard's own slider, as `app.slider(key=...)`. It sends what the browser would."""

    def __init__(self, element):
        super().__init__(element.proto, element.root)
        self.type, self.data = "slider", json.loads(element.proto.json)
        self.key = self.key.removeprefix("slider-")
        self.label, self.help, self.follow = map(self.data.get, ("label", "help", "follow"))
        self.min, self.max = self.data["low"], self.data["high"]

    @property
    def value(self):
        """For a slider of choices, the position: 0, 1, ..."""
        return self.data["value"]

    def set_value(self, value):
        return super().set_value({"value": value, "serial": next(_serials)})

    def choose(self, name):
        return self.set_value(self.data["names"].index(name))

    @property
    def _widget_state(self):
        move = self._value or self.root.session_state[self.id].get("move")
        return WidgetState(id=self.id, json_value=json.dumps({"move": move}))


def open_page(script, query=""):
    """`script` is a file's stem in pages/; `query` is an address's, such as "d=0.2&tab=acf"."""
    app = AppTest.from_file(str(SHELL), default_timeout=180)
    app._page_hash = calc_hash(script.replace("_", "-"))  # as a browser asks for it
    app.query_params.update(parse_qsl(query))
    return run(app)


def run(app_or_widget):
    """Rerun, e.g. `run(app.slider(key="d").set_value(0.1))`, and insist on no exception."""
    app = app_or_widget.run()
    assert not app.exception, "\n".join([app.exception[0].message, *app.exception[0].stack_trace])
    for block in [node for node in app._tree if isinstance(node, Block)]:
        for place, child in block.children.items():
            if child.type == "bidi_component" and child.proto.component_name == "slider":
                block.children[place] = Slider(child)
    return app


def scene(app):
    """What the browser is given of the page's scene: its `frame`, `ticket` and so on."""
    components = (node.proto for node in app._tree if node.type == "bidi_component")
    given = (json.loads(each.json or "{}") for each in components if each.component_name == "scene")
    return next((data for data in given if "frame" in data), {"frame": {}})


def charts(app):
    """{title: {data set: DataFrame}}. Data sets are named "<layer number> <label>"."""
    return reading.charts(scene(app)["frame"]) | {
        chart.proto.alt: {
            data.name: pa.ipc.open_stream(data.data.data).read_pandas()
            for data in chart.proto.datasets
        }
        for chart in app.get("vega_lite_chart")
    }


def layer(app, title, label):
    return reading.layer_in(charts(app), title, label)


def validate_charts(app):
    own = [chart.proto.spec for chart in app.get("vega_lite_chart")]
    for spec in own + reading.specs(scene(app)["frame"]):
        reading.validate(spec)


def text(app):
    """All prose on the page, with Markdown's escapes removed."""
    kinds = (app.markdown, app.caption, app.info, app.warning, app.error, app.success)
    own = "\n".join(item.value for kind in kinds for item in kind).replace("\\", "")
    return f"{own}\n{reading.words(scene(app)['frame'])}"


def run_snippet(app):
    """Execute "Show the code". Returns its variables, with what it printed under "output"."""
    return execute(app.code[-1].value)


def execute(code):
    variables, output = {}, io.StringIO()
    in_full = pd.option_context("display.max_rows", 2000, "display.max_columns", None)
    with contextlib.redirect_stdout(output), in_full:
        exec(code, variables)
    return variables | {"output": output.getvalue()}
