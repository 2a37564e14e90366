"""The compiled loops of the exact methods. Editing a file here recompiles all of them."""
