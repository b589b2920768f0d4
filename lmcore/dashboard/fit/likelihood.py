"""The profile likelihood of d."""

import streamlit as st

from lmcore.dashboard.fit.analysis import Analysis
from lmcore.dashboard.kit import charts, layout, modelling, work
from lmcore.forecasting.regions import Pieces
from lmcore.plots.figures import estimates as figures
from lmcore.plots.figures.fit_page import with_region
from lmcore.results.fit import Fit
from lmcore.results.profile import likelihood_region, profile_likelihood

_AFTER_A_SEARCH = " That is for this model alone: the interval above also allows for its rivals."


def show(analysis: Analysis) -> None:
    fitted = analysis.fit
    quick = modelling.effort(fitted) * (1 + len(fitted.spec.arma_names)) <= 100_000
    profile = work.study("Trace the likelihood", profile_likelihood, fitted, live=quick)
    if profile is None:
        return
    # Only a reml fit whose d is free has a likelihood-ratio region of its own, and after a search
    # that also holds the regions of other models.
    own = fitted.method == "reml" and not fitted.d_fixed and fitted.search is None
    pieces = fitted.d_region() if own else likelihood_region(profile)[1]
    st.markdown(_sentence(pieces) + _AFTER_A_SEARCH * (fitted.explanations is not None))
    figure = figures.profile(profile, fitted.params["d"], analysis.true_d)
    charts.show(
        with_region(figure, pieces),
        "How well each d fits, with everything else refitted",
        "A sharp peak means a well-determined d. Raise p and q and watch it flatten or split in "
        f"two: short memory can imitate long. {_which_likelihood(fitted)}",
    )
    layout.download_table(profile.to_frame("Log-likelihood"), "profile-likelihood")
    layout.show_code(
        analysis.code,
        "profile = lmcore.profile_likelihood(fit)",
        "print(profile)",
        "print(fit.d_region())" * own,
        charts.code("likelihood(fit, profile)"),
    )


def _sentence(pieces: Pieces) -> str:
    ranges = " and ".join(f"**from {low:.2f} to {high:.2f}**" for low, high in pieces)
    split = " The region is in pieces: the data allow values far apart." * (len(pieces) > 1)
    return f"The likelihood-ratio test at 5% accepts d {ranges}.{split}"


def _which_likelihood(fitted: Fit) -> str:
    if fitted.method == "reml":
        return "This is the restricted likelihood, which can be compared across d = 0.5."
    return "This likelihood stops at d = 0.5; the method *reml* shows both sides."
