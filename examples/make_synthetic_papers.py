"""Writes synthetic_papers.csv, a made-up bibliography of ecology: python make_synthetic_papers.py"""

import csv
import random
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

# Each area has two topics. The keywords of a topic go from the commonest to the rarest.
AREAS = {
    "sea": (
        "coral reefs, bleaching, symbiosis, reef fish, acidification, sponges, lagoons, algae, larvae, atoll",
        "fisheries, bycatch, quotas, cod, trawling, spawning, herring, aquaculture, tuna, stock size",
    ),
    "forest": (
        "wildfire, fuel load, drought, pine, regrowth, smoke, bark beetles, thinning, charcoal, tree rings",
        "soil fungi, roots, litter, nitrogen, decay, earthworms, phosphorus, peat, microbes, dead wood",
    ),
    "farmland": (
        "pollination, bees, nectar, hedgerows, orchards, hoverflies, pollen, wildflowers, moths, hives",
        "crop pests, aphids, pesticides, parasitoids, wheat, ladybirds, weeds, rotation, slugs, maize",
    ),
    "rivers": (
        "dams, salmon, sediment, floods, fish passes, eels, gravel, beavers, meanders, mussels",
        "wetlands, amphibians, reeds, ponds, waterfowl, dragonflies, drainage, marshes, newts, sedges",
    ),
}
TOPICS = [(area, topic.split(", ")) for area, topics in AREAS.items() for topic in topics]
EVERYWHERE = ["climate change", "biodiversity", "conservation", "modelling"]
TEAMS = {
    0: ["reef sound", "hydrophones", "playback", "settlement", "boat noise"],
    2: ["lidar", "drones", "canopy height", "point clouds", "burn scars"],
    7: ["environmental DNA", "primers", "water samples", "barcoding", "detection"],
}
AUTHORS_A_TOPIC, PAPERS_A_TOPIC, TEAM_SIZE, PAPERS_A_TEAM = 120, 90, 6, 12


class Paper(NamedTuple):
    authors: list[int]
    keywords: list[str]


def authors_of(topic: int) -> range:
    return range(topic * AUTHORS_A_TOPIC, (topic + 1) * AUTHORS_A_TOPIC)


def ordinary(chance: random.Random, topic: int) -> Paper:
    """It keeps to its topic, but often borrows a keyword from the other topic of its area."""
    area, own = TOPICS[topic]
    keywords = chance.choices(own, weights=range(len(own) + 4, 4, -1), k=3)
    if chance.random() < 0.7:
        [sibling] = [words for other, words in TOPICS if other == area and words is not own]
        keywords.append(chance.choice(sibling))
    if chance.random() < 0.4:
        keywords.append(chance.choice(EVERYWHERE))
    return Paper(chance.sample(authors_of(topic), chance.randint(1, 3)), list(dict.fromkeys(keywords)))


def papers(chance: random.Random) -> Iterator[Paper]:
    for topic in range(len(TOPICS)):
        yield from (ordinary(chance, topic) for _ in range(PAPERS_A_TOPIC))
    for topic, keywords in TEAMS.items():
        team = authors_of(topic)[:TEAM_SIZE]
        yield from (Paper(chance.sample(team, 3), chance.sample(keywords, 3)) for _ in range(PAPERS_A_TEAM))
    # One paper with many authors gives a full block of edges, but is only one observation.
    consortium = chance.sample(range(len(TOPICS) * AUTHORS_A_TOPIC), 25)
    yield Paper(consortium, ["open data", "standards", "metadata", "archives", "monitoring", "protocols"])


def main() -> None:
    chance = random.Random(0)
    listed = list(papers(chance))
    chance.shuffle(listed)
    with Path(__file__).with_name("synthetic_papers.csv").open("w", newline="") as file:
        rows = csv.writer(file, lineterminator="\n")
        rows.writerow(("Paper", "Year", "Authors", "Keywords"))
        for number, paper in enumerate(listed):
            authors = "; ".join(f"A{author:03}" for author in paper.authors)
            rows.writerow((f"P{number:03}", chance.randint(2015, 2024), authors, "; ".join(paper.keywords)))


if __name__ == "__main__":
    main()
