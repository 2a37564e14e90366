"""Liu and Shen's fleet tables, which go with Solomon's customers."""

from vrpopt.formats.source import FilePath
from vrpopt.formats.spreadsheets.assembly import with_fleet
from vrpopt.formats.spreadsheets.fleet import CostLevel
from vrpopt.formats.spreadsheets.reading import Reading
from vrpopt.problem.instance import Instance


def with_liu_shen_fleet(instance: Instance, table: FilePath, costs: CostLevel = "a") -> Instance:
    """The instance with the unlimited mixed fleet of a CSV table, at one of its cost levels.

    The table has the columns vehicle_id, capacity, cost_a, cost_b and cost_c. A route costs its
    vehicle's fixed cost plus its duration. Published values leave out the service time, which is
    the same for every plan: subtract it to compare.
    """
    return with_fleet(instance, table, costs, Reading())
