"""How close `ga` comes to the best known values for split delivery, on one core.

python benchmarks/split_delivery.py FOLDER [--files S51D4 SD9] [--seeds 1] [--time-limit 10]
"""

from statistics import fmean

from routing_sets import cases
from scripts import new_parser, print_header, print_row

import vrpopt


def main() -> None:
    parser = new_parser(__doc__, time_limit=10)
    parser.add_argument("--files", nargs="+", help="names to take instead of all twenty")
    parser.add_argument("--seeds", type=int, default=1, help="runs on each file")
    arguments = parser.parse_args()
    options = {"method": "ga", "time_limit": arguments.time_limit, "workers": 1}
    gaps = []
    print_header("Instance", "Customers", "Best known", "Mean cost", "Gap")
    for case in cases(arguments.folder, "split", arguments.only, arguments.files):
        instance = vrpopt.read(case.path)
        results = [vrpopt.solve(instance, seed=seed, **options) for seed in range(arguments.seeds)]
        cost = fmean(result.objective for result in results)
        gaps.append(cost / case.reference - 1)
        size = len(instance.customers)
        print_row(case.name, size, f"{case.reference:.0f}", f"{cost:.1f}", f"{gaps[-1]:.2%}")
    print_row("**mean**", "", "", "", f"{fmean(gaps):.2%}")


if __name__ == "__main__":
    main()
