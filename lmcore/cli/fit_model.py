"""The flags of `lmcore fit` that describe the model, and the fit that they ask for."""

import argparse
import re
from collections.abc import Callable
from dataclasses import fields
from typing import Any

import pandas as pd

from lmcore.base.checks import whole_number
from lmcore.base.errors import InputError
from lmcore.base.limits import MAX_ORDER, MAX_TRUNCATION
from lmcore.estimation.estimators import METHODS
from lmcore.process.shocks import SHOCKS
from lmcore.results.fit import Fit
from lmcore.results.fitting import fit
from lmcore.selection.automatic import auto_fit
from lmcore.terms.holidays import Holidays
from lmcore.terms.lags import Lags, Order
from lmcore.terms.season import Season
from lmcore.terms.term import Term
from lmcore.terms.transforms import TRANSFORMS, Transform
from lmcore.terms.trend import TRENDS
from lmcore.terms.typed_events import typed_events

_SEASON_TERMS = [field.name for field in fields(Season)[1:]]


class _Stated(argparse.Action):
    """Also notes that the flag was given, since --auto holds `-p 0` and chooses an absent -p."""

    def __call__(self, parser: Any, args: Any, values: Any, option_string: Any = None) -> None:
        setattr(args, self.dest, values)
        args.stated = args.stated | {self.dest: values}


def add_flags(parser: argparse.ArgumentParser) -> None:
    parser.set_defaults(stated={})
    add = parser.add_argument_group("model").add_argument

    def term(flag: str, help: str, **options: Any) -> None:
        add(flag, action=_Stated, help=help, **options)

    add("--auto", action="store_true", help="choose every term that is not given, and say why")
    for flag, side in (("-p", "AR"), ("-q", "MA")):
        about = f"{side} order (default 0), or chosen lags: 1,12 or 12,"
        term(flag, about, type=_order, default=0, metavar="N")
    term("-d", "hold d at this value; 0 gives ARMA", type=float)
    term("--diff", "0: d below 0.5; 1: from 0.5 up", choices=("auto", "0", "1"), default="auto")
    term("--trend", "default: a mean, which is a drift once d reaches 0.5", choices=TRENDS)
    add(
        "--season",
        action="append",
        type=_season,
        metavar="PERIOD,TERMS",
        help="such as 365.25,harmonics=2 or 12,p=1,q=1,diff=1; repeatable. With --auto also a "
        "bare period to try, or none",
    )
    term(
        "--transform",
        f"{', '.join(TRANSFORMS)}, logit (with --bounds), or a Box-Cox power such as 0.5",
        type=_transform,
        default="none",
        metavar="KIND",
    )
    term(
        "--method",
        f"{', '.join(METHODS)}. Default: exact, or with --auto reml, whose intervals allow for "
        "estimation",
        choices=METHODS,
        default="exact",
        metavar="METHOD",
    )
    term("-m", "truncation for --method truncated (default 30)", type=int)
    tails = "t has heavy tails, and volatile also a moving scale. Default: normal"
    term("--shocks", tails, choices=SHOCKS)
    add("--noise", action=argparse.BooleanOptionalAction, help="white noise is added to the series")
    limits = "that predictions keep, such as 0 100, or 0 none"
    term("--bounds", limits, type=_bound, nargs=2, metavar=("LOW", "HIGH"))
    for flag, metavar, about in (
        ("--shift", "TIME", "the first time at a new level, such as 1899 or 2020-03"),
        ("--outlier", "TIME[..TIME]", "a value or a run of them, not to be learnt from"),
        ("--holidays", "COUNTRY", "its public holidays, such as US or DE-BY"),
    ):
        add(flag, action="append", default=[], metavar=metavar, help=f"{about}; repeatable")
    add("--no-events", action="store_true", help="with --auto, look for no shifts or outliers")


def check(args: argparse.Namespace) -> None:
    for name in ("p", "q"):
        if isinstance(order := getattr(args, name), int):
            whole_number(f"-{name}", order, 0, MAX_ORDER)
    if args.m is not None:
        whole_number("-m", args.m, 1, MAX_TRUNCATION)
        if args.method != "truncated":
            raise InputError("-m has a meaning only with --method truncated.")
        if args.auto:
            raise InputError("--auto does not take -m. Leave out one of the two.")
    if args.no_events and not args.auto:
        raise InputError("--no-events has a meaning only with --auto, which looks for them.")
    try:
        Lags(args.p, args.q)
        Transform(args.transform, args.bounds or (None, None))
        _seasons(args)
        _terms(args)
    except InputError as error:
        raise InputError(with_flags(str(error))) from None


def fit_as_asked(series: pd.Series, exog: pd.DataFrame | None, args: argparse.Namespace) -> Fit:
    keywords = dict(args.stated)
    if args.diff != "auto":
        keywords["diff"] = int(args.diff)
    if args.season:
        keywords["season"] = _seasons(args)
    if args.bounds:
        keywords["bounds"] = tuple(args.bounds)
    if args.noise is not None:
        keywords["noise"] = args.noise
    if args.no_events:
        keywords["events"] = False
    fitter: Callable[..., Fit] = auto_fit if args.auto else fit
    return fitter(series, exog=exog, terms=_terms(args), **keywords)


def with_flags(message: str) -> str:
    """A refusal of the library's, with its remedies spelled as flags."""
    message = re.sub(
        r"(?:season=)?(?:lmcore\.)?Season\(([^()]*)\)",
        lambda found: f"--season {found[1].replace(' ', '')}",
        message,
    )
    message = re.sub(
        r"(?:lmcore\.)?(Shift|Outlier|Holidays)\(([^()]*)\)",
        lambda found: f"--{found[1].lower()} " + found[2].replace("'", "").replace(", ", ".."),
        message,
    )
    message = re.sub(r"bounds=\(([^(),]*), ([^(),]*)\)", r"--bounds \1 \2", message)
    message = message.replace("noise=True", "--noise")
    message = re.sub(r"(method='\w+' or )'(\w+)'", r"\1\2", message)
    return re.sub(r"\b(method|trend|transform|shocks)='(\w+)'", r"--\1 \2", message)


def _terms(args: argparse.Namespace) -> list[Term]:
    return [*typed_events(args.shift, args.outlier), *map(Holidays, args.holidays)]


def _bound(text: str) -> float | None:
    try:
        return None if text.lower() == "none" else float(text)
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text!r} is neither a number nor none") from None


def _seasons(args: argparse.Namespace) -> list[Season | float]:
    """A bare period is left for --auto to try."""
    given = args.season or []
    if None in given and len(given) > 1:
        raise InputError("--season none cannot stand beside another --season.")
    seasons: list[Season | float] = []
    for terms in filter(None, given):
        season = Season(**terms)
        if len(terms) == 1 and not args.auto:
            raise InputError(
                f"--season {season.period:g} needs terms: {season.period:g},harmonics=1 for a "
                "fixed pattern, or p, q or diff for one that moves. --auto can choose them."
            )
        seasons.append(season if len(terms) > 1 else season.period)
    return seasons


def _order(text: str) -> Order:
    try:
        return [int(lag) for lag in text.removesuffix(",").split(",")] if "," in text else int(text)
    except ValueError:
        raise argparse.ArgumentTypeError(
            f"{text!r} is neither an order, such as 2, nor a list of lags, such as 1,12"
        ) from None


def _season(text: str) -> dict[str, float] | None:
    if text == "none":
        return None
    period, *pairs = (part.strip() for part in text.split(","))
    try:
        terms = {name: int(count) for name, count in (pair.split("=") for pair in pairs)}
        if len(terms) == len(pairs) and terms.keys() <= set(_SEASON_TERMS):
            return {"period": float(period), **terms}
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(
        f"{text!r} is not a period followed by any of {', '.join(_SEASON_TERMS)}, such as "
        "12,harmonics=2 or 12,q=1,diff=1"
    )


def _transform(text: str) -> str | float:
    try:
        kind: str | float = float(text)
    except ValueError:
        kind = text
    try:
        return kind if kind == "logit" else Transform(kind).kind  # `check` sees to its bounds
    except InputError as error:
        raise argparse.ArgumentTypeError(str(error)) from None
