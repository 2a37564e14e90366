"""A run that holds a search to its contract."""

from vrpopt.problem.run import Budget, Run

STALLED = Budget(until_stalled=True)


class StrictRun(Run):
    """A search must offer only feasible plans, and place every item itself."""

    def offer(self, solution):
        for route in solution:
            stops = [self.instance.customers[self.instance.node(stop) - 1] for stop in route.stops]
            assert len(route.placements or ()) == sum(len(stop.items) for stop in stops)
        report = super().offer(solution)
        assert report.feasible, str(report)
        return report
