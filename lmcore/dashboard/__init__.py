"""What the pages share. The only part of lmcore that imports Streamlit or Altair."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent.parent

SHELL = _PACKAGE / "dashboard" / "shell.py"

# A checkout has app.py and pages/ beside the package; a wheel carries them inside it.
APP_FOLDER = _PACKAGE / "_app" if (_PACKAGE / "_app").is_dir() else _PACKAGE.parent
