"""The simulator's controls."""

from typing import Annotated, ClassVar

from drf_spectacular.utils import extend_schema
from msgspec import Meta, Struct
from rest_framework.request import Request
from rest_framework.response import Response

from controlroom.simulation.scenarios import Scenario, scenarios
from rescheduling.railway import actions
from rescheduling.railway.actions.clock import FASTEST
from rescheduling.traffic import broadcast, store
from rescheduling.traffic.api.base import TrafficView
from rescheduling.traffic.api.schema import REFUSED, described
from rescheduling.traffic.reading import convert
from rescheduling.traffic.refusal import Refusal


class Simulation(Struct):
    speed: float
    scenarios: list[Scenario]  # each is entered by sending its decisions


class Controls(Struct, forbid_unknown_fields=True):
    speed: Annotated[float, Meta(ge=0, le=FASTEST)] | None = None  # 0 pauses
    reset: bool = False


class SimulationView(TrafficView):
    needs: ClassVar = {"GET": "view", "POST": "simulate"}

    @extend_schema(
        operation_id="simulation",
        tags=["simulator"],
        responses={200: described(Simulation), 422: REFUSED},
    )
    def get(self, request: Request, railway: str) -> Response:
        """The clock's speed, and ready-made incidents for the present moment."""
        self._require_simulated()
        days = store.open_days(self.railway)
        ready = scenarios(store.forecast_of(days[0])) if days else []
        return Response(Simulation(self.railway.speed, ready))

    @extend_schema(
        operation_id="simulate",
        tags=["simulator"],
        request={"application/json": described(Controls)},
        responses={200: described(Simulation), 400: REFUSED, 422: REFUSED},
    )
    def post(self, request: Request, railway: str) -> Response:
        """Pause, change speed, or start again with an empty log."""
        controls, began = convert(request.data, Controls), self.railway.simulated_from
        self._require_simulated()
        if controls.reset and began:
            actions.simulate(self.railway, began)
        if controls.speed is not None:
            actions.set_clock(self.railway, speed=controls.speed)
        broadcast.publish(self.railway.pk, store.heartbeat(self.railway))
        return self.get(request, railway)

    def _require_simulated(self) -> None:
        if not self.railway.simulated:
            raise Refusal("This railway is live, not simulated.", "この線区は実運用中です。")
