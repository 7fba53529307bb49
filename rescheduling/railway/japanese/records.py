"""Of demand files, and of punctuality's records."""

PHRASES = {
    "There is no station {}": "駅 {} はありません",
    "Did you mean {}": "候補：{}",
    "{} could be any of {}. Give the id": "{} は {} のどれか分かりません。ID を指定してください",
    "A station is blank": "駅が空欄です",
    "its journeys are left out": "この駅の乗車は除外しました",
    "leave out thousands separators, or round to two decimals": (
        "桁区切りを除くか、小数第2位までに丸めてください"
    ),
    "{} is not a number of passengers": "{} は人数ではありません",
    "give 0 or more": "0 以上を入力してください",
    "{} is not an hour of the day": "{} は時間帯ではありません",
    "{} has no journey between two of this railway's stations": (
        "{} にこの線区の2駅間の乗車がありません"
    ),
    "{} is neither a list with the columns origin, destination and passengers, nor a matrix "
    "with stations across its top": (
        "{} は、origin・destination・passengers の列がある一覧でも、先頭行に駅が並ぶ OD "
        "表でもありません"
    ),
    "the records are not of this railway": "この線区の実績ではありません",
    "most of their stops are not its stations": "停車場の大半がこの線区の駅と一致しません",
    "Nothing is learned from it": "学習には使いません",
    "the solver failed, and its log says why": "計算に失敗しました。ログを確認してください",
    "it was cut off, or did not finish in time": "中断されたか、時間内に終わりませんでした",
    "there are too few records to learn from": "学習するには実績が少なすぎます",
    "give more days": "日数を増やしてください",
    "{} is days away from its service_date": "{} は service_date から何日も離れています",
    "{} is not an offset": "{} は時差ではありません",
    "the train, the stop or its sequence is missing": "列車・停車場・停車順のいずれかがありません",
    "{} has two visits numbered {}": "{} に停車順 {} が2つあります",
    "{} has no stop with a planned and an actual time": (
        "{} に計画時刻と実績時刻のそろった停車がありません"
    ),
    "Left out {} times over {} min early or {} h late": (
        "{1}分を超える早着・早発または{2}時間を超える遅れ {0}件を除外しました"
    ),
    "Left out {} actual times that run backwards": "逆行する実績時刻 {}件を除外しました",
    "Left out {} actual times with no planned time": "計画時刻のない実績時刻 {}件を除外しました",
    "Left out {} planned times with no actual time": "実績時刻のない計画時刻 {}件を除外しました",
    "Left out {} rows that cannot be used, such as:": "使えない{}行を除外しました。例：",
}
