"""Set partitioning over whole routes: a 3L-CVRP proved optimal, packing included."""

import vrpopt

instance = vrpopt.read("3l-cvrp-small")
for rules in (vrpopt.Loading(lifo="none", stability="none", fragility=False), instance.loading):
    result = vrpopt.solve(instance.replace(loading=rules), method="partition")
    print(f"LIFO {rules.lifo}, stability {rules.stability}:", result.status, result.objective)

route = result.solution.routes[0]
print("the load of route", route.stops)
for box in route.placements:
    print("  ", box.to_dict())
