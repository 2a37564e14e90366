"""The small sample files, written for these tests."""

import random
from pathlib import Path

SAMPLES = Path(__file__).parent / "samples"
ITEM_SAMPLES = ["2l.txt", "3l.txt", "krebs.txt", "items-v1.json"]
INSTANCE_SAMPLES = ["corner.vrp", "solomon.txt", "golden.txt", "split.sd", "instance-v1.json"]
INSTANCE_SAMPLES += ITEM_SAMPLES


def sample(name, *swaps):
    """A sample's text, with each (old, new) pair swapped once."""
    text = (SAMPLES / name).read_text(encoding="utf-8")
    for old, new in swaps:
        assert old in text
        text = text.replace(old, new, 1)
    return text


def damaged(name):
    """Copies of a sample, each with one word replaced by junk."""
    rng = random.Random(0)
    junk = ["", "-1", "0", "nan", "1e999", "1e12", "x", "[]", "{}", "null", "\n", ":", "EOF"]
    for _ in range(200):
        rows = [line.split() or [""] for line in sample(name).split("\n")]
        row = rng.choice(rows)
        at = rng.randrange(len(row))
        row[at] = rng.choice(junk) + ("," if row[at].endswith(",") else "")
        yield "\n".join(map(" ".join, rows))
