"""Compiled packing heuristics. They find placements, and never prove that there are none."""

from vrpopt.packing.fast.packer import FastPacker

__all__ = ["FastPacker"]
