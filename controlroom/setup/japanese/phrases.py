"""The readers' clauses, and their Japanese. `{}` is a name or a number. The first match wins."""

PHRASES = {
    # Any file
    "this is not a timetable that can be read": "時刻表として読み込めません",
    "give a GTFS zip or folder, an OuDia file, or a table with the columns "
    "train, station, arrival and departure": (
        "GTFS の zip、OuDia ファイル、または "
        "train・station・arrival・departure の列がある表を指定してください"
    ),
    "the zip is damaged or cut short": "zip が壊れているか、途中で切れています",
    "get a fresh copy": "ファイルを入手し直してください",
    "the file cannot be read ({})": "ファイルを読み込めません（{}）",
    "get a fresh copy, with no password": "パスワードのないファイルを入手し直してください",
    "it holds several timetables": "複数の時刻表が入っています",
    "give one of {}": "{} のいずれかを指定してください",
    "{} is not a workbook that can be read ({})": ("{} はワークブックとして読み込めません（{}）"),
    "save it as .xlsx or CSV": ".xlsx か CSV で保存してください",
    "it is not UTF-8, and was read as {}": ("UTF-8 ではないため、{} として読み込みました"),
    "save it as UTF-8 if names look wrong": "文字化けする場合は UTF-8 で保存してください",
    "it has more than {} rows": "{}行を超えています",
    "cut it down to your railway": "対象の線区だけに絞ってください",
    "the header has no {}": "見出しに {} がありません",
    "add the column": "列を追加してください",
    "the row cannot be read": "この行を読み込めません",
    "close any open quotation mark": "引用符を閉じてください",
    "{} is not a time zone": "{} はタイムゾーンではありません",
    "{} is not a time": "{} は時刻ではありません",
    "write it as 08:05, 08:05:30 or 25:10": ("08:05、08:05:30、25:10 のように入力してください"),
    "{} is not a date": "{} は日付ではありません",
    "write it as 2026-04-03": "2026-04-03 のように入力してください",
    "and {} more problems": "ほか{}件の問題",
    "Train {} is left out": "列車 {} を除外しました",
    "train {} is left out": "列車 {} を除外しました",
    "Times that ran backwards were raised to the time before, in trains": (
        "時刻が逆行していたため、直前の時刻に合わせた列車"
    ),
    "Trains with times at only one station are left out": "時刻が1駅にしかないため除外した列車",
    # GTFS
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
    "the trains of service {} are left out": ("service_id が {} の列車を除外しました"),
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
    "trip {} is cut short at its outermost times": ("便 {} を、時刻のある区間だけに短縮しました"),
    "give its first and last stops a time": "始発駅と終着駅に時刻を入力してください",
    "{} more trains are left out": "ほかに除外した列車 {}本",
    "All trains so left out": "同じ理由で除外した全列車",
    "names are not translated": "名称の翻訳は読み込んでいません",
    "there is no agency": "事業者がありません",
    "add one, with its agency_timezone": ("agency_timezone とともに追加してください"),
    "give agency_timezone a name such as Asia/Tokyo": (
        "agency_timezone に Asia/Tokyo などを入力してください"
    ),
    # OuDia
    "the passing time of train {} at {} is moved by up to a minute, to "
    "clear the single line for another": (
        "単線での行き違いのため、列車 {} の{}の通過時刻を最大1分ずらしました"
    ),
    "correct the times of the meet": "行き違いの時刻を修正してください",
    "trains that cannot have the track that the file gives them have "
    "another, marked + if it was added, at {}": (
        "{} では、指定の番線を使えない列車を別の番線（追加した番線は + 付き）に入れました"
    ),
    "correct the tracks of those stations": "これらの駅の番線を修正してください",
    "train {} leaps from {} to {}, which are on different legs, and is "
    "taken to run over another railway": (
        "列車 {} は別の線にある{}から{}へ飛ぶため、他線区経由とみなしました"
    ),
    "remove it if it only records running times": "運転時分の記録用であれば削除してください",
    "a time of train {} at {} is raised to the one before": (
        "列車 {} の{}の時刻を直前の時刻に合わせました"
    ),
    "correct it, so that it does not run backwards": "逆行しないように修正してください",
    "train {} has {} cells for {} stations, and the empty ones at the end are ignored": (
        "列車 {0} は{2}駅に対して欄が{1}個あるため、末尾の空欄を無視しました"
    ),
    "check its stations, and remove them": "駅を確認し、余分な欄を削除してください",
    "it has {} cells for {} stations": "{1}駅に対して欄が{0}個あります",
    "give it one cell for each station": "1駅につき1欄にしてください",
    "train {} runs only from {} to {}": "列車 {} は{}から{}までの運転としました",
    "give its time at {}": "{}の時刻を入力してください",
    "it has times at fewer than two stations": "時刻のある駅が2つ未満です",
    "give its first and last times": "始発と終着の時刻を入力してください",
    "it is marked as cancelled": "運休に設定されています",
    "clear the mark if it runs": "運転する場合は設定を外してください",
    "its time at {}, {}, cannot follow {}": ("{}の時刻 {} が、手前の時刻（{}）と矛盾します"),
    "correct one of the two": "どちらかを修正してください",
    "write 8:05 as 805, or 8:05:30 as 80530": ("8:05 は 805、8:05:30 は 80530 と入力してください"),
    "an operation is ignored": "作業を1件無視しました",
    "{} is of no known kind": "{} の種類が不明です",
    "enter it again in OuDiaSecond": "OuDiaSecond で入力し直してください",
    "some characters cannot be read": "読み取れない文字があります",
    "save the file as UTF-8 or Shift JIS": ("UTF-8 か Shift JIS で保存してください"),
    "there is no Rosen block": "Rosen ブロックがありません",
    "save the file again from OuDia": "OuDia で保存し直してください",
    "the block {} is never closed, so the file may be cut short": (
        "{} ブロックが閉じていません。ファイルが途中で切れている可能性があります"
    ),
    "get a fresh copy, or close each block with a '.' line": (
        "ファイルを入手し直すか、各ブロックを「.」の行で閉じてください"
    ),
    "the line has {} stations": "駅の数が {} です",
    "give it from 2 to {} Eki blocks": "駅は2～{}個にしてください",
    "there is no diagram": "ダイヤがありません",
    "add a Dia block with trains": "列車のあるダイヤを追加してください",
    "no diagram has a usable train": "使える列車のあるダイヤがありません",
    "add or mend one": "列車を追加するか修正してください",
    "{} more notes": "ほか{}件の注記",
    # Sheets
    "no time zone is given, so {} is used": "タイムゾーンの指定がないため、{} とします",
    "to change it, add a railway sheet with the setting timezone": (
        "変更するには、railway シートに timezone の設定を追加してください"
    ),
    "no train can be read": "読み込める列車がありません",
    "it has no trains": "列車がありません",
    "add a timetable sheet with the columns train, station, arrival and departure, "
    "or import it as a correction to a timetable": (
        "train・station・arrival・departure "
        "の列がある時刻表シートを追加するか、既存の時刻表の修正として取り込んでください"
    ),
    "it has no sheet that can be read": "読み込めるシートがありません",
    "name each sheet or file as one of these, with at least these columns": (
        "シート名またはファイル名と、必要な列は次のとおりです"
    ),
    "two columns both mean {}": "{} を表す列が2つあります",
    "remove or rename one": "一方を削除するか、名前を変えてください",
    "the column {} was not read": "列 {} は読み込んでいません",
    "this sheet has {}": "このシートの列は {} です",
    "it was not read": "読み込んでいません",
    "No train calls at these stations, so they are left out": "列車が通らないため除外した駅",
    "These trains cannot have a track that they ask for": "指定の番線を使えない列車",
    "These trains are in no working, so each has a formation from outside": (
        "運用がないため、区間外の編成を充てた列車"
    ),
    "Only one train calls at {}": "{}を通る列車は1本だけです",
    "if that is {}, spell it so": "{}のことであれば、表記をそろえてください",
    "it has two rows for {}, so put both times in one": (
        "{}の行が2つあります。着発の時刻を1行にまとめてください"
    ),
    "train {} does not call at {}": "列車 {} は{}を通りません",
    "check the station": "駅を確認してください",
    "The workings need room to stable {} at {}": ("この運用には、{1}に{0}編成分の留置線が必要です"),
    # Places come last, since they would match the end of any other clause.
    "{}, line {}": "{} {}行目",
    "{}, row {}": "{} {}行目",
}
