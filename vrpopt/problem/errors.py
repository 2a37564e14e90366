"""The exceptions that vrpopt raises."""


class VrpoptError(Exception):
    """The root of every error that vrpopt raises on purpose."""


class InputError(VrpoptError, ValueError):
    """A file, instance, plan or option cannot be used as given."""


class SolverError(VrpoptError):
    """A solver failed or contradicted the checker, so its answer cannot be trusted."""
