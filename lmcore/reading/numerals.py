"""Numbers as people write them, and the ways they write that one is missing."""

import re
from dataclasses import dataclass

import numpy as np
import pyarrow.compute as pc
from numpy.typing import NDArray

from lmcore.base.arrays import Flags, Floats
from lmcore.base.texts import Texts, among, as_floats, matches, replace

MISSING_WORDS = [
    *["", "na", "n/a", "n.a.", "n.a", "<na>", "nan", "-nan", "nat", "null", "none", "nil", r"\n"],
    *["missing", "nd", "n.d.", "n/d", "k.a.", "#n/a", "#na", "#n/a n/a", "#nv", "#n/d", "?", ":"],
    *["…", "–", "—", "−", "#null!"],
    *(mark * count for mark in ".-*" for count in range(1, 9)),
]

_MINUS = "[-−–‒﹣－]"
_SIGN = rf"(?:\+|{_MINUS})"
_CURRENCY = r"(?:(?:US|R|C|A|NZ|HK)?\p{Sc}|USD|EUR|GBP|JPY|CHF|CAD|AUD|CNY|SEK|NOK|DKK|kr\.?|zł)"
_SPACE = r"\p{Zs}"


def _numeral(point: str, thousands: str) -> str:
    group = rf"[{thousands}'’{_SPACE}]"
    whole = rf"(?:\d+|[1-9]\d{{0,2}}(?:{group}\d{{3}})+|[1-9]\d?(?:{group}\d\d)+{group}\d{{3}})"
    digits = rf"(?:{whole}(?:[{point}]\d*)?|[{point}]\d+)(?:[ed]{_SIGN}?\d+)?"
    before, after = f"(?:{_CURRENCY}{_SPACE}*)", f"(?:{_SPACE}*(?:%|{_CURRENCY}))?"
    return (
        rf"(?:{_SIGN}{_SPACE}?)?{before}?{digits}{after}|{before}{_SIGN}{digits}"
        rf"|{before}?\({before}?{digits}{after}\){after}|{digits}-|{_SIGN}?(?:inf|infinity|∞)"
    )


_NUMERALS = {".": _numeral(".", ","), ",": _numeral(",", ".")}
NUMBER = "|".join(_NUMERALS.values())
_POINTED = r"-?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?"
PLAIN = _POINTED.replace(r"\.", "[.,]")
_TWO_WAY = r"-?[1-9]\d{0,2}[.,]\d{3}(?:e[+-]?\d+)?"
# Footnotes, and the letters by which statistical offices flag a value as provisional or revised.
_MARK = (
    r"(?: ?[*#†‡]+| ?[⁰¹²³⁴-⁹ᵃ-ᶻʳ]+| ?\(\w{1,3}\)| ?\[[\w ]{1,12}\]"
    r"|(?-i:[prePRE]| [bcdefnprsuz]{1,4}| [AEPR]))"
)
MARKED = rf".*[\d%)]{_MARK}|(?:[*†‡]+ ?|\([a-z]\) ?|(?-i:[pre] ))-?\d.*"
_SCALES = {"[kK]": 3, "M|mn": 6, "B|bn": 9, "T|tn": 12}
SCALED = rf".*\d ?(?-i:{'|'.join(_SCALES)})\)?"
TRUTH = "true|false"
_FLAGGED_MISSING = r": ?@?[a-z]{1,4}|\[[a-z]\]|\((?:[a-z]|na)\)|\*{9,}"
_NINES = re.compile(r"-?(9{2,}(\.9+)?|9\.99+)|-9\.9|-999\.25|-3276[78]|-[78]{4}")
_FILL_VALUE = 1e20  # and beyond: what gridded-data formats write for "no value"


@dataclass(frozen=True)
class Numbers:
    values: Floats
    stray: Flags  # cells that are neither a number nor a word for missing


def are_missing(texts: Texts) -> Flags:
    return among(texts, MISSING_WORDS) | matches(texts, _FLAGGED_MISSING)


def bare(texts: Texts) -> Texts:
    """Numerals without their footnote marks; 1.5M as 1.5e6, and true and false as 1 and 0."""
    if not matches(texts, f"{MARKED}|{SCALED}|{TRUTH}").any():
        return texts
    texts = replace(texts, rf"([\d%)]){_MARK}$", r"\1")
    texts = replace(texts, r"^(?:[*†‡]+ ?|\([a-z]\) ?|(?-i:[pre] ))(-?\d)", r"\1")
    for letters, power in _SCALES.items():
        texts = replace(texts, rf"(\d) ?(?-i:{letters})(\)?)$", rf"\1e{power}\2")
    return replace(replace(texts, "^true$", "1"), "^false$", "0")


def parse_numbers(texts: Texts, decimal: str) -> Numbers:
    values = np.full(len(texts), np.nan)
    plain = matches(texts, _POINTED.replace(r"\.", f"[{decimal}]"))
    pointed = texts.filter(plain)
    values[plain] = as_floats(
        pointed if decimal == "." else pc.replace_substring(pointed, ",", ".")
    )
    rows, rest = _unread(texts, plain)
    dressed = matches(rest, _NUMERALS[decimal])
    if dressed.any():
        values[rows[dressed]] = _undress(rest.filter(dressed), decimal)
    stray = np.zeros(len(texts), dtype=bool)
    stray[rows] = ~dressed
    return Numbers(values, stray)


def decimal_evidence(texts: Texts) -> tuple[str | None, Flags]:
    """The decimal mark that most cells need, if any; and the cells like 1,234 that suit both."""
    plain, two_way = matches(texts, PLAIN), matches(texts, _TWO_WAY)
    rows, rest = _unread(texts, plain)
    point, comma = matches(rest, _NUMERALS["."]), matches(rest, _NUMERALS[","])
    points, commas = (
        (plain & ~two_way & np.array(pc.match_substring(texts, mark), dtype=bool)).sum()
        + only.sum()
        for mark, only in ((".", point & ~comma), (",", comma & ~point))
    )
    two_way[rows] = point & comma & matches(rest, ".*[.,].*")
    return ("," if commas > points else "." if points else None), two_way


def only_a_code(values: Floats) -> float | None:
    """The code for a missing value, if a column repeats one and holds nothing else."""
    known = values[np.isfinite(values)]
    return float(known[0]) if known.size > 1 and not np.ptp(known) and _is_code(known[0]) else None


def find_sentinels(values: Floats) -> tuple[list[float], list[float]]:
    """Codes such as -99.99 that lie far outside the other values, and those that only stand out."""
    finite = values[np.isfinite(values)]
    distinct = np.unique(finite)
    extremes = np.unique(np.concatenate([distinct[:3], distinct[-3:]]))
    suspects = [float(x) for x in extremes if _is_code(x)]
    rest = finite[~np.isin(finite, suspects)]
    far = [x for x in suspects if rest.size > 1 and _is_far(x, rest)]
    doubtful = [x for x in suspects if x not in far and _stands_out(x, rest)]
    far += [x for x in doubtful if x < 0 and (finite == x).sum() > 1]
    far += _lone_negative(finite, distinct[~np.isin(distinct, far)])
    return far, [x for x in doubtful if x not in far]


def _is_code(value: float) -> bool:
    return bool(_NINES.fullmatch(f"{value:.12g}") or abs(value) >= _FILL_VALUE)


def _unread(texts: Texts, plain: Flags) -> tuple[NDArray[np.intp], Texts]:
    """The rows that are neither plain numbers nor missing, for the slower patterns."""
    rows = np.flatnonzero(~plain)
    rows = rows[~are_missing(texts.take(rows))]
    return rows, bare(texts.take(rows))


def _lone_negative(values: Floats, distinct: Floats) -> list[float]:
    """A whole number, repeated, that is the only negative one among varied values: -1 in counts."""
    if distinct.size < 6 or not distinct[0] < 0 <= distinct[1] or distinct[0] % 1:
        return []
    return [float(distinct[0])] if (values == distinct[0]).sum() > 1 else []


def _stands_out(value: float, rest: Floats) -> bool:
    if rest.size < 10 or abs(value) >= _FILL_VALUE:
        return False
    low, high = float(rest.min()), float(rest.max())
    return max(low - value, value - high) > (high - low) / 2


def _is_far(value: float, rest: Floats) -> bool:
    low, high = float(rest.min()), float(rest.max())
    if abs(value) >= _FILL_VALUE:
        return abs(value) > 1e6 * max(-low, high)
    if value > 0:  # stricter, since a real peak may well be 99
        return value > high + 5 * (high - low) and value > 2 * high
    never_negative = low >= 0 and rest.size >= 10
    return never_negative or (value < low - 2 * (high - low) and value < 2 * low)


def _undress(texts: Texts, decimal: str) -> Floats:
    """The values of numerals that carry signs, symbols or thousands separators."""
    negative = matches(texts, rf"\D*(?:{_MINUS}|\().*|.*-")
    infinite = matches(texts, ".*(?:inf|∞).*")
    if not matches(texts, rf"{_MINUS}?[\d.,]+").all():
        texts = replace(texts, rf"{_CURRENCY}|['’%()+{_SPACE}]|-$")
        texts = replace(replace(texts, rf"(\d[.,]?)[de]{_MINUS}", r"\1e-"), "d", "e")
    texts = pc.utf8_ltrim(texts, _MINUS[1:-1])
    texts = pc.replace_substring(texts, "," if decimal == "." else ".", "")
    texts = pc.if_else(infinite, "inf", pc.replace_substring(texts, ",", "."))
    return np.where(negative, -1.0, 1.0) * as_floats(texts)
