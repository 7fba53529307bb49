"""A notice's words, and the draft that it is made from."""

from typing import Literal, NamedTuple

from msgspec import Struct

from rescheduling.railway.text import Text, say
from rescheduling.traffic.arrays import NONE
from rescheduling.traffic.forecast import Forecast

Kind = Literal["instruction", "running", "passenger"]
"""Only an instruction must be acknowledged."""

NOTHING = Text.same("")

KIND_NAMES = {
    "instruction": Text("Instruction", "指令伝達"),
    "running": Text("Running information", "運転情報"),
    "passenger": Text("Passenger information", "旅客情報"),
}
TITLES = {
    "cancelled": Text("Cancelled", "運休"),
    "ends": Text("Ends short", "途中打切り"),
    "starts": Text("Starts short", "始発駅変更"),
    "next_train": Text("Next train changed", "運用変更"),
    "comes_out": Text("Bring out", "出区"),
    "extra": Text("Extra train", "臨時運転"),
    "strength": Text("Formation changed", "編成変更"),
    "hold": Text("Hold", "抑止"),
    "not_before": Text("Later departure", "延発"),
    "retime": Text("Retimed", "時刻変更"),
    "connection": Text("Hold connection", "接続待ち"),
    "sequence": Text("Sequence changed", "順序変更"),
    "track": Text("Track changed", "着発線変更"),
    "line": Text("Line changed", "運転線路変更"),
    "add_stop": Text("Extra stop", "臨時停車"),
    "skip_stop": Text("Do not stop", "臨時通過"),
    "blockage": Text("Line blocked", "不通"),
    "speed_restriction": Text("Speed restriction", "徐行"),
    "closed_platform": Text("Track closed", "番線使用停止"),
    "duty": Text("Duty changed", "行路変更"),
    "announcement": KIND_NAMES["passenger"],
}


class Wording(Struct, frozen=True):
    title: Text
    place: Text
    words: Text  # the whole of it, as a sentence
    old: Text
    new: Text


class Draft(NamedTuple):
    """One thing that one train's crew must know. It keeps its key while its `new` changes."""

    key: str
    subject: str
    kind: Kind
    call: int  # where it begins to apply
    event: int  # the call event after which it matters no more
    formations: tuple[int, ...]
    wording: Wording
    entry: int = NONE  # the log entry behind it, where that is certain


def draft(
    day: Forecast, subject: str, event: int, words: Text, old: Text, new: Text, about: object = ""
) -> Draft:
    """An instruction about one event, for whichever formations make it."""
    call = event // 2
    wording = Wording(TITLES[subject], day.working.station(call).name, words, old, new)
    key = f"{subject} {call} {about}".rstrip()
    return Draft(key, subject, "instruction", call, event, day.formations(event), wording)


def sentence(day: Forecast, call: int, en: str, ja: str, **values: object) -> Text:
    return say(en, ja, **day.working.words(call), **values)


def replacing(first: Wording, number: int, second: Wording) -> Wording:
    words = say(
        "{new} This replaces notice {n}.", "{new}（通告{n}号を訂正）", new=second.words, n=number
    )
    title = say("Correction: {title}", "訂正：{title}", title=second.title)
    return Wording(title, second.place, words, first.new, second.new)


def withdrawing(first: Wording, number: int, subject: str, train: str) -> Wording:
    values = {"n": number, "train": train, "place": first.place, "was": first.new}
    if subject == "hold":
        title, new = Text("Released", "抑止解除"), Text("May leave", "発車可")
        words = say(
            "{train} is released at {place}. This ends notice {n}.",
            "{train}は{place}での抑止を解除します。（通告{n}号を解除）",
            **values,
        )
    else:
        title = say("Withdrawn: {title}", "取消：{title}", title=TITLES[subject])
        new = Text("No longer applies", "取消")
        words = say(
            "Notice {n} to {train} no longer applies ({place}: {was}).",
            "{train}への通告{n}号（{place}：{was}）を取り消します。",
            **values,
        )
    return Wording(title, first.place, words, first.new, new)
