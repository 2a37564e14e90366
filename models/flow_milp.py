"""The flow formulation in Pyomo: prove an optimum, add a constraint, and prove it again."""

import pyomo.environ as pyo

import vrpopt

instance = vrpopt.read("vrpsdp-small")
milp = vrpopt.models.build_milp(instance)
best = milp.solve()
print(f"as given: {best.status}, cost {best.objective:.2f}")

# Suppose that the road between the first two stops of the longest route is closed.
first, second, *_ = max(best.solution.stops, key=len)
milp.model.road_closed = pyo.Constraint(expr=milp.arc(first, second) + milp.arc(second, first) == 0)
detour = milp.solve(start=best)
print(f"without the road {first}-{second}: {detour.status}, cost {detour.objective:.2f}")
print(f"the earlier plan, offered as a start, was {detour.start.outcome}")
