"""The orders that a dispatcher can give."""

from rescheduling.traffic.orders.exchange import Exchange
from rescheduling.traffic.orders.extra import ExtraTrain
from rescheduling.traffic.orders.formations import ChangeWorking, Couple, Swap, Uncouple
from rescheduling.traffic.orders.paths import ChangeSequence, ChangeTrack, SingleLine
from rescheduling.traffic.orders.sidings import BringOut, Stable
from rescheduling.traffic.orders.slots import GoFirst, Resequence
from rescheduling.traffic.orders.stops import AddStop, SkipStop
from rescheduling.traffic.orders.times import DepartNoEarlier, Hold, HoldConnection, Release, Retime
from rescheduling.traffic.orders.trains import Cancel, TurnBack

__all__ = [
    "AddStop",
    "BringOut",
    "Cancel",
    "ChangeSequence",
    "ChangeTrack",
    "ChangeWorking",
    "Couple",
    "DepartNoEarlier",
    "Exchange",
    "ExtraTrain",
    "GoFirst",
    "Hold",
    "HoldConnection",
    "Release",
    "Resequence",
    "Retime",
    "SingleLine",
    "SkipStop",
    "Stable",
    "Swap",
    "TurnBack",
    "Uncouple",
]
