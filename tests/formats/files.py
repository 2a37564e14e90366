"""The small sample files, written for these tests."""

from pathlib import Path

SAMPLES = Path(__file__).parent / "samples"
INSTANCE_SAMPLES = ["corner.vrp", "solomon.txt", "golden.txt", "split.sd", "instance-v1.json"]


def sample(name, *swaps):
    """A sample's text, with each (old, new) pair swapped once."""
    text = (SAMPLES / name).read_text(encoding="utf-8")
    for old, new in swaps:
        assert old in text
        text = text.replace(old, new, 1)
    return text
