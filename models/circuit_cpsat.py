"""The circuit formulation in CP-SAT: prove an optimum, add a constraint, and prove it again."""

import vrpopt

instance = vrpopt.read("vrptw-small")
cpsat = vrpopt.models.build_cpsat(instance)
best = cpsat.solve()
print(f"as given: {best.status}, cost {best.objective:.2f}, {best.vehicles} vehicles")

# Suppose that one customer cannot be reached by the type of vehicle that now serves it.
route = best.solution.routes[0]
customer = route.stops[0]
cpsat.model.add(cpsat.visits(customer, route.vehicle_type) == 0)
other = cpsat.solve()
print(f"no {route.vehicle_type} at customer {customer}: {other.status}, cost {other.objective:.2f}")
