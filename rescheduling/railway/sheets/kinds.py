"""The sheets that hold a plan. docs/sheets.md says what each column means.

A blank cell changes nothing. Columns such as `station_name` are there to be read by people only.
"""

from rescheduling.railway.sheets.book import Sheet


def _sheet(names: str, required: str, columns: str, aliases: dict[str, str] | None = None) -> Sheet:
    name, name_ja, *others = names.split()
    japanese = dict(column.split(":") for column in columns.split())
    spellings = {s: column for column, words in (aliases or {}).items() for s in words.split()}
    needed = tuple(required.split())
    named = {"station_name": "station"} if "station_name" in japanese else {}
    named = {"name_ja": "station"} if name == "stations" else named
    return Sheet(name, tuple(japanese), needed, japanese, spellings, name_ja, (*others,), named)


_STATION = {"station": "station_id station_code stop stop_id 駅id 駅コード 停車場"}
_TRAIN = {"train": "train_id train_no train_no. train_number trip trip_id 列車番号 列番 列車id"}

RAILWAY = _sheet("railway 線区", "setting value", "setting:項目 value:値")
STATIONS = _sheet(
    "stations 駅 駅一覧",
    "station",
    "station:駅 name:英語名 name_ja:駅名 turnback:折返し stabling:留置本数 depot:車両基地 "
    "latitude:緯度 longitude:経度 aliases:別名",
    {**_STATION, "name": "station_name name_en", "latitude": "lat", "longitude": "lon lng"},
)
TRACKS = _sheet(
    "tracks 番線",
    "station track",  # the rows of a station are all of its tracks
    "station:駅 station_name:駅名 track:番線 approaches:進入方面 siding:留置線 stop_ids:のりばid",
    {**_STATION, "track": "platform"},
)
SECTIONS = _sheet(
    "sections 駅間 区間",
    "from to",  # `lines` is single, double, or a list such as "down >; up <; middle <>"
    "from:起点 from_name:起点駅名 to:終点 to_name:終点駅名 metres:距離 lines:線路",
    {"metres": "meters", "lines": "line track tracks 単複"},
)
RULES = _sheet(
    "rules 規則 運転規則",
    "rule value",  # a rule is a field of `Rules`
    "rule:規則 value:値 meaning:意味",
    {"value": "seconds 秒"},
)
ROUTES = _sheet(
    "routes 種別 系統",
    "route",
    "route:種別 name:英語名 name_ja:名称 colour:色",
    {"route": "route_id", "colour": "color"},
)
TIMETABLE = _sheet(
    "timetable 時刻表 ダイヤ",
    "train station",
    "train:列車 station:駅 station_name:駅名 arrival:着時刻 departure:発時刻 track:番線 line:線路 "
    "stops:停車 estimated:推定 number:表示番号 route:種別 empty:回送 remove:削除",
    {
        **_STATION,
        **_TRAIN,
        "arrival": "arrival_time arrives arrive arr arr. 着 到着 到着時刻",
        "departure": "departure_time departs depart dep dep. 発 出発 発車 出発時刻 発車時刻",
        "track": "platform のりば",
        "route": "route_id 列車種別",
    },
)
WORKINGS = _sheet(
    "workings 運用 車両運用",
    "formation train",  # the rows of a formation are its whole day
    "formation:編成 train:列車 from:始発 to:終着 then:到着後 starts_at:出区駅 type:形式 cars:両数 "
    "remarks:備考",
    _TRAIN,
)
CROSSINGS = _sheet(
    "crossings 平面交差",
    "station first second",
    "station:駅 station_name:駅名 first:進路1 second:進路2 separation:交差時隔",
    _STATION,
)
CONNECTIONS = _sheet(
    "connections 接続",
    "feeder onward station",
    "feeder:接続元 onward:接続先 station:駅 station_name:駅名 onward_station:接続先の駅 "
    "change:乗換時分 remove:削除",
    _STATION,
)
NOTES = _sheet("notes 注記", "note", "note:注記")

PLAN_SHEETS = (
    *(RAILWAY, STATIONS, TRACKS, SECTIONS, RULES, ROUTES),
    *(TIMETABLE, WORKINGS, CROSSINGS, CONNECTIONS, NOTES),
)

RULE_WORDS = {
    "headway": ("運転時隔", "Seconds between two trains going the same way on one line"),
    "track_reuse": ("発着時隔", "Seconds from one train leaving a track to the next arriving"),
    "meet": ("行違い時隔", "Seconds from one train leaving a single line to another entering"),
    "dwell": ("停車時分", "Seconds of the shortest stop"),
    "turnback": ("折返し時分", "Seconds to reverse"),
    "split": ("分割時分", "Seconds to split a train"),
    "join": ("併合時分", "Seconds to join two trains"),
    "shunt": ("入換時分", "Seconds for one move between a platform and a siding"),
    "stop_penalty": ("加減速時分", "Seconds lost in braking for a stop, or in starting from it"),
    "running_margin": ("余裕率", "The share of a running time that a late train can win back"),
    "longest_stand": ("最長在線時分", "Seconds after which a waiting formation goes to a siding"),
}

KEPT_AS = "kept_as"
"""A cell that only stored corrections have: whether rows are a `change` or a `whole` train."""
