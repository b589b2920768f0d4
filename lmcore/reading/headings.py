"""Which line names the columns, and what a name says about its column."""

import re
from typing import Literal

import numpy as np
import pyarrow as pa

from lmcore.base.errors import InputError
from lmcore.base.texts import matches
from lmcore.base.wording import quoted
from lmcore.reading.cells import Cells, Kind, Row
from lmcore.reading.splitting import Line, split_lines
from lmcore.timeline import dates

_ROLES = {
    "year": "years?|yr|yyyy|yy|jahr|année|annee|año|anno|ano|jaar"
    "|(water|fiscal|calendar|mmwr|epi|iso) ?year|(age|years?|yr) (ad|ce)",
    "quarter": "quarter|qtr|quartal|trimestre",
    "month": "month|mnth|mth|mon|mo|mn|mm|monat|mois|mes|mese|maand",
    "week": "(mmwr|epi|iso|year)? ?week|wk|woche|semaine",
    "day_of_year": "doy|yday|jday|day of year",
    "day": "day|dy|dd|tag|jour|día|dia",
    "hour": "(hour|hr)( ?(end|ending|beginning|of day))?|hh|stunde|heure|hora|uur",
    "minute": "minute",
    "date": r"(\w+ )?(date|fecha)|datum|date ?time|time ?stamp|epoch|yyyymm(dd)?",
    "time": "time|t|ds|period|time period|zeit|zeitraum|decimal year",
    "counter": r"index|idx|row|rownames|obs|no|nr|id|record|rec|seq|scan|#|unnamed 0",
    "flag": r"(.* )?(flags?|qc|quality|status|code|id)|.* cd",
}
TIME_ROLES = tuple(role for role in _ROLES if role not in ("counter", "flag"))
_TITLE = re.compile(r"(?i)(series )?(title|name|description):?")
_COMMENT_MARK = re.compile(r'^\s*("?)[#/% ]+')
_LITTLE_WORDS = {"the", "of", "in", "and", "for", "from", "at", "to", "by", "are", "is", "with"}
_LINES_SEARCHED = 60
_LONGEST_NAME = 200


def words(name: str) -> str:
    """A name in lower case, with one space between its words: StoreID and store_id alike."""
    return " ".join(re.findall(r"[^\W_]+|#", re.sub("(?<=[a-z])(?=[A-Z])", " ", name).casefold()))


def role(name: str) -> str | None:
    """What a column of this name holds, if not values: "year", "date", "flag" and so on."""
    plain = re.sub(" (nu|num|number)$", "", words(re.sub(r"[(\[].*", "", name).lower()))
    return next((key for key, pattern in _ROLES.items() if re.fullmatch(pattern, plain)), None)


def unique_names(header: list[str], width: int) -> list[str]:
    names: dict[str, None] = {}
    for position in range(max(width, _named_width(header))):
        name = " ".join(header[position].split()) if position < len(header) else ""
        name = "".join(filter(str.isprintable, name))[:_LONGEST_NAME]
        name = name or ("value" if width == 1 else f"column {position + 1}")
        while name in names:
            name = f"{name} ({position + 1})"
        names[name] = None
    return list(names)


def period_places(names: list[str]) -> list[int]:
    """Where the twelve months or four quarters stand among these names, in order; else none."""
    if len(names) < 4:
        return []
    texts = pa.array(names, pa.string())
    numbers = dates.month_numbers(texts)
    counts = np.array([float(name) if name.isdecimal() else np.nan for name in names])
    forms = [
        (matches(texts, dates.MONTH), numbers, 12),
        (matches(texts, dates.SEASON), numbers, 12),
        (counts > 0, counts, 12),
        (matches(texts, dates.QUARTER), numbers, 4),
    ]
    for named, values, count in forms:
        if sorted(values[named]) == list(range(1, count + 1)):
            return [int(at) for at in np.flatnonzero(named)[np.argsort(values[named])]]
    start = "".join(name[:1] or " " for name in names).lower().find("jfmamjjasond")
    return list(range(start, start + 12)) if start >= 0 else []


def find_header(
    above: Cells,
    comments: list[Line],
    body: Cells,
    key: int,
    width: int,
    separator: str | None,
    line: int | Literal[False] | None,
) -> Row | None:
    """The header's line number and its names, set over the columns they belong to."""
    if line is False:
        return None
    if line is not None:
        rows = np.flatnonzero(above.lines == line)
        if not rows.size:
            raise InputError(
                f"Line {line:,} is not the start of a row, so it cannot be the header."
            )
        header: Row | None = (line, above.row(rows[0]))
    else:
        header = _likeliest(above.take(slice(-_LINES_SEARCHED, None)), key, width, separator)
    if header is None:
        return _commented(comments, body, width, separator)
    return header[0], _set_over_columns(header[1], body, width, separator)


def _named_width(header: list[str]) -> int:
    return max((position + 1 for position, name in enumerate(header) if name), default=0)


def _likeliest(above: Cells, key: int, width: int, separator: str | None) -> Row | None:
    rows = [(int(above.lines[row]), above.row(row)) for row in range(len(above))]
    candidates = [row for row in rows if _could_name(row[1], key, width, separator)]
    if width > 12 and (months := [row for row in rows[-5:] if period_places(row[1])]):
        return months[-1]
    if not candidates:
        return None
    timed = [
        row for row in candidates if any(role(name) in TIME_ROLES for name in row[1][: key + 1])
    ]
    titles = [row for row in candidates if _TITLE.fullmatch(row[1][0])]
    # In a list of facts, "Release date" heads no column.
    if titles and not key and not any(_names_values(row[1]) for row in timed):
        return titles[0][0], ["time", *titles[0][1][1:]]
    if timed:
        return (
            timed[-2] if len(timed) > 1 and _are_units(timed[-2], timed[-1], width) else timed[-1]
        )
    # Several lines may be as wide as the table: facts above the names, or units below them.
    block = [candidates.pop()]
    while candidates and candidates[-1][0] == block[0][0] - 1:
        block.insert(0, candidates.pop())
    # A row that leaves columns out, or repeats itself, heads groups of columns.
    most = max(len(set(row[1][1:]) - {""}) for row in block)
    unlabelled = [row for row in block if not row[1][0] and len(set(row[1]) - {""}) == most]
    if unlabelled:
        return unlabelled[0]
    has_units = any(name.startswith(("(", "[")) for name in block[-1][1])
    if has_units and len(block) > 1:
        return block[-2]
    widest = max(block, key=lambda row: (_named_width(row[1]), bool(row[1][0])))
    return widest if width > 2 and separator != " " else block[-1]


def _are_units(upper: Row, lower: Row, width: int) -> bool:
    """Whether a line only says how the columns named above it are written: YYYY under Year."""
    (line, names), (next_line, units) = upper, lower
    both_fit = next_line == line + 1 and _named_width(names) == width and _names_values(names)
    return both_fit and names[0] != units[0] and role(names[0]) == role(units[0]) is not None


def _names_values(row: list[str]) -> bool:
    return not matches(pa.array(row[1:], pa.string()), f"|{dates.DATE}").all()


def _could_name(row: list[str], key: int, width: int, separator: str | None) -> bool:
    named = [position for position, name in enumerate(row) if re.search(r"[\w%$€£]", name)]
    if width == 1 or not named:
        return bool(named)
    if separator == " ":  # a sentence, unless it starts like a header
        if len(row) > width or (width > 12 and len(named) < 10):
            return role(row[0]) in TIME_ROLES and not _is_prose(row)
        if _is_prose(row):
            return False
    if len(named) > 1:
        return 2 * len(named) >= min(width, 8) - key
    return named[0] > key and len(row) >= width - 1


def _is_prose(row: list[str]) -> bool:
    return sum(word.casefold() in _LITTLE_WORDS for word in row) > 1


def _commented(comments: list[Line], body: Cells, width: int, separator: str | None) -> Row | None:
    """A last comment above the data that has one name for each column."""
    above = [
        (line, _COMMENT_MARK.sub(r"\1", text)) for line, text in comments if line < body.lines[0]
    ]
    above = [comment for comment in above if re.search(r"\w", comment[1])][-2:]
    if not above or separator is None:
        return None
    cells = split_lines(above, separator)
    rows = [
        (line, [name.rstrip(",") for name in cells.row(at)]) for at, (line, _) in enumerate(above)
    ]
    line, names = rows[0] if _are_units(rows[0], rows[-1], width) else rows[-1]
    fits = len(names) in (width, body.widths.max()) and (width > 1 or " " not in names[0])
    return (line, names) if fits else None


def _set_over_columns(
    names: list[str], body: Cells, width: int, separator: str | None
) -> list[str]:
    if len(names) < width and (periods := period_places(names)):
        return names if min(periods) else ["", *names]  # the years may have no heading
    if separator == " " and len(names) > width:
        return [*names[: width - 1], " ".join(names[width - 1 :])]
    if not 0 < len(names) < width or separator is None:
        return names
    longer = np.flatnonzero(body.column_kinds(len(names)) == Kind.NUMBER)
    if separator == "," and longer.size:
        _refuse_split_numbers(body.take(longer), len(names))
    if longer.size < (body.column_kinds(width - 1) == Kind.NUMBER).sum() or not longer.size:
        return names
    if separator == " " and body.column_kinds(1).max() == Kind.TIME:
        return [names[0], *[""] * (width - len(names)), *names[1:]]  # a space inside the time
    first = body.column(0).to_pylist()[:3]
    row_names = first == ["1", "2", "3"] or role(names[0]) not in TIME_ROLES
    everywhere = (body.widths >= width).mean() > 0.9
    return ["", *names] if row_names and everywhere and len(names) == width - 1 else names


def _refuse_split_numbers(rows: Cells, named: int) -> None:
    """An unquoted 1,234 or 1,5 among commas would lose its last digits and shift the rest."""
    split = np.zeros(len(rows), dtype=bool)
    for column in range(1, named):
        whole = matches(rows.column(column), r"\D{0,2}[\d.]*\d") & ~matches(
            rows.column(column), r".*\.(?:\d\d?|\d{4,})"
        )
        tail = matches(rows.column(column + 1), r"\d+\D{0,2}|\d{3}\.\d+\D{0,2}")
        split |= whole & tail
    if split.all():
        raise InputError(
            f"Line {rows.lines[0]:,} has more cells than the header has names: "
            f"{quoted(','.join(rows.row(0)))}. If a number holds a comma, put it in quotation "
            "marks or save the file with semicolons; otherwise name every column, or pass over "
            "the names with header=False."
        )
