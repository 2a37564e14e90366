"""Do these items fit, in this order? `pack` is the one public function here."""

from vrpopt.packing.packer import Packing
from vrpopt.packing.question import pack

__all__ = ["Packing", "pack"]
