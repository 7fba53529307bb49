"""The sheets that are not the plan's. docs/workbook.md says what each column means."""

from rescheduling.railway.sheets import PLAN_SHEETS
from rescheduling.railway.sheets.book import Sheet


def _sheet(names: str, required: str, columns: str, **aliases: str) -> Sheet:
    name, name_ja = names.split()
    japanese = dict(column.split(":") for column in columns.split())
    spellings = {each: column for column, words in aliases.items() for each in words.split()}
    return Sheet(name, tuple(japanese), tuple(required.split()), japanese, spellings, name_ja)


UPPER_SHEETS = (
    _sheet(
        "formations 編成",
        "formation",
        "formation:編成 type:形式 cars:両数 depot:所属 km:走行距離 short_inspection:仕業検査日 "
        "periodic_inspection:交番検査日",
        formation="unit vehicle_id 編成番号",
        depot="home_depot",
        km="distance",
    ),
    _sheet(
        "roster 運用順序",
        "formation next",
        "working:運用 formation:編成 first_train:始発列車 starts_at:出区駅 depot:所属 "
        "next:翌日の運用 short_inspection:仕業検査 periodic_inspection:交番検査",
    ),
    _sheet("inspection_limits 検査周期", "limit value", "limit:周期 value:値"),
    _sheet(
        "duties 行路",
        "duty train",
        "duty:行路 task:職種 base:所属 sign_on:出勤 sign_off:退勤 starts_at:出勤地 ends_at:退勤地 "
        "reserve:予備 resumes:明け行路 activity:区分 train:列車 number:表示番号 from:乗車駅 "
        "departure:発時刻 to:降車駅 arrival:着時刻",
        duty="duty_id run run_id 行路番号",
        train="train_id trip_id 列車番号",
    ),
    _sheet(
        "bases 乗務員",
        "place",
        "place:場所 kind:区分 knows:乗務範囲 types:乗務形式",
        place="base station 駅",
    ),
    _sheet(
        "labour_rules 勤務条件",
        "labour_rule value",
        "labour_rule:勤務条件 value:値",
        labour_rule="labor_rule",
    ),
    _sheet("patterns パターン", "sentence", "sentence:文", sentence="pattern text パターン"),
    _sheet(
        "shunting 入換パターン",
        "station list",
        "station:駅 list:種類 arrives_from:到着方面 departs_to:出発方面 was_arrival:変更前到着番線 "
        "was_departure:変更前出発番線 coupling:分割併合 same_train:同一列車 priority:優先順位 "
        "arrival:到着番線 departure:出発番線 shunt:入換 penalty:ペナルティ siding:留置線 "
        "seconds:最小時分 threshold:しきい値 most_moved:変更上限",
    ),
    _sheet(
        "demand 需要",
        "origin destination passengers",
        "origin:発駅 destination:着駅 hour:時間帯 passengers:人数",
        origin="from origin_stop_id origin_station 乗車駅",
        destination="to destination_stop_id destination_station 降車駅",
        passengers="journeys trips count riders 人員",
        hour="time 時 時刻",
    ),
)
ALL_SHEETS = (*PLAN_SHEETS, *UPPER_SHEETS)
