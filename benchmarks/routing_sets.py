"""The files on which `ga` is measured, with their published values."""

import re
from pathlib import Path
from typing import NamedTuple

from scripts import references


class Case(NamedTuple):
    name: str
    path: Path
    # The published value, in the units of the file.
    reference: float


class FileSet(NamedTuple):
    """`pattern` finds a file by its name. The file's costs are `unit` times the published ones."""

    pattern: str
    names: str
    unit: float = 1


SETS = {
    "x": FileSet(
        "cvrp/X/{}.vrp",
        "X-n101-k25 X-n110-k13 X-n125-k30 X-n134-k13 X-n143-k7 X-n153-k22 X-n167-k10 X-n176-k26 "
        "X-n186-k15 X-n200-k36",
    ),
    "solomon": FileSet("solomon/{}.txt", "C104 C204 R104 R108 R112 R204 R211 RC104 RC108 RC208"),
    "mixed": FileSet(
        "hfvrp/golden_taillard/{}.txt",
        "HVRP13 HVRP17 HVRP18 HVRP19 HVRP20 vfmpf17 vfmpf20 vfmpfv18 vfmpfv19 vfmpv20",
    ),
    "dethloff": FileSet(
        "vrpsdp/dethloff/{}.vrpspd",
        "CON3-0 CON3-2 CON3-6 CON8-1 CON8-5 SCA3-0 SCA3-7 SCA8-2 SCA8-7 SCA8-9",
        unit=10_000,
    ),
    "salhi-nagy": FileSet(
        "vrpsdp/salhi_nagy/{}.vrpspd",
        "CMT2X CMT3Y CMT4X CMT5Y CMT7X CMT9Y CMT10X CMT11X CMT12Y CMT13X",
    ),
    "split": FileSet(
        "sdvrp/{}.*",
        "SD1 SD2 SD3 SD4 SD5 SD6 SD7 SD8 SD9 S51D1 S51D2 S51D3 S51D4 S51D5 S51D6 "
        "eil22 eil23 eil30 eil33 eil51",
    ),
}


def cases(folder: Path, set_name: str, only: str, names: list[str] | None = None) -> list[Case]:
    """A set's usual files, or those of `names` that lie in its folder, as far as they match."""
    files = SETS[set_name]
    table = references(folder / files.pattern.split("/")[0])
    values = {row["instance"].split("/")[-1]: row["value"] for row in table}
    return [
        Case(name, path, float(values[name]) * files.unit)
        for name in names or files.names.split()
        if re.search(only, name)
        for path in folder.glob(files.pattern.format(name))
    ]
