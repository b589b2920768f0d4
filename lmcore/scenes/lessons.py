"""The lessons, in order. To add one, add it to the list: the site and its tests follow."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from lmcore.scenes.catalogue import entry
from lmcore.scenes.kit.scene import Scene


@dataclass(frozen=True)
class Lesson:
    name: str  # its file's stem, and so a public address
    title: str
    view: str  # a name in `catalogue.SCENES`
    sliders: tuple[str, ...]
    question: str  # Markdown, as is the answer
    answer: str
    controls: Mapping[str, Any] = field(default_factory=dict)  # by key
    data: str | None = None  # an example that ships

    def scene(self) -> Scene:
        chosen = entry(self.view)
        return Scene.of(chosen.draw, *chosen.subject(self.data), **self.controls)


LESSONS = [
    Lesson(
        "slow-decay",
        "Slow against fast decay",
        "correlation",
        ("d",),
        "The two models have the same variance and the same correlations at lags 1 and 2. Raise d. "
        "Which chart tells them apart most clearly, and by what shape?",
        "The log-log charts. Under long memory the correlations fade like a power of the lag, a "
        "straight line of slope 2d − 1, and the spectrum keeps rising towards the slow swings. "
        "The ARMA's correlations bend down and vanish, and its spectrum levels off.",
    ),
    Lesson(
        "worth-of-a-sample",
        "What 1,000 values are worth",
        "weights",
        ("d",),
        "The mean of 1,000 independent values has a thousandth of their variance. At which d do "
        "1,000 values fix the mean no better than about 20 independent ones? And below d = 0?",
        "Near d = 0.3. The variance of the mean falls like $n^{2d-1}$ and not like $1/n$, so the "
        "usual standard error is far too small. Below 0 the values offset each other, and are "
        "worth more than independent ones.",
        {"d": 0.1},
    ),
    Lesson(
        "is-it-long-memory",
        "Is it really long memory?",
        "impostors",
        ("shift",),
        "This is white noise, so d is 0. Raise the level of its second half. How small a shift "
        "makes exact maximum likelihood sure of long memory? Can you see that shift in the series? "
        "What gives it away?",
        "Half a standard deviation, which the eye can barely find, already gives d = 0.12 with an "
        "interval clear of 0. Two things give a shift away. The correlations fall in a straight "
        "line, where memory's fall fast and then slowly. And the estimators disagree: local "
        "Whittle, which sees only the slowest swings, finds nearly twice as much. With the shift "
        "in the model, d is 0 again. So fit both explanations and compare, as `auto_fit` does.",
        {"shift": 0.0},
    ),
    Lesson(
        "hidden-memory",
        "Four values that hide the memory",
        "impostors",
        ("outliers",),
        "Now the memory is real, with d = 0.4. Four of the 400 values are wrong. Make them larger. "
        "Which way does the estimate of d move, and does its interval warn you?",
        "Down, to 0.25 at 12 standard deviations, and the interval is no wider than before. "
        "Outliers add to the variance and to no covariance, so all the correlations shrink alike, "
        "just as under added noise. Set aside as gaps, the four cost almost nothing.",
        {"d": 0.4, "shift": 0.0},
    ),
    Lesson(
        "through-a-gap",
        "Predicting through a gap",
        "prediction",
        ("gap_length",),
        "The error of prediction climbs while values are missing. Lengthen the gap. Does recovery "
        "take as long as the gap did?",
        "No. The error climbs ever more slowly towards Var(y), but most of the rise is gone a few "
        "values after the gap, however long that was. The latest values carry most of the weight "
        "in a prediction, and they are soon known again.",
    ),
    Lesson(
        "harmless-gap",
        "A missing value that costs nothing",
        "one_missing",
        ("theta",),
        "One value is missing, and the next prediction is worse for it. With d = 0.4, find the θ "
        "at which it is no worse at all. Why there?",
        "At θ = −0.4. The jump is $\\pi_1^2$, the squared weight of the last value, and "
        "$\\pi_1 = -(d + \\theta)$. With no weight, the value is not missed by the next "
        "prediction, although later ones still miss it a little.",
    ),
    Lesson(
        "truncation",
        "An overconfident filter",
        "prediction",
        ("m",),
        "A truncated filter remembers only m shocks. Lower m. In the gap, does the filter report "
        "a larger error or a smaller one? Is it right?",
        "It claims a smaller error, and achieves a larger one. After m missing values it has "
        "forgotten everything and predicts the mean, while its own model leaves out the variance "
        "of all older shocks. Its intervals are too narrow just where its predictions are worst.",
    ),
    Lesson(
        "nile-forecast",
        "What if the Nile had no memory?",
        "forecast",
        ("if_d",),
        "Move d from its estimate down to 0. What happens to the forecast, and how far can d move "
        "before the data object?",
        "At d = 0 the forecast is the mean from the first step on; with long memory it takes "
        "decades to get there. A loss of 2 in log-likelihood marks the ends of a 95% interval, "
        "about 0.06 to either side of the estimate. At 0 the loss is over 100.",
        {"what_if": True},
    ),
    Lesson(
        "shortcuts",
        "Filling gaps before fitting",
        "gap_shortcuts",
        ("gap_percent",),
        "Values of the Nile are removed at random. Raise their share. Which ways of dealing with "
        "them push the estimate of d up, which pull it down, and which only widens its interval?",
        "Straight lines and repeated values are smoother than data, and push d up. The mean has "
        "no memory, and pulls d down. The exact likelihood uses just what was seen: its estimate "
        "stays near that of the complete data, and its interval honestly widens.",
        {"gaps": "random"},
    ),
    Lesson(
        "drifting-coefficient",
        "A coefficient that drifts",
        "spr",
        ("sigma_omega",),
        "The effect β of z on y wanders. Take the shocks to β down to 0 and up again. How could "
        "you tell from the scatter plot alone that β is not constant?",
        "By its fan. A constant β leaves a strip of even width about a line. A moving one adds "
        "an error that is multiplied by z, so the points spread out as z leaves zero.",
    ),
]
