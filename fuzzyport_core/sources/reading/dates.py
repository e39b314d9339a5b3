"""Step three, for dates: any usual spelling, with the order decided for the whole column."""

import datetime
import re
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from fuzzyport_core.errors import InputError
from fuzzyport_core.market.clock import local_days
from fuzzyport_core.notes import files
from fuzzyport_core.sources.reading.months import is_month, month_numbers
from fuzzyport_core.sources.reading.options import OPTIONS, DateOrder, Doubt, Log
from fuzzyport_core.sources.reading.vocabulary import key

# The zone is dropped, not applied: the exchange's own date is the one that counts.
_TIME = re.compile(
    r"(?:T|,? +(?:at +)?)(\d{1,2}):(\d\d)(?::(\d\d))?(?:[.,]\d+)?\s*([AaPp][Mm])?(.*)"
)
_NUMERIC = re.compile(r"(\d{1,4})([-/. ]) ?(\d{1,2})\2 ?(\d{1,4})\.?(?:Z|[+-]\d\d:\d\d)?")
_MONTHLY = re.compile(
    r"(?P<y>[12]\d{3})(?:[-/]|[- ]?M)(?P<m>\d\d?)|(?P<m2>\d\d?)[-/](?P<y2>[12]\d{3})"
)
_COUNTED = re.compile(r"(?i)([12]\d{3})[-/ ]?([QW])(\d\d?)|([QW])(\d\d?)[-/ ]?([12]\d{3})")
_BARE = re.compile(r"\d{4,6}(\.\d+)?|\d{8,10}|\d{13}|\d\d?\.\d{4}")
_UNIX = re.compile(r"\d{9,10}|\d{13}")
_IN_UTC = re.compile(r"(Z|[+-]00(:?00)?| UTC| GMT)( \d{4})?$")
_EXCEL_EPOCH = datetime.date(1899, 12, 30)
# Days from 1954 to 2064, and seconds from 1973, as spreadsheets and Unix count them.
_SERIALS, _EARLIEST_SECOND = range(20_000, 60_000), 1e8


class Parts(NamedTuple):
    """A date's numbers as written, with its month's name if it has one."""

    numbers: tuple[str, ...]
    month: str = ""
    dotted: bool = False


def parts(cell: str, bare: bool = False) -> Parts | None:
    """The parts of a cell that looks like a date. With `bare`, plain numbers may be dates too."""
    if not 4 <= len(cell) <= 70:
        return None
    text = cell.strip("'=\"")
    if time := _TIME.search(text):
        # As in 'Thu Jan 02 00:00:00 EST 2020'.
        year = re.search(r" ([12]\d{3})$", time[5])
        text = text[: time.start()] + (f" {year[1]}" if year else "")
    if found := _NUMERIC.fullmatch(text):
        numbers = (found[1], found[3], found[4])
        return Parts(numbers, dotted=found[2] == ".") if 3 not in map(len, numbers) else None
    if found := _MONTHLY.fullmatch(text):
        return Parts((found["y"] or found["y2"], found["m"] or found["m2"], "1"))
    if found := _COUNTED.fullmatch(text):
        return _of_period(found[1] or found[6], found[2] or found[4], int(found[3] or found[5]))
    if _BARE.fullmatch(text):
        return _of_number(text) if bare else None
    return _with_words(text)


def _with_words(text: str) -> Parts | None:
    numbers = tuple(re.findall(r"[0-9]+", text))
    words = re.findall(r"[^\W\d_]+", re.sub(r"(?<=\d)(st|nd|rd|th|er)\b", "", text))
    if (
        not words
        or len(words) > 4
        or not numbers
        or any(len(n) == 3 or len(n) > 4 for n in numbers)
    ):
        return None
    if len(numbers) == 3:
        # A weekday, or the characters for year, month and day, may stand beside the numbers.
        short = all(len(word) <= 3 for word in words) or (len(words) == 1 and ":" not in text)
        return (
            Parts(numbers, dotted=text.count(".") > 1) if short and 4 in map(len, numbers) else None
        )
    # A weekday comes before the month, and 'mar' can be either.
    months = [word for word in map(key, words) if is_month(word)]
    spare = sum(len(word) > 2 for word in words) - 1
    if not months or len(numbers) > 2 or spare > (2 if len(numbers) == 2 else 0):
        return None
    return Parts(numbers, months[-1]) if len(numbers[-1]) > 1 or len(numbers) == 2 else None


def _of_period(year: str, letter: str, count: int) -> Parts | None:
    if letter in "Qq":
        return Parts((year, str(3 * count), "1"))
    try:
        return _of_date(datetime.date.fromisocalendar(int(year), count, 5))
    except ValueError:
        return None


def _of_number(text: str) -> Parts | None:
    whole, _, fraction = text.partition(".")
    if len(whole) <= 2 or (len(whole) == 4 and len(fraction) == 2):
        year, month = (fraction, whole) if len(whole) <= 2 else (whole, fraction)
        return Parts((year, month, "1")) if 1 <= int(month) <= 12 and year[0] in "12" else None
    if len(whole) == 5 and int(whole) in _SERIALS:
        return _of_date(_EXCEL_EPOCH + datetime.timedelta(int(whole)))
    if fraction.strip("0"):
        return None
    if len(whole) > 8:
        seconds = int(whole[:10])
        moment = datetime.datetime.fromtimestamp(seconds, datetime.UTC)
        return _of_date(moment.date()) if seconds > _EARLIEST_SECOND else None
    if len(whole) in (4, 6, 8) and 1800 <= int(whole[:4]) < 2100 and whole[4:6] <= "12":
        return Parts((whole[:4], whole[4:6] or "1", whole[6:] or "1"))
    if len(whole) == 8 and 1900 <= int(whole[4:]) < 2100:
        return Parts((whole[:2], whole[2:4], whole[4:]))
    return None


def _of_date(day: datetime.date) -> Parts:
    return Parts((str(day.year), str(day.month), str(day.day)))


def _seconds_of_day(cell: str) -> int:
    if _UNIX.fullmatch(cell):
        return int(cell[:10]) % 86_400
    if serial := re.fullmatch(r"\d{5}(\.\d+)", cell):
        return min(round(86_400 * float(serial[1])), 86_399)
    if not (time := _TIME.search(cell)):
        return 0
    hour = int(time[1])
    if time[4]:
        hour = hour % 12 + (12 if time[4].lower() == "pm" else 0)
    return min(3600 * hour + 60 * int(time[2]) + int(time[3] or 0), 86_399)


def to_moments(cells: Sequence[str], where: Callable[[int], str], log: Log) -> pd.DatetimeIndex:
    """The days of a column whose cells all have `parts`, with their times if a day has several."""
    places, distinct = pd.factorize(np.array(cells, dtype=object))
    written: list[str] = distinct.tolist()
    days = _days(written, lambda k: where(cells.index(written[k])), log)
    moments = days + pd.to_timedelta([_seconds_of_day(cell) for cell in written], unit="s")
    in_utc = all(_UNIX.fullmatch(cell) or _IN_UTC.search(cell) for cell in written)
    local, notes = local_days(moments, in_utc)
    log.notes.extend(notes)
    if _UNIX.fullmatch(written[0]) and not notes:
        log.notes.append(files.unix_times())
    return (moments if local.equals(days) and days.has_duplicates else local)[places]


def _days(cells: list[str], where: Callable[[int], str], log: Log) -> pd.DatetimeIndex:
    written = {cell: found for cell in cells if (found := parts(cell, bare=True))}
    months = month_numbers({each.month for each in written.values() if each.month})
    orders: tuple[DateOrder, ...] = ("dmy", "mdy", "ymd")
    if not any(map(_needs_order, written.values())):
        orders = orders[:1]
    readings = {o: {cell: _date(p, o, months) for cell, p in written.items()} for o in orders}
    failures = {o: [cell for cell, day in days.items() if not day] for o, days in readings.items()}
    possible = [order for order in orders if not failures[order]]
    if not possible:
        cell = min(failures.values(), key=len)[0]
        raise InputError(
            f"'{cell}' in {where(cells.index(cell))} is not a valid date, or is not in the order "
            "of the others. Correct it."
        )
    days = {o: np.array(list(readings[o].values()), dtype="datetime64[D]") for o in possible}
    order = possible[0] if len(orders) == 1 else _chosen_order(days, written, log)
    if len(orders) > 1:
        log.details.append(f"dates as {OPTIONS['date_order'][1][order].lower()}")
    return pd.DatetimeIndex(days[order].astype("datetime64[s]"))


def day_by_order(cell: str) -> dict[DateOrder, datetime.date]:
    """One cell's day, in each order in which it is a valid one."""
    if not (written := parts(cell, bare=True)):
        return {}
    months = month_numbers({written.month} - {""})
    orders: tuple[DateOrder, ...] = ("dmy", "mdy", "ymd")
    days = {order: day for order in orders if (day := _date(written, order, months))}
    # Two digits are the year only where nothing else can be.
    return {o: day for o, day in days.items() if o != "ymd"} or days


def _needs_order(written: Parts) -> bool:
    if written.month:
        return len(written.numbers) == 2 and 4 not in map(len, written.numbers)
    return len(written.numbers[0]) != 4


def _date(written: Parts, order: DateOrder, months: dict[str, int]) -> datetime.date | None:
    numbers = written.numbers
    year_first = len(numbers[0]) == 4 or (order == "ymd" and len(numbers[-1]) != 4)
    if written.month:
        month, rest = months.get(written.month, 0), numbers[1:] if year_first else numbers[:-1]
        year, day = numbers[0 if year_first else -1], rest[0] if rest else "1"
    elif year_first:
        year, month, day = numbers[0], int(numbers[1]), numbers[2]
    elif order == "ymd":
        return None
    else:
        day, month, year = numbers[order == "mdy"], int(numbers[order == "dmy"]), numbers[2]
    full_year = int(year)
    if len(year) <= 2:
        # A history lies in the past, so 68 is 1968.
        full_year += 2000 if 2000 + full_year <= datetime.date.today().year + 1 else 1900
    try:
        return datetime.date(full_year, month, int(day)) if 1700 < full_year < 2200 else None
    except ValueError:
        return None


def _chosen_order(
    days: dict[DateOrder, np.ndarray], written: dict[str, Parts], log: Log
) -> DateOrder:
    labels, asked = OPTIONS["date_order"][1], log.options.date_order
    log.applied.add("date_order")
    if asked in days:
        return asked
    # Orders that give the same dates are one reading.
    distinct = list({dates.tobytes(): order for order, dates in reversed(days.items())}.values())[
        ::-1
    ]
    regular = [order for order in distinct if _regular(days[order])]
    if len(regular) != 1 and len(distinct) > 1 and "ymd" in distinct and "ymd" not in regular:
        distinct.remove("ymd")
    if len(distinct) == 1:
        if asked:
            log.notes.append(files.only_date_order(labels[distinct[0]].lower()))
        return distinct[0]
    if len(regular) == 1:
        log.notes.append(files.even_date_order(labels[regular[0]].lower()))
        return regular[0]
    if set(distinct) == {"dmy", "mdy"} and all(each.dotted for each in written.values()):
        log.notes.append(files.day_first())
        return "dmy"
    example = next(
        cell for cell, *found in zip(written, *days.values(), strict=True) if len(set(found)) > 1
    )
    raise Doubt(
        f"The order of day and month in dates such as {example} is unclear.",
        "date_order",
        tuple(distinct),
    )


def _regular(days: np.ndarray) -> bool:
    steps = np.diff(np.unique(days)).astype(float)
    return len(steps) > 0 and bool(steps.max() <= 1.5 * np.median(steps) + 4) and _monotonic(days)


def _monotonic(days: np.ndarray) -> bool:
    steps = np.diff(days).astype(float)
    return bool(min(np.mean(steps < 0), np.mean(steps > 0)) < 0.05)
