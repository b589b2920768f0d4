"""Server time of one slider change on the Theory explorer and the Missing data page.

Each page runs at its defaults in Streamlit's test runner, whose own overhead is counted too. Every
change is to a value that its view has not shown before, and a view's own refits are included. The
home page's slider never reaches the server.
"""

import logging
import statistics
import time

from benchmarks.measuring import print_table
from tests.pages.harness import open_page, run

TARGET_MS = 150
VALUES: dict[str, list[float]] = {
    "d": [k / 100 for k in range(25, 36)],
    "phi": [k / 100 for k in range(25, 36)],
    "theta": [k / 100 for k in range(25, 36)],
    "m": list(range(31, 42)),
    "gap_length": list(range(21, 32)),
    "gap_percent": list(range(21, 32)),
}
CASES = [
    *(("theory", "tab=prediction", key) for key in ("d", "phi", "theta", "m", "gap_length")),
    *(("theory", f"tab={tab}", "d") for tab in ("correlation", "weights", "truncation")),
    *(("theory", f"tab=theorems&theorem={number}", "d") for number in (1, 2, 3, 4)),
    *(
        ("missing_data", f"tab={tab}", "gap_percent")
        for tab in ("predictions", "imputation", "estimates", "forecasts", "periods")
    ),
]


def change_times(page: str, view: str, key: str) -> list[float]:
    """In milliseconds, without the first change, which may still load code."""
    app, times = open_page(page, view), []
    for value in VALUES[key]:
        slider = app.slider(key=key).set_value(value)
        start = time.perf_counter()
        run(slider)
        times.append(1000 * (time.perf_counter() - start))
    return times[1:]


def row(page: str, view: str, key: str) -> list[object]:
    times = change_times(page, view, key)
    median = statistics.median(times)
    return [
        page,
        f"`{view}`",
        key,
        round(median),
        round(max(times)),
        TARGET_MS,
        median <= TARGET_MS,
    ]


def main() -> None:
    logging.disable(logging.WARNING)  # the test runner warns that there is no server
    header = ["page", "view", "slider", "median, ms", "slowest, ms", "target, ms", "met"]
    print_table(header, (row(*case) for case in CASES))


if __name__ == "__main__":
    main()
