"""Text for Markdown and LaTeX, which the pages share with the scenes."""

from lmcore.scenes.kit.text import (
    EQUATION_KEY,
    SIGMA_OMEGA,
    equation,
    p_value,
    plain,
    prose,
    rounded,
)

__all__ = ["EQUATION_KEY", "SIGMA_OMEGA", "equation", "p_value", "plain", "prose", "rounded"]
