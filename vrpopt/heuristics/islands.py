"""Independent searches on one run, each in a thread. Compiled code releases the GIL."""

from concurrent.futures import ThreadPoolExecutor

from vrpopt.heuristics.driver import Driver


def search_side_by_side(drivers: list[Driver], patience: int) -> None:
    """The first search stays on the calling thread, which may be the one that notices Ctrl-C."""

    def cancel_all() -> None:
        for driver in drivers:
            driver.cancel()

    def search(driver: Driver) -> None:
        try:
            driver.search(patience, len(drivers))
        except BaseException:
            cancel_all()
            raise

    with ThreadPoolExecutor(len(drivers), thread_name_prefix="vrpopt-island") as threads:
        try:
            others = [threads.submit(search, driver) for driver in drivers[1:]]
            search(drivers[0])
            for other in others:
                other.result()
        finally:
            cancel_all()
