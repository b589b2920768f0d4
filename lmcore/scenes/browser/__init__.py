"""The scripts and styles that draw frames, on a page and in a file."""

import subprocess
import sys
import threading
from contextlib import suppress
from functools import cache
from importlib.metadata import version
from importlib.resources import files

from lmcore.base.errors import InputError
from lmcore.base.files import write_bytes
from lmcore.datasets.sources import cache_folder

_BUNDLE = "import sys, vl_convert; sys.stdout.buffer.write(vl_convert.javascript_bundle().encode())"
_bundling = threading.Lock()


def source(*names: str) -> str:
    """These files of this folder, one after the other."""
    return "\n".join(files(__name__).joinpath(name).read_text(encoding="utf-8") for name in names)


def vega() -> str:
    """The script that defines `vegaEmbed`. It takes seconds to bundle, so it is kept on disk."""
    with _bundling:
        return _vega()


@cache
def _vega() -> str:
    kept = cache_folder() / f"vega-{version('vl-convert-python')}.js"
    with suppress(OSError):
        return kept.read_text(encoding="utf-8")
    # In a process of its own: the bundler would stall a server, and never give its memory back.
    script = subprocess.check_output([sys.executable, "-P", "-c", _BUNDLE])
    with suppress(OSError, InputError):  # without a cache it is bundled at each start
        kept.parent.mkdir(parents=True, exist_ok=True)
        write_bytes(kept, script)
    return script.decode()
