"""The desks that the top bar offers. Settings make the filter built in."""

from typing import NamedTuple

from django import template

from controlroom.setup.store import is_unstarted
from rescheduling.railway.models import Membership
from rescheduling.railway.roles import Right, Role
from rescheduling.railway.text import Text

register = template.Library()
register.filter("unstarted", is_unstarted)


class Desk(NamedTuple):
    title: Text
    url: str  # the name of a route that takes only the railway's slug
    right: Right
    home_of: tuple[Role, ...] = ()  # the roles that land on it after signing in


_SET_UP = Desk(Text("Set-up", "線区設定"), "setup:page", "administer")

DESKS = (
    Desk(Text("Dispatching", "指令卓"), "traffic:desk", "view"),
    Desk(Text("Recovery", "運転整理案"), "recovery:desk", "view"),
    Desk(Text("Formations", "編成モニタ"), "rolling_stock:monitor", "view", (Role.DEPOT,)),
    Desk(Text("Stock roster", "車両運用計画"), "rolling_stock:roster", "view"),
    Desk(Text("Crews", "乗務員運用"), "crew:desk", "view", (Role.CREW_OFFICE,)),
    Desk(Text("Station", "駅構内"), "shunting:desk", "view", (Role.STATION,)),
    Desk(Text("Passengers", "旅客流動"), "passengers:desk", "view"),
    Desk(Text("Punctuality", "遅延分析"), "punctuality:desk", "view"),
    Desk(Text("Notices", "通告モニタ"), "notices:monitor", "view"),
    Desk(Text("Terminals", "端末一覧"), "notices:terminals", "view"),
    Desk(Text("Handheld", "乗務員端末"), "crew:handheld", "carry", (Role.CREW,)),
    Desk(Text("Open a cab", "運転台を開く"), "notices:choose-cab", "practise"),
    Desk(Text("Live feeds", "リアルタイム連携"), "feeds:page", "view"),
    _SET_UP,
)


@register.filter
def desks(membership: Membership) -> list[Desk]:
    """Those that a person may use."""
    simulated = membership.railway.simulated
    return [
        desk
        for desk in DESKS
        if membership.may(desk.right) and (simulated or desk.right != "practise")
    ]


@register.filter
def own_desk(membership: Membership) -> Desk | None:
    """Where signing in leads: the role's own desk, or else the first that it may use."""
    offered = desks(membership)
    if _SET_UP in offered and is_unstarted(membership.railway):
        return _SET_UP
    own = [desk for desk in offered if membership.role in desk.home_of]
    return next(iter(own or offered), None)
