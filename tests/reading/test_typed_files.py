import io
import json

import pandas as pd
import pytest

from lmcore import InputError
from tests.reading.helpers import GAP, assert_values, series, table

MONTHS = pd.date_range("2020", periods=4, freq="MS", name="date")
TRUTH = pd.Series([1.234, GAP, 987.0, 0.1], MONTHS, name="level")
FRAME = TRUTH.reset_index()
RECORDS = json.loads(FRAME.to_json(orient="records", date_format="iso"))


def written(write, **options):
    content = io.BytesIO()
    write(content, **options)
    return content.getvalue()


FILES = {
    "parquet": written(FRAME.to_parquet),
    "parquet, indexed by periods": written(TRUTH.to_period().to_frame().to_parquet),
    "parquet, single precision": written(TRUTH.astype("float32").to_frame().to_parquet),
    "stata 114": written(FRAME.to_stata, convert_dates={"date": "tm"}, write_index=False),
    "stata 118": written(FRAME.to_stata, version=118),
    "records": json.dumps(RECORDS, indent=1),
    "records on lines": "\n".join(map(json.dumps, RECORDS)),
    "wrapped records": json.dumps([{"page": 1}, [{"land": {"id": "A"}} | r for r in RECORDS]]),
    "records under a name": json.dumps({"count": 4, "tags": ["a"], "observations": RECORDS}),
    "columns": json.dumps({"monthly": {key: [r[key] for r in RECORDS] for key in FRAME}}),
    "pairs": FRAME.to_json(orient="values", date_format="iso"),
    "dated records": TRUTH.to_frame().to_json(orient="index", date_format="iso"),
    "columns of dated values": TRUTH.to_frame().to_json(date_format="iso"),
    "columns of numbered values": FRAME.to_json(date_format="iso"),
    "names apart": FRAME.to_json(orient="split", date_format="iso"),
}


@pytest.mark.parametrize("name", FILES)
def test_every_form_gives_the_same_series(name):
    found = series(FILES[name])
    assert list(found.index) == list(MONTHS)
    assert_values(found, TRUTH)


@pytest.mark.parametrize("name", ["parquet", "stata 114", "stata 118", "records"])
def test_a_file_cut_short(name):
    with pytest.raises(InputError, match="damaged"):
        table(FILES[name][: len(FILES[name]) // 2])


def test_a_title_in_brackets_is_no_json():
    assert_values(series("[Levels]\n1.5\n2.5\n0.5\n"), [1.5, 2.5, 0.5])


PARTS = {"A": TRUTH.fillna(5.0), "B": 2 * TRUTH.fillna(3.0)}


def records_of(y):
    return [{"date": str(time.date()), "level": value} for time, value in y.items()]


@pytest.mark.parametrize(
    "document",
    [
        {name: records_of(y) for name, y in PARTS.items()},
        {"data": [{"name": name, "points": records_of(y)} for name, y in PARTS.items()]},
        [{"name": name, "points": records_of(PARTS.get(name, TRUTH))} for name in "XYZWAB"],
        {name: [[time.timestamp(), x] for time, x in y.items()] for name, y in PARTS.items()},
        {name: {str(t.date()): x for t, x in y.dropna().items()} for name, y in PARTS.items()}
        | {"C": {"2020-01-01": 1.0, "2020-02-01": 2.0}},
    ],
)
def test_series_nested_side_by_side_are_a_stack(document):
    found = table(json.dumps(document))
    for name, y in PARTS.items():
        assert found.series(name).to_dict() == y.to_dict()


def test_a_list_in_each_record_is_no_series():
    tagged = [record | {"tags": list("abcdef")} for record in RECORDS]
    assert_values(series(json.dumps(tagged)), TRUTH)


def test_a_cube_is_not_read_as_one_long_series():
    cube = {"id": ["geo", "time"], "size": [2, 2], "value": [1, 2, 3, 5], "dimension": {}}
    with pytest.raises(InputError, match=r"^The JSON is a cube"):
        table(json.dumps(cube))
