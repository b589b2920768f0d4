"""Reads a scene's frame as the browser would."""

import base64
import json
from functools import cache

import altair as alt
import numpy as np
import pandas as pd
from jsonschema import ValidationError
from markupsafe import Markup

from lmcore.scenes.catalogue import SCENES
from lmcore.scenes.kit.controls import Controls
from lmcore.scenes.kit.frame import frame_of
from lmcore.scenes.kit.parts import Code


@cache
def subject_of(name, data=None):
    return SCENES[name].subject(data)


def parts(name, data=None, **values):
    """All that a scene of the catalogue yields, its tables and code included."""
    return list(SCENES[name].draw(Controls(values, strict=True), *subject_of(name, data)))


def frame(name, data=None, **values):
    return frame_of(SCENES[name].draw(Controls(values, strict=True), *subject_of(name, data)))


def code(drawn):
    (lines,) = (part.lines for part in drawn if isinstance(part, Code))
    return "\n".join(["import lmcore", *lines])


def cells(frame):
    return [cell for row in frame.get("rows", []) for cell in row]


def words(frame):
    fields = [frame.get(name, "") for name in ("refusal", "lead", "warnings")]
    fields += [cell.get(name, "") for cell in cells(frame) for name in ("head", "foot")]
    return "\n".join(Markup(html).striptags() for html in fields)


def specs(frame):
    return [frame["pieces"][cell["spec"]] for cell in cells(frame) if "spec" in cell]


def charts(frame):
    """{title: {data set: DataFrame}}. Data sets are named "<layer number> <label>"."""

    def column(name):
        piece = frame["pieces"][name]
        if piece[0] == "[":
            return json.loads(piece)
        return np.frombuffer(base64.b64decode(piece[1:]), f"<f{piece[0]}").astype(float)

    return {
        Markup(cell["head"].partition("</strong>")[0]).striptags(): {
            name: pd.DataFrame({field: column(piece) for field, piece in fields.items()})
            for name, fields in cell["data"].items()
        }
        for cell in cells(frame)
        if "spec" in cell
    }


def layer_in(charts, title, label):
    """The data of the last layer with this legend label, in the chart whose title has `title`."""
    (datasets,) = (data for name, data in charts.items() if title in name)
    return [data for name, data in datasets.items() if name.partition(" ")[2] == label][-1]


def layer(frame, title, label):
    return layer_in(charts(frame), title, label)


@cache
def validate(text):
    """Check a spec against the Vega-Lite schema (about 0.1 s)."""
    spec = json.loads(text)
    kind = alt.VConcatChart if "vconcat" in spec else alt.LayerChart
    try:
        (kind if "mark" not in spec else alt.Chart).validate(spec)
    except ValidationError as error:  # its own text runs to hundreds of lines
        raise AssertionError(f"{error.json_path}: {error.message}") from None
