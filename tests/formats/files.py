"""The small sample files, written for these tests."""

from pathlib import Path

SAMPLES = Path(__file__).parent / "samples"
ITEM_SAMPLES = ["2l.txt", "3l.txt", "krebs.txt", "items-v1.json"]
INSTANCE_SAMPLES = ["corner.vrp", "solomon.txt", "golden.txt", "split.sd", "instance-v1.json"]
INSTANCE_SAMPLES += ["matrix.vrp", *ITEM_SAMPLES]
# Each plan, and the instance that it is for.
PLAN_SAMPLES = {
    "corner.sol": "corner.vrp",
    "krebs-plan.txt": "3l.txt",
    "result-v1.json": "instance-v1.json",
    "items-result-v1.json": "items-v1.json",
}


def sample(name, *swaps):
    """A sample's text, with each (old, new) pair swapped once."""
    text = (SAMPLES / name).read_text(encoding="utf-8")
    for old, new in swaps:
        assert old in text
        text = text.replace(old, new, 1)
    return text
