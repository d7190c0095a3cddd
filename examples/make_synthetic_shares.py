"""Writes synthetic_shares.csv, a made-up log of accounts that share links: python make_synthetic_shares.py"""

import csv
import datetime
import itertools
import random
from collections.abc import Iterator
from pathlib import Path

MINUTE, HOUR, DAY = 60, 3600, 86_400
ACCOUNTS, LINKS, DAYS, ORDINARY_EVENTS = 700, 160, 30, 3500
Event = tuple[float, int, int]  # When, who, what.


def ordinary(chance: random.Random, posted: list[float]) -> Iterator[Event]:
    """Some accounts and links are far busier than others, and interest in a link fades within days."""
    activity, appeal = (
        list(itertools.accumulate((rank + 10) ** -0.8 for rank in range(count)))
        for count in (ACCOUNTS, LINKS)
    )
    for _ in range(ORDINARY_EVENTS):
        [account] = chance.choices(range(ACCOUNTS), cum_weights=activity)
        [link] = chance.choices(range(LINKS), cum_weights=appeal)
        yield posted[link] + chance.expovariate(1 / DAY), account, link


def in_step(
    chance: random.Random, posted: list[float], size: int, links: int, spread: float, led: bool
) -> Iterator[Event]:
    accounts = chance.sample(range(ACCOUNTS), size)
    for link in chance.sample(range(LINKS // 4), links):
        start = posted[link] + chance.uniform(HOUR, DAY)
        for account in accounts:
            if led and account == accounts[0]:
                yield start, account, link
            elif chance.random() < 0.9:
                yield start + chance.uniform(0.05, 1) * spread, account, link


def same_taste(chance: random.Random, posted: list[float]) -> Iterator[Event]:
    """They share the same links, each in its own time."""
    accounts, links = chance.sample(range(ACCOUNTS), 14), chance.sample(range(LINKS // 4, LINKS), 9)
    for account, link in itertools.product(accounts, links):
        if chance.random() < 0.8:
            yield posted[link] + chance.expovariate(1 / DAY), account, link


def rush(chance: random.Random, posted: list[float]) -> Iterator[Event]:
    """A crowd shares the most popular link within minutes of its posting."""
    for account in chance.sample(range(ACCOUNTS), 200):
        yield posted[0] + chance.expovariate(1 / (5 * MINUTE)), account, 0


def main() -> None:
    chance = random.Random(0)
    posted = [chance.uniform(0, DAYS * DAY) for _ in range(LINKS)]
    events = [
        *ordinary(chance, posted),
        *in_step(chance, posted, 11, 6, 40, led=True),
        *in_step(chance, posted, 8, 7, 10 * MINUTE, led=False),
        *same_taste(chance, posted),
        *rush(chance, posted),
    ]
    accounts, links = (chance.sample(range(count), count) for count in (ACCOUNTS, LINKS))
    first = datetime.datetime(2025, 3, 1)
    with Path(__file__).with_name("synthetic_shares.csv").open("w", newline="") as file:
        rows = csv.writer(file, lineterminator="\n")
        rows.writerow(("account", "link", "time"))
        for when, account, link in sorted(events):
            moment = first + datetime.timedelta(seconds=int(when))
            rows.writerow((f"a{accounts[account]:03}", f"link{links[link]:03}", f"{moment.isoformat()}Z"))


if __name__ == "__main__":
    main()
