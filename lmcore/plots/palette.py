"""Colours by meaning, from Okabe and Ito's colour-blind-safe set. All work on light and dark."""

DATA = "#7C8490"  # what was observed
LONG_MEMORY = "#1A85C7"  # the ARFIMA model, the exact method, the main answer
SHORT_MEMORY = "#E69F00"  # ARMA, or whichever simpler model is the rival
EVENT = "#D55E00"  # shifts and outliers
TRUNCATED = "#D55E00"  # MA(m), and approximations in general
TRUTH = "#009E73"  # true values, theory, the complete data, printed results
GAP = "#CC79A7"  # missing and imputed values
ALTERNATIVE = "#56B4E9"  # a second long-memory answer
REFERENCE = "#9AA0A6"  # zero lines, benchmarks, naive rules

# For categories with no fixed meaning, in order.
CATEGORIES = (LONG_MEMORY, SHORT_MEMORY, TRUTH, TRUNCATED, GAP, ALTERNATIVE, "#B8A900", DATA)


def cycle(count: int, colours: tuple[str, ...] = CATEGORIES) -> list[str]:
    return [colours[k % len(colours)] for k in range(count)]
