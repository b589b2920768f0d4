"""The scenes' controls for a gap pattern, for a view that waits for their release."""

from lmcore.dashboard.kit.widgets import in_place
from lmcore.scenes.kit import gap_controls

choose_gaps = in_place(gap_controls.choose_gaps)
code = gap_controls.code
