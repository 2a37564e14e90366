"""The 2L-CVRP as one model with item coordinates, and as routing with cuts from the packer."""

import vrpopt

instance = vrpopt.read("2l-cvrp-small")
for formulation in ("coordinates", "cuts"):
    cpsat = vrpopt.models.build_cpsat(instance, formulation=formulation)
    result = cpsat.solve()
    print(f"{formulation}: {result.status}, cost {result.objective:.2f} in {result.seconds:.1f} s")

# Either model takes your constraints: here, one vehicle more than the optimum uses.
cpsat.model.add(cpsat.vehicles() == result.vehicles + 1)
print(f"with {result.vehicles + 1} vehicles: cost {cpsat.solve().objective:.2f}")
