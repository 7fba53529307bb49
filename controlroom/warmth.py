"""What a long-lived process does before it answers, so that the first order is as quick as any."""

import gc
import sys
from concurrent.futures import ProcessPoolExecutor

from rescheduling.passengers import flow
from rescheduling.punctuality import live
from rescheduling.traffic import forecast


def warm_up() -> None:
    forecast.warm_up()
    flow.warm_up()
    live.warm_up()
    # All that is loaded by now stays, and a full collection over it would stall an order.
    gc.collect()
    gc.freeze()
    # A request's objects are gone by its end, unless a collection comes first and promotes them.
    gc.set_threshold(20_000, 5, 20)
    # A thread gives way at every query, and by default then waits 5 ms behind one that computes.
    sys.setswitchinterval(0.0005)


def warm_up_solvers() -> None:
    """Compiling them takes half a minute, once after each installation or upgrade."""
    from crew import search
    from rescheduling.sequencing import solve
    from rolling_stock import homecoming

    solve.warm_up()
    search.warm_up()
    homecoming.warm_up()


def compile_all() -> None:
    """Fill the kernels' cache, or every process that starts cold compiles them for itself."""
    with ProcessPoolExecutor(2) as pool:
        for step in [pool.submit(warm_up), pool.submit(warm_up_solvers)]:
            step.result()


if __name__ == "__main__":
    print("Compiling the forecast and the solvers, which takes about half a minute", flush=True)
    compile_all()
