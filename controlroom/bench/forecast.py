"""The forecast: its kernel, and the whole way from an order to the stored result."""

from controlroom.bench.live import order_to_screens
from controlroom.bench.subject import Figures, Subject, in_ms, median_ms, peak_mb
from controlroom.simulation.scenarios import scenarios
from rescheduling.railway.service_time import HOUR
from rescheduling.traffic import kernels
from rescheduling.traffic.baseline import Baseline
from rescheduling.traffic.decide import decide
from rescheduling.traffic.forecast import Forecast
from rescheduling.traffic.log import DayLog
from rescheduling.traffic.reading import read_decision


def measure(subject: Subject) -> Figures:
    # With no reports nothing is a fact, so the kernel works out every event of the day.
    day = Forecast(DayLog(Baseline(subject.plan())), 8 * HOUR)
    for blockage in scenarios(day)[:1]:
        day = decide(day, [read_decision(day, each) for each in blockage.decisions]).after
    solution = day.solution
    arguments = solution.order, solution.queues.arcs, solution.closures.windows, solution.bounds
    kernel_ms = median_ms(lambda: kernels.earliest_times(*arguments), 200)
    peak = peak_mb()
    with subject.running() as system:
        # A forecast is stored before it is sent, so one screen sees it no sooner.
        times = order_to_screens(system, screens=1)
    return {
        "events": len(solution.order),
        "kernel_ms": kernel_ms,
        "order_to_forecast_ms": in_ms(times),
        "order_to_forecast_p95_ms": in_ms(times, 95),
        "peak_mb": peak,
    }
