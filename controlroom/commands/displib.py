"""`controlroom displib`."""

import math
import os
import time
from pathlib import Path
from typing import Annotated

import msgspec
import typer

from controlroom.commands.options import Json
from rescheduling.railway.errors import BadInput

_LARGEST = 1 << 30
_MOST_THREADS = 8


def displib(
    problem: Annotated[
        Path, typer.Argument(metavar="PROBLEM", help="A DISPLIB instance, as JSON.")
    ],
    seconds: Annotated[float, typer.Option(metavar="N", help="The time allowed.")] = 60,
    output: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write the solution here.")
    ] = None,
    json: Json = False,
) -> None:
    """Solve a dispatching problem from DISPLIB, with the search that the desk uses."""
    began = time.monotonic()
    from rescheduling.sequencing import displib as library
    from rescheduling.sequencing.solve import solve, warm_up

    if not (math.isfinite(seconds) and seconds >= 0):
        raise BadInput("--seconds must be 0 or more")
    if output and (
        output.is_dir()
        or not os.access(output.parent, os.W_OK)
        or output.resolve() == problem.resolve()
    ):
        raise BadInput(
            f"--output: {output} cannot be written; name a new file in a folder that exists"
        )
    try:
        if problem.stat().st_size > _LARGEST:
            raise BadInput(f"{problem} is over 1 GB")
        instance = library.read_instance(str(problem), problem.read_bytes())
    except OSError as error:
        raise BadInput(f"{problem} cannot be read: {error.strerror}") from None
    posed = library.to_problem(instance)
    warm_up()
    # However little time is left, it is worth a moment to find some solution.
    left = max(seconds - (time.monotonic() - began), min(seconds, 2))
    schedule, bound = solve(posed, left, threads=min(os.cpu_count() or 1, _MOST_THREADS))
    if bound is None:
        raise BadInput(
            f"{problem} is infeasible: no sequence lets every train keep its bounds and finish"
        )
    if schedule.stranded:
        raise BadInput(
            f"{problem}: no solution was found in {seconds:g} s; it may have none, or need longer"
        )
    solution = library.to_solution(posed, schedule)
    if fault := library.check(instance, solution):
        raise RuntimeError(f"The solution fails its check, and was not written: {fault}")
    if output:
        output.write_bytes(msgspec.json.encode(solution))
    figures = {
        "objective_value": solution.objective_value,
        "bound": bound,
        "optimal": bound >= solution.objective_value,
    }
    if json:
        print(
            msgspec.json.encode(figures | {"seconds": round(time.monotonic() - began, 1)}).decode()
        )
    else:
        print(
            f"Objective {solution.objective_value:,}: "
            + ("optimal" if figures["optimal"] else f"none is below {bound:,}")
        )
