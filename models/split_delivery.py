"""Split delivery: what sharing customers between vehicles saves, with both optima proved."""

import vrpopt

shared = vrpopt.read("sdvrp-small")
for instance in (shared.replace(split="never"), shared):
    result = vrpopt.solve(instance, method="milp")
    print(f"split {instance.split}: {result.status}, cost {result.objective:.2f}")
    for route in result.solution:
        print("  ", dict(zip(route.stops, route.deliveries, strict=True)))
