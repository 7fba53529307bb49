"""How a feed is doing, and what the dispatcher is told about it."""

import datetime
from collections.abc import Iterator, Sequence
from typing import Literal

from msgspec import Struct

from controlroom.feeds.alerts import Alert
from controlroom.feeds.intake import FeedReceipt
from controlroom.feeds.message import TITLES, Kind
from rescheduling.railway.service_time import MINUTE, day_start
from rescheduling.railway.text import Text, listed, say
from rescheduling.traffic.arrays import NONE
from rescheduling.traffic.forecast import Forecast
from rescheduling.traffic.wire import DayWarning

State = Literal["waiting", "live", "quiet", "failing"]

_QUIET = 3 * MINUTE  # or three polls, if that is longer
_IN_SERVICE = 15 * MINUTE  # with no movement this near, a feed has nothing to tell
_MOST_ALERTS = 20
_PAGE = "feeds/"
_UNHEARD = Text(
    "Its last estimates stand, and new delays go unseen. Ask drivers, and type reports.",
    "最後の予測のままとなり、新たな遅れは分かりません。乗務員に確認し、実績を入力してください。",
)


class Health(Struct, frozen=True):
    kind: Kind
    state: State
    polled: bool
    heard: datetime.datetime | None  # by the railway's clock
    made: datetime.datetime | None  # the newest message's own timestamp
    age: int | None  # seconds since then
    error: Text | None
    next_try: datetime.datetime | None
    receipt: FeedReceipt  # of the newest message


def state_of(silence: float, interval: int, *, heard: bool, failed: bool) -> State:
    if failed:
        return "failing"
    if silence > max(_QUIET, 3 * interval):
        return "quiet"
    return "live" if heard else "waiting"


def feed_warnings(
    day: Forecast, feeds: Sequence[Health], alerts: Sequence[Alert]
) -> Iterator[DayWarning]:
    plan = day.working.baseline.plan
    start = int(day_start(plan.date, plan.timezone).timestamp())
    in_service = (day.moving & (abs(day.times - day.now) < _IN_SERVICE)).any()
    for feed in feeds:
        title, word = TITLES[feed.kind], feed.made or feed.heard
        if feed.error:
            words = say("{feed}: the feed is failing", "{feed}：受信に失敗しています", feed=title)
            advice = feed.error
        elif feed.state == "quiet" and in_service:
            words = say(
                "{feed}: the feed has gone quiet", "{feed}：受信が途絶えています", feed=title
            )
            advice = _UNHEARD
        elif feed.kind != "alerts" and feed.receipt.unmatched and not feed.receipt.matched:
            words = say("{feed}: no trip matches", "{feed}：一致する列車がありません", feed=title)
            advice = Text(
                "Check that the timetable is current.", "時刻表が最新か確認してください。"
            )
            word = None
        else:
            continue
        urgent = feed.state != "live" and feed.kind != "alerts" and in_service
        since = max(0, int(word.timestamp()) - start) if word else 0
        severity: Literal["urgent", "caution"] = "urgent" if urgent else "caution"
        yield DayWarning(f"feed-{feed.kind}", "feed", severity, words, advice, since, NONE, _PAGE)
    active = [alert for alert in alerts if alert.is_active(start + day.now)]
    for n, alert in enumerate(active[:_MOST_ALERTS]):
        words = say("Alert: {words}", "運行情報：{words}", words=alert.header)
        advice = listed(
            [each for each in (alert.concerns, alert.description) if each.en], ": ", "："
        )
        yield DayWarning(f"alert-{n}-{alert.id}", "alert", "caution", words, advice, 0, NONE, _PAGE)
