"""Writes a made-up shop's sales in spring and in summer: python make_synthetic_seasons.py"""

import csv
import random
from collections.abc import Iterator
from pathlib import Path

AISLES = {
    "baking": "flour sugar yeast butter vanilla cocoa icing raisins almonds syrup cinnamon marzipan",
    "baby": "nappies wipes formula rusks bibs teether talc dummies bottles puree sleepsuit rattle",
    "curry": "rice lentils cumin turmeric ghee chickpeas coriander ginger naan chutney paneer cardamom",
    "pets": "kibble litter chews leash birdseed catnip collar hay shampoo bowl brush whistle",
    "garden": "compost seeds bulbs trowel gloves twine pots canes mulch fleece sieve dibber",
    "barbecue": "charcoal sausages buns skewers ketchup coleslaw tongs corn marinade lighter foil ice",
}
SHELVES = {aisle: products.split() for aisle, products in AISLES.items()}
LASTING = ["baking", "baby", "curry", "pets"]
CUSTOMERS_AN_AISLE, JOINERS, MOVERS = 70, 24, 12
Sale = tuple[int, str]


def ordinary(chance: random.Random, tastes: dict[int, str]) -> Iterator[Sale]:
    """Most of what a customer buys is from one aisle."""
    everything = [product for aisle in sorted(set(tastes.values())) for product in SHELVES[aisle]]
    for customer, aisle in tastes.items():
        yield from ((customer, product) for product in chance.sample(SHELVES[aisle], chance.randint(5, 9)))
        yield from ((customer, product) for product in chance.sample(everything, chance.randint(0, 2)))


def club(customers: list[int], products: str) -> Iterator[Sale]:
    """They all buy the same few things, which nobody else does."""
    return ((customer, product) for customer in customers for product in products.split())


def write(season: str, sales: list[Sale]) -> None:
    with Path(__file__).with_name(f"synthetic_{season}.csv").open("w", newline="") as file:
        rows = csv.writer(file, lineterminator="\n")
        rows.writerow(("customer", "product"))
        rows.writerows((f"c{customer:03}", product) for customer, product in sorted(set(sales)))


def main() -> None:
    chance = random.Random(0)
    spring = dict(enumerate([*LASTING, "garden"] * CUSTOMERS_AN_AISLE))
    regulars = [customer for customer, aisle in spring.items() if aisle != "garden"]
    chance.shuffle(regulars)
    summer = {customer: spring[customer] for customer in sorted(regulars)}
    summer |= dict.fromkeys(
        [customer for customer in regulars if spring[customer] == "baking"][-MOVERS:], "baby"
    )
    newcomers = ["barbecue"] * CUSTOMERS_AN_AISLE + chance.choices(LASTING, k=JOINERS)
    summer |= dict(enumerate(newcomers, len(spring)))
    brewing, knitting = "malt hops airlock siphon caps", "wool needles buttons pattern"
    write(
        "spring",
        [
            *ordinary(chance, spring),
            *club(regulars[:8], brewing),
            *club(regulars[20:27], knitting),
            *club(regulars[30:37], "eggs dye ribbon basket"),
        ],
    )
    write(
        "summer",
        [
            *ordinary(chance, summer),
            *club(regulars[:13], brewing),
            *club(regulars[20:27], knitting),
            *club(regulars[40:48], "jars pectin lids funnel"),
        ],
    )


if __name__ == "__main__":
    main()
