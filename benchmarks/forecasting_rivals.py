"""statsforecast's AutoARIMA and AutoETS, in an environment of their own: they need pandas 2.

Run as a script in that environment, this file answers one request a line, in JSON.
"""

import hashlib
import json
import subprocess
import sys
import time
import venv
import warnings
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

REQUIREMENT = "statsforecast==2.1.1"


def request(model: str, past: pd.Series, horizon: int, period: int, **options: object) -> str:
    """The rivals take no gaps, so those are bridged by straight lines."""
    values = past.interpolate(limit_direction="both").tolist()
    options["season_length"] = int(period)
    return json.dumps({"model": model, "y": values, "h": horizon, "options": options})


def answers(requests: list[str], folder: Path, anew: bool = False) -> Iterator[dict]:
    """Mean, lower and upper 95% limit, and processor seconds; kept in `folder` for the next run."""
    paths = [folder / f"{hashlib.sha256(line.encode()).hexdigest()[:20]}.json" for line in requests]
    asked = dict(zip(paths, requests, strict=True))
    wanted = {path: line for path, line in asked.items() if anew or not path.exists()}
    if wanted:
        lines = "".join(f"{path}\t{line}\n" for path, line in wanted.items())
        subprocess.run([_interpreter(folder), "-I", __file__], input=lines, text=True, check=True)
    return (json.loads(path.read_text()) for path in paths)


def _interpreter(folder: Path) -> Path:
    python = folder / "rivals" / ("Scripts" if sys.platform == "win32" else "bin") / "python"
    if not (folder / "rivals").exists():
        venv.create(folder / "rivals", with_pip=True)
    subprocess.run([python, "-I", "-m", "pip", "install", "--quiet", REQUIREMENT], check=True)
    return python


def _serve() -> None:
    from statsforecast import models

    warnings.simplefilter("ignore")
    for line in sys.stdin:
        path, _, text = line.partition("\t")
        asked = json.loads(text)
        model = getattr(models, asked["model"])(**asked["options"])
        start = time.process_time()
        found = model.forecast(np.array(asked["y"]), asked["h"], level=[95])
        answer = {"seconds": time.process_time() - start}
        for ours, theirs in {"mean": "mean", "lower": "lo-95", "upper": "hi-95"}.items():
            answer[ours] = np.asarray(found[theirs]).tolist()
        Path(path).write_text(json.dumps(answer))


if __name__ == "__main__":
    _serve()
