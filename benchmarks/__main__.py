import argparse
import os
import platform
import subprocess
import sys

NAMES = (
    "engine",
    "accuracy",
    "hourly",
    "intervals",
    "estimators",
    "misfit",
    "volatility",
    "spr",
    "backtest",
    "forecasting",
    "rules",
    "explanations",
    "hedging",
    "evaluation",
    "calendar_patterns",
    "reading",
    "many",
    "sliders",
    "live",
)


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks")
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"any of {', '.join(NAMES)}")
    names = parser.parse_args().names or NAMES
    if unknown := set(names) - set(NAMES):
        parser.error(f"no benchmark is called {', '.join(unknown)}")
    print(f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}")
    for name in names:
        print(f"\n## {name}\n", flush=True)
        # A process each, so that none inherits another's caches or memory.
        subprocess.run([sys.executable, "-m", f"benchmarks.{name}"], check=True)


main()
