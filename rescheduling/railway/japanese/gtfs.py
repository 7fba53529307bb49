"""Of GTFS feeds, and of TODS."""

PHRASES = {
    "there is no {}.txt": "{}.txt がありません",
    "add it to the feed": "フィードに追加してください",
    "no train runs today, so this is the timetable of {}": (
        "本日は列車がないため、{} の時刻表を使います"
    ),
    "no train runs on {}": "{} には列車がありません",
    "the calendar covers {} to {}, so choose a date such as {}": (
        "運行期間は {}～{} です。{} などを選んでください"
    ),
    "the calendar covers {} to {}": "運行期間は {}～{} です",
    "the trains run on no date": "列車の運行日がありません",
    "list each service_id of trips.txt in calendar.txt or calendar_dates.txt": (
        "trips.txt の service_id を calendar.txt か calendar_dates.txt に記載してください"
    ),
    "the trains of service {} are left out": "service_id が {} の列車を除外しました",
    "list it in calendar.txt or calendar_dates.txt": (
        "calendar.txt か calendar_dates.txt に記載してください"
    ),
    "no route is rail, metro or tram": "鉄道・地下鉄・路面電車の路線がありません",
    "choose a route by id or name from {}": "次の路線から選んでください：{}",
    "route {} is left out": "路線 {} を除外しました",
    "{} is not a route_type": "{} は route_type ではありません",
    "write 2 for rail": "鉄道は 2 と入力してください",
    "route {} is not in routes.txt": "路線 {} が routes.txt にありません",
    "stop {} is not in stops.txt": "停車場 {} が stops.txt にありません",
    "add it there": "追加してください",
    "{} rows repeat a trip_id": "{}行で trip_id が重複しています",
    "give each trip its own id": "便ごとに別の ID を付けてください",
    "trip {} has fewer than two times": "便 {} の時刻が2つ未満です",
    "trip {} is cut short at its outermost times": "便 {} を、時刻のある区間だけに短縮しました",
    "give its first and last stops a time": "始発駅と終着駅に時刻を入力してください",
    "{} more trains are left out": "ほかに除外した列車 {}本",
    "All trains so left out": "同じ理由で除外した全列車",
    "names are not translated": "名称の翻訳は読み込んでいません",
    "there is no agency": "事業者がありません",
    "add one, with its agency_timezone": "agency_timezone とともに追加してください",
    "give agency_timezone a name such as Asia/Tokyo": (
        "agency_timezone に Asia/Tokyo などを入力してください"
    ),
    "it lists no route": "路線がありません",
    "add the routes that trips.txt names": "trips.txt にある路線を追加してください",
    "there is no route {}": "路線 {} はありません",
    "give it the columns {}": "列 {} を設けてください",
    "no trip has the route_id {}": "route_id が {} の便はありません",
    "add the trips, or choose another route": "便を追加するか、別の路線を選んでください",
    "stop_sequence {} is not a number": "stop_sequence の {} は数値ではありません",
    "count the stops from 1": "1 から順に番号を付けてください",
    "{} is not a headway": "{} は運転間隔ではありません",
    "give it in seconds, such as 300": "300 のように秒で入力してください",
    "{} is before {}": "{} が {} より前です",
    "it makes {} trains": "列車が{}本になります",
    "check the times, and give headway_secs in seconds": (
        "時刻を確認し、headway_secs を秒で入力してください"
    ),
    "{} more routes are left out": "ほかに除外した路線 {}件",
    "{} more trains are cut short": "ほかに短縮した列車 {}本",
    "{} more tables skipped": "ほかに読み込まなかった表 {}件",
    "{} more rows of supplements are unused": "ほかに使わなかった補足ファイルの行 {}件",
    "this is version 1 of TODS (ODS), which cannot be read": "TODS 第1版（ODS）は読み込めません",
    "export version 2, or remove these files to use the timetable alone": (
        "第2版で出力するか、これらのファイルを除いて時刻表だけを使ってください"
    ),
    "it deletes nothing": "削除の対象がありません",
    "the stop is left out": "この停車を除外しました",
    "give its stop_sequence": "stop_sequence を入力してください",
    "it has the same {} as an earlier row": "{} が前の行と同じです",
    "it is left out, so join the two": "この行は除外しました。2行を1つにまとめてください",
    "block {} has the vehicle {} already": "運用 {} には車両 {} が割り当て済みです",
    "give a block one vehicle a day": "1運用につき1日1車両にしてください",
    "no train has a vehicle on {}, so the formations are derived": (
        "{} は車両のある列車がないため、編成を推定しました"
    ),
    "Vehicle {} cannot reach train {} in time, so the derived formation {} works it": (
        "車両 {} は列車 {} に間に合わないため、推定した編成 {} を充てました"
    ),
    "check its blocks in vehicle_assignments.txt": (
        "vehicle_assignments.txt の運用を確認してください"
    ),
    "{} formations are derived, for trains with no vehicle": (
        "車両のない列車のために{}編成を推定しました"
    ),
    "service {} has no dates": "service_id {} に運行日がありません",
    "list it in calendar.txt": "calendar.txt に記載してください",
    "{} is left out": "{} を除外しました",
    "run {} of {} is not worked on {}": "{1} の行路 {0} は {2} には設定がありません",
    "check the run and its service": "行路と service_id を確認してください",
    "it ends before it starts": "終了が開始より前です",
    "run {} changes its job, so it is taken to ride {}": (
        "行路 {} は途中で職種が変わるため、{} は便乗とみなしました"
    ),
    "give each job a run of its own": "職種ごとに別の行路にしてください",
    "run {} is left out": "行路 {} を除外しました",
    "it has no trip": "乗務する便がありません",
    "give each train it works a trip_id": "乗務する列車ごとに trip_id を入力してください",
}
