"""The server's processor time for one frame of each scene, and the frame's size as it is sent."""

import gzip
import statistics
import time

from benchmarks.measuring import print_table
from lmcore.scenes.catalogue import SCENES
from lmcore.scenes.kit.controls import Controls
from lmcore.scenes.kit.frame import as_json
from lmcore.scenes.kit.scene import Scene

TARGET_MS = 150


def row(name: str) -> list[object]:
    draw, subject, key = SCENES[name]
    scene, times, sizes = Scene.of(draw, *subject(None)), [], []
    positions = scene.sliders[key].positions
    for position in positions[len(positions) // 3 :][:11]:
        start = time.process_time()
        frame = scene.frame(Controls(scene.moved({key: position})))
        sizes.append(len(gzip.compress(as_json(frame).encode(), 1)) / 1000)
        times.append(1000 * (time.process_time() - start))
    median = statistics.median(times[1:])  # the first also builds the charts' specs
    return [name, key, round(median), round(max(sizes)), TARGET_MS, median <= TARGET_MS]


def main() -> None:
    print_table(["scene", "slider", "median, ms", "KB", "target, ms", "met"], map(row, SCENES))


if __name__ == "__main__":
    main()
