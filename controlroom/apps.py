from importlib import import_module
from typing import TYPE_CHECKING

from django.apps import AppConfig

if TYPE_CHECKING:
    from controlroom.partners import Desks
    from controlroom.workbook.own import Own
    from rescheduling.traffic.forecast import Forecast
    from rescheduling.traffic.models import Day


def _desks(day: "Day", forecast: "Forecast") -> "Desks":
    from controlroom.partners import Desks
    from crew.store import crews_of
    from rescheduling.shunting.store import patterns_of
    from rolling_stock.store import stock_of

    stock, crews = stock_of(day, forecast), crews_of(day, forecast)
    return Desks(stock, crews, lambda yard: patterns_of(day, yard).patterns)


def _own(day: "Day") -> "Own":
    from controlroom.workbook.store import own_of

    return own_of(day)


def _hand_over_sheets(day: "Day") -> None:
    from controlroom.workbook.actions import open_day

    open_day(day)


class ControlroomConfig(AppConfig):
    name = "controlroom"

    def ready(self) -> None:
        from controlroom.simulation.cabs import play_cabs
        from controlroom.simulation.crews import play_crews
        from crew.actions import days as crews
        from rescheduling.recovery.actions import PARTNERS
        from rescheduling.traffic import followers
        from rolling_stock import actions as stock

        PARTNERS.append(_desks)
        stock.GIVEN.append(lambda day: _own(day).stock)
        crews.GIVEN.append(lambda day: _own(day).crews)
        followers.OPENERS.append(_hand_over_sheets)
        followers.register("simulated-cabs", play_cabs)
        followers.register("simulated-crews", play_crews)
        # Any process with Django may queue a task, and must do so through the configured app.
        import_module("controlroom.celery")
