"""Do these items fit, in this order? `pack` is the one public function here."""

from vrpopt.packing.question import Packing, pack

__all__ = ["Packing", "pack"]
