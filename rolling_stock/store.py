"""Reading a day's fleet."""

import msgspec

from rescheduling.traffic import store as days
from rescheduling.traffic.forecast import Forecast
from rescheduling.traffic.held import once_a_day
from rescheduling.traffic.models import Day
from rolling_stock.checks import Stock
from rolling_stock.fleet import Fleet
from rolling_stock.models import MorningFleet


def stock_of(day: Day, forecast: Forecast | None = None) -> Stock:
    return Stock(forecast or days.forecast_of(day), _fleet(day))


@once_a_day
def _fleet(day: Day) -> Fleet:
    return msgspec.json.decode(MorningFleet.objects.get(day=day).content, type=Fleet)
