"""Finds the table in a grid: what is title, header, data and footer."""

import re
from collections import Counter
from dataclasses import dataclass

import numpy as np
import pyarrow.compute as pc

from creditlab.errors import InputError
from creditlab.readers import headers
from creditlab.readers.cells import Kind, kind_of
from creditlab.readers.grid import Grid, mask, matches
from creditlab.readers.numbers import numerals
from creditlab.readers.report import Report, counted, quoted
from creditlab.readers.vocabulary import MISSING_NUMBER, SUBTOTAL, TOTAL, key, names_a_date

_TOP_ROWS, _BOTTOM_ROWS, _JUDGED_COLUMNS = 200, 60, 60


@dataclass
class Layout:
    body: Grid
    names: list[str]
    """Each column's name, "" if it has none."""
    levels: list[tuple[str, ...]]
    """Each column's cell in every header row."""


class _Profile:
    """What the data rows look like, learnt from the middle of the grid."""

    def __init__(self, grid: Grid) -> None:
        filled = grid.filled()
        rows = np.flatnonzero(filled >= min(2, filled.max()))
        rows = rows[len(rows) // 4 :] if len(rows) > 3 else rows[-1:]
        sample = grid.rows(rows[np.unique(np.linspace(0, len(rows) - 1, 40).astype(int))].tolist())
        # A short series can be outnumbered by the details above it.
        dated = [row for row in sample if kind_of(row[0]) is Kind.DATE]
        sample = dated if len(dated) >= max(2, len(sample) / 4) else sample
        self.width = float(np.median([sum(map(bool, row)) for row in sample]))
        self.kinds: dict[int, Kind] = {}
        """The columns that hold numbers or dates."""
        for place in range(min(len(grid.columns), _JUDGED_COLUMNS)):
            cells = (row[place] for row in sample if row[place].lower() not in MISSING_NUMBER)
            seen = Counter(map(kind_of, cells))
            kind = max((Kind.DATE, Kind.NUMBER), key=seen.__getitem__)
            if seen[kind] and seen[Kind.DATE] + seen[Kind.NUMBER] >= seen[Kind.TEXT]:
                self.kinds[place] = kind

    def is_wide(self, row: list[str]) -> bool:
        filled = sum(map(bool, row))
        return filled >= min(2, self.width) and filled >= self.width / 2

    def tally(self, row: list[str]) -> tuple[int, int]:
        """How many cells fit their column, and how many are labels where a value belongs."""
        fitting = labels = 0
        for place, kind in self.kinds.items():
            if row[place].lower() in MISSING_NUMBER:
                continue
            found = kind_of(row[place])
            if found is kind or (kind is Kind.DATE and found is Kind.NUMBER):
                fitting += 1
            else:
                labels += 1
        return fitting, labels

    def is_data(self, row: list[str]) -> bool:
        fitting, labels = self.tally(row)
        first = next((place for place, cell in enumerate(row) if cell), 0)
        if first in self.kinds and kind_of(row[first]) is Kind.TEXT:
            keyed = self.kinds[first] is Kind.DATE or names_a_date(row[first])
            if fitting <= labels or (keyed and not re.search(r"\d", row[first])):
                return False
        dated = self.kinds.get(first) is Kind.DATE and kind_of(row[first]) is Kind.DATE
        return dated or fitting >= max(labels, 1)

    def is_labels(self, row: list[str]) -> bool:
        return self.is_wide(row) and self.tally(row)[1] > 0 and not self.is_data(row)


def find(grid: Grid, header_row: int | None, report: Report) -> Layout:
    if not len(grid):
        raise InputError("The file is empty. Export the data again.")
    profile = _Profile(grid)
    top = grid.rows(range(min(len(grid), _TOP_ROWS)))
    if header_row is None:
        heading, start = _heading(grid, top, profile)
    elif header_row == 0:
        heading, start = [], 0
    elif header_row in grid.lines:
        start = int(np.searchsorted(grid.lines, header_row)) + 1
        heading = [start - 1]
    else:
        raise InputError(f"header_row is {header_row}, but that row is empty or past the end.")
    header = grid.rows(heading)
    widths = grid.widths[heading].tolist()
    if not heading and start and len(spaced := top[start - 1][0].split()) == len(grid.columns):
        # Some terminals separate the names by spaces and the data by commas.
        heading, header, widths = [start - 1], [spaced], [len(spaced)]
    _note_skipped(grid, [at for at in range(start) if at not in heading], "above the data", report)
    keep = np.arange(len(grid)) >= start
    end = _end_of_data(grid, start, profile, report)
    _note_skipped(grid, list(range(end, len(grid))), "below the data", report)
    keep[end:] = False
    intruders = np.flatnonzero(keep & _intruders(grid, header))
    _note_skipped(grid, intruders.tolist(), "of headings, comments or subtotals", report)
    keep[intruders] = False
    body = grid.where(keep)
    if not len(body):
        raise InputError("The file has a header but no rows of data. Export the data again.")
    if not header:
        report.note("The file has no header row, so its columns are numbered.")
    if grid.delimiter:
        header = _check_widths(body, header, max(widths, default=0), report)
    names, levels = headers.combine(header, len(grid.columns), report)
    return Layout(body, names, levels)


def _heading(grid: Grid, top: list[list[str]], profile: _Profile) -> tuple[list[int], int]:
    """The places of the header rows, and of the first row of data."""
    wide = [at for at, row in enumerate(top) if profile.is_wide(row) and not _is_remark(row)]
    wide = wide or [0]
    if not profile.kinds or len(top) == 1:
        return [wide[0]], wide[0] + 1
    labels = [at for at, row in enumerate(top) if profile.is_labels(row)]
    data = [at for at, row in enumerate(top) if profile.is_data(row) and not _is_remark(row)]
    start = next((at for at in data if at in wide), data[0] if data else len(top))
    # Details like "Rows, 250" pass for data; the true header still lies just ahead.
    ahead = [at for at in labels if start < at <= start + 8 and top[at] not in top[:at]]
    for at in ahead:
        set_off = grid.lines[at] > grid.lines[at - 1] + 1
        fuller = sum(map(bool, top[at])) > max(sum(map(bool, row)) for row in top[:at])
        if (set_off or fuller) and len(top) - at > at - start and not profile.tally(top[at])[0]:
            start = next((row for row in data if row > at), len(top))
    above = [at for at in labels if at < start and (at in wide or top[at][0].startswith("#"))]
    if start < len(top) - 1 and _numbers_as_names(top[start], top[start + 1 :], profile, above):
        above, start = [*above, start], start + 1
    if not above:
        return [], start
    if above[-2:] == [start - 2, start - 1] and _is_spoilt_data(top[start - 1], profile):
        above, start = above[:-1], start - 1
    # The header is the last block of labels, with the group names over it and the units under it.
    first = last = above[-1]
    while first and grid.lines[first - 1] == grid.lines[first] - 1:
        if not _joins_header(top[first - 1]):
            break
        first -= 1
    if headers.only_units(top[first : last + 1]) and len(above) > 1:
        first = above[-2]
    while last + 1 < start and not _is_sparse_data(top[last + 1], profile):
        last += 1
    return [at for at in range(first, last + 1) if at in above or not _is_remark(top[at])], last + 1


def _is_remark(row: list[str]) -> bool:
    first = next(cell for cell in row if cell)
    narrow = sum(map(bool, row)) <= 2
    return bool(re.match(r"#\s+\w|```", first) or (narrow and first.endswith((":", "："))))


def _joins_header(row: list[str]) -> bool:
    return any(row[1:]) and not _is_remark(row)


def _is_sparse_data(row: list[str], profile: _Profile) -> bool:
    """Whether a row under the header is a firm with missing values rather than more header."""
    fitting, labels = profile.tally(row)
    named = any(kind_of(cell) is Kind.TEXT for cell in row) and not headers.only_units([row])
    return fitting > 0 or (labels == 0 and named and not names_a_date(row[0]))


def _is_spoilt_data(row: list[str], profile: _Profile) -> bool:
    """Whether the only value column has something like "about 5", rather than a name."""
    cells = [row[place] for place in profile.kinds]
    figure = r"(?<!\S)(?!(19|20)\d\d\b)[-<>~]?\d[\d.,]*\*?(?!\S)"
    return len(cells) == 1 and bool(re.search(figure, cells[0]))


def _numbers_as_names(
    row: list[str], below: list[list[str]], profile: _Profile, above: list[int]
) -> bool:
    """Whether a row that passes for data names its columns by years or stock codes."""

    def years(cells: list[str]) -> bool:
        values = [cells[place] for place in profile.kinds if cells[place]]
        return len(values) > 1 and all(re.fullmatch(r"(19|20)\d\d", cell) for cell in values)

    if years(row) and not years(below[0]):
        return not above or not row[0]
    codes = all(re.fullmatch(r"\d*", row[place]) for place in profile.kinds)
    if not row[0] and codes and all(other[0] for other in below[:5]):
        return not above
    return not above and profile.tally(row)[1] > 0


def _end_of_data(grid: Grid, start: int, profile: _Profile, report: Report) -> int:
    first = max(start + 1, len(grid) - _BOTTOM_ROWS)
    rows = dict(zip(range(first, len(grid)), grid.rows(range(first, len(grid))), strict=True))
    end = len(grid)
    # A narrow block of labelled figures, set off by an empty line, is a summary.
    gaps = [at for at in rows if grid.lines[at] > grid.lines[at - 1] + 1]
    if gaps and profile.width > 3 and end - gaps[-1] < gaps[-1] - start:
        block = [rows[at] for at in range(gaps[-1], end)]
        if all(sum(map(bool, row)) <= 2 and kind_of(row[0]) is Kind.TEXT for row in block):
            end = gaps[-1]
    while end > first:
        row = rows[end - 1]
        if profile.kinds:
            fitting, labels = profile.tally(row)
            lone = sum(map(bool, row)) == 1 and len(row) > 1 and not fitting
            remark = lone or (labels > 0 and not profile.is_data(row))
        else:
            remark = profile.width > 2 and sum(map(bool, row)) == 1
        if not (remark or _is_remark(row) or _is_total(grid, start, end - 1, row, profile, report)):
            break
        end -= 1
    return end


def _is_total(
    grid: Grid, start: int, at: int, row: list[str], profile: _Profile, report: Report
) -> bool:
    place, label = next((place, cell) for place, cell in enumerate(row) if cell)
    if key(label) not in TOTAL or label in grid.columns[place][start:at].to_pylist():
        return False
    if place in profile.kinds or sum(map(bool, row)) < profile.width:
        return True
    # "Total" is also an oil company, so a complete row must add up.
    for column in (column for column, kind in profile.kinds.items() if kind is Kind.NUMBER):
        cells = numerals(grid.columns[column][start : at + 1])
        for decimal in ".,":
            *values, claimed = cells.values(decimal)
            known = np.array(values)[np.isfinite(values)]
            counts_flags = claimed > 1 and set(known) == {0, 1}
            if counts_flags or (len(known) and np.isclose(claimed, known.sum(), rtol=1e-3)):
                return True
    if key(label) not in ("total", "max", "min"):
        return True
    report.alert(
        f"Row {grid.lines[at]:,} is named {quoted(label)} but is not the sum of the rows above, "
        "so it was kept. Delete it if it is not data."
    )
    return False


def _intruders(grid: Grid, header: list[list[str]]) -> np.ndarray:
    first = grid.columns[0]
    found = np.zeros(len(grid), dtype=bool)
    if len(grid.columns) > 1:
        found |= matches(first, r"^(#\s|```)") & (grid.filled() == 1)
    hints = matches(first, r"(?i)total|summe|소계|小计")
    for at in np.flatnonzero(hints):
        found[at] |= key(first[at].as_py()) in SUBTOTAL
    for row in header:
        same = np.ones(len(grid), dtype=bool)
        for column, name in zip(grid.columns[:8], row, strict=False):
            same &= mask(pc.equal(column, name))
        found |= same
    return found


def _check_widths(
    body: Grid, header: list[list[str]], width: int, report: Report
) -> list[list[str]]:
    """Stop at rows whose cells would slide into the wrong columns."""
    usual = int(np.bincount(body.widths).argmax())
    spilt = np.zeros(len(body), dtype=bool)
    for column in body.columns[width or usual :]:
        spilt |= mask(pc.not_equal(column, ""))
    if header and body.delimiter != "," and spilt.any() and (body.widths == width + 1).all():
        # R writes no name over its row names.
        return [["", *row[:-1]] for row in header]
    if header and not header[-1][width - 1] and usual == width:
        spilt |= body.widths > width
    if spilt.any():
        at = int(spilt.argmax())
        raise InputError(
            f"Line {body.lines[at]:,} has {body.widths[at]} fields where {width or usual} are "
            f"expected. A value with {body.delimiter!r} in it needs quotes, and every column a "
            "name. Mend the line, or pass delimiter= or header_row=."
        )
    short = np.flatnonzero(body.widths < min(usual, width or usual))
    if len(short):
        report.alert(
            f"{counted(len(short), 'line')} with too few fields (first: line "
            f"{body.lines[short[0]]:,}); the last columns are missing there."
        )
    return header


def _note_skipped(grid: Grid, places: list[int], where: str, report: Report) -> None:
    if places:
        text = " ".join(cell for cell in grid.rows(places[:1])[0] if cell)
        report.note(
            f"Left out {counted(len(places), 'row')} {where} "
            f"(row {grid.lines[places[0]]:,}: {quoted(text)})."
        )
