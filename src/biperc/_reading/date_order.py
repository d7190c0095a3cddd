"""Whether a column's dates have the day, the month or the year first."""

from collections.abc import Callable

from biperc._errors import quoted
from biperc._reading.dates import Spelling
from biperc._reading.edge_table import Unsettled
from biperc._reading.reading import Reading
from biperc._system.flags import flag

_FIRST = {"dmy": "day", "mdy": "month"}


def _year_could_be_first(unsure: list[Spelling], order: str) -> int | None:
    """None if it could not. Otherwise, by how many fewer different years that reading has.

    A log has few years and many days, so the number that varies less is the year.
    """
    read = [spelled for spelled in unsure if spelled.day(order) is not None]
    if not read or any(len(one.numbers[2]) != 2 or one.day("ymd") is None for one in read):
        return None
    if all(one.day("ymd") == one.day(order) for one in read):
        return None
    firsts, lasts = (len({one.numbers[place] for one in read}) for place in (0, 2))
    return lasts - firsts if lasts >= firsts else None


def order_of(
    spellings: list[Spelling], cell_of: Callable[[int], str], name: str, can_wait: bool, reading: Reading
) -> str | None:
    """One date that only one order can read settles it for all. None if the order makes no difference."""
    unsure = [place for place, spelled in enumerate(spellings) if spelled.is_ambiguous]
    days = {order: [spellings[place].day(order) for place in unsure] for order in _FIRST}
    only = {  # The dates that just this order can read.
        order: [
            at
            for at, ours, theirs in zip(unsure, days[order], days[other], strict=True)
            if theirs is None and ours is not None
        ]
        for order, other in (("dmy", "mdy"), ("mdy", "dmy"))
    }
    best, other = sorted(only, key=lambda order: (-len(only[order]), only[order]))
    fewer_years = _year_could_be_first([spellings[place] for place in unsure], best)
    is_open = not only[best] and days[best] != days[other]
    if can_wait and (is_open or fewer_years is not None):
        raise Unsettled
    if is_open:
        place = next(at for at, one, two in zip(unsure, *days.values(), strict=True) if one != two)
        reading.fail(
            f"in {name}, {quoted(cell_of(place))} could have the day or the month first, and no other date "
            f"settles it. Say which with {flag('--time-format', 'dmy')} or {flag('--time-format', 'mdy')}."
        )
    if fewer_years is not None:
        problem = f"in {name}, {quoted(cell_of(unsure[0]))} could have the year or the {_FIRST[best]} first"
        if fewer_years:
            reading.fail(
                f"{problem}. Say which with {flag('--time-format', 'ymd')} or {flag('--time-format', best)}."
            )
        reading.doubt(
            f"{problem}, and is read with the {_FIRST[best]}. {flag('--time-format', 'ymd')} changes that."
        )
    if only[other]:
        reading.doubt(
            f"{name} has the day first in {quoted(cell_of(only['dmy'][0]))}, and the month in "
            f"{quoted(cell_of(only['mdy'][0]))}, so other dates may be misread. Write them alike."
        )
    return best if only[best] else None
