"""The CP-SAT model of one packing question."""
