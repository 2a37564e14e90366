"""The ladder: each file, how many of its customers to take, and the published optimum."""

import re

LADDER = [
    ("cvrp/E/E-n22-k4.vrp", None, 375),
    ("cvrp/A/A-n32-k5.vrp", None, 784),
    ("cvrp/E/E-n33-k4.vrp", None, 835),
    ("cvrp/A/A-n37-k6.vrp", None, 949),
    ("cvrp/P/P-n40-k5.vrp", None, 458),
    ("cvrp/B/B-n45-k5.vrp", None, 751),
    ("cvrp/E/E-n51-k5.vrp", None, 521),
    ("cvrp/A/A-n60-k9.vrp", None, 1354),
    ("cvrp/P/P-n70-k10.vrp", None, 827),
    ("cvrp/A/A-n80-k10.vrp", None, 1763),
    ("solomon/R103.txt", 25, 454.6),
    ("solomon/RC103.txt", 25, 332.8),
    ("solomon/C104.txt", 50, 358.0),
    ("solomon/R105.txt", 50, 899.3),
    ("solomon/RC101.txt", 50, 944.0),
    ("solomon/R202.txt", 50, 698.5),
    ("solomon/R101.txt", 100, 1637.7),
    ("solomon/R105.txt", 100, 1355.3),
    ("solomon/RC101.txt", 100, 1619.8),
    ("solomon/RC201.txt", 100, 1261.8),
]


def rungs(only: str) -> list[tuple[str, int | None, float]]:
    return [rung for rung in LADDER if re.search(only, rung[0])]
