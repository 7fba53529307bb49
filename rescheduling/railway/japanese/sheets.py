"""Of the timetable's own sheets, and of corrections."""

PHRASES = {
    "no time zone is given, so {} is used": "タイムゾーンの指定がないため、{} とします",
    "to change it, add a railway sheet with the setting timezone": (
        "変更するには、railway シートに timezone の設定を追加してください"
    ),
    "no train can be read": "読み込める列車がありません",
    "it has no trains": "列車がありません",
    "add a timetable sheet with the columns train, station, arrival and departure, or import "
    "it as a correction to a timetable": (
        "train・station・arrival・departure の列がある時刻表シートを追加するか、"
        "既存の時刻表の修正として取り込んでください"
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
    "The workings need room to stable {} at {}": "この運用には、{1}に{0}編成分の留置線が必要です",
    "in {}, {}": "列 {} で、{}",
    "name it {} if it is one of those": "{} のいずれかであれば、その名前を付けてください",
    "it is a second {} sheet, beside {}": "{1} のほかに、もう1つ {0} シートがあります",
    "join them, or give only one": "1つにまとめるか、一方だけを指定してください",
    "its header could be that of {}": "見出しが {} のどれにも当てはまります",
    "name it as one of them": "いずれかの名前を付けてください",
    "cut it down to one railway": "1つの線区だけに絞ってください",
    "train {} is at {} after {}": "列車 {} の時刻 {} が、手前の時刻 {} より前です",
    "correct the time, or put its rows in running order": (
        "時刻を修正するか、行を運転順に並べてください"
    ),
    "train {} has only one station": "列車 {} の駅が1つだけです",
    "give it a row for each": "駅ごとに1行ずつ入力してください",
    "train {} has no time at its end": "列車 {} の始発駅または終着駅に時刻がありません",
    "give it one": "時刻を入力してください",
    "leave it out": "点を除いてください",
    "give a whole number from 0 to {}": "0～{} の整数を入力してください",
    "give a number from {} to {}": "{}～{} の数値を入力してください",
    "{} is not a list": "{} は一覧として読めません",
    "put semicolons between its items": "項目をセミコロンで区切ってください",
    "Train {} leaves before {} arrives": "列車 {} が {} の到着前に発車します",
    "change the times, or remove the connection": "時刻を変更するか、接続を削除してください",
    "{}, so they no longer connect": "{}。このため接続を外しました",
    "train {} is spelt in two ways": "列車 {} の表記が2通りあります",
    "use one": "どちらかにそろえてください",
    "it has over {} calls": "駅時刻が{}件を超えています",
    "give each run its own train": "運転ごとに別の列車にしてください",
    "{} {} could be {}": "{} の {} は {} のどれにも当てはまります",
    "give its id": "ID を指定してください",
    "there is no station {}": "駅 {} はありません",
    "there is no train {}": "列車 {} はありません",
    "there is no formation {}": "編成 {} はありません",
    "train {} has no line {} between {} and {}": "列車 {0} の線路 {1} は{2}～{3}間にありません",
    "no line between {} and {} takes trains from {}": (
        "{}～{}間に、{}からの列車が通れる線路がありません"
    ),
    "add one, or make the section single or double": (
        "線路を追加するか、区間を単線か複線にしてください"
    ),
    "train {} would overtake {} between {} and {} at {}": (
        "列車 {0} が {4} に{2}～{3}間で {1} を追い越してしまいます"
    ),
    "train {} would meet {} between {} and {} at {}": (
        "列車 {0} が {4} に{2}～{3}間で {1} と行き違ってしまいます"
    ),
    "give the section another line, or change their times": (
        "区間に線路を追加するか、時刻を変更してください"
    ),
    "train {} has no track at {} at {}": "列車 {0} は {2} に{1}で使える番線がありません",
    "train {} has no track at {} at {}, while {} is there": (
        "列車 {0} は {2} に{1}で使える番線がありません（{3} が在線中）"
    ),
    "list every track of the station with its approaches, or change the times": (
        "駅の全番線と進入方向を記載するか、時刻を変更してください"
    ),
    "train {} cannot use track {} at {}": "列車 {0} は{2}の{1}番線を使えません",
    "give one of {}, or correct the tracks sheet": (
        "{} のいずれかを指定するか、番線シートを修正してください"
    ),
    "train {} is on track {}, but its formation is on {}": (
        "列車 {} は{}番線ですが、その編成は{}番線にあります"
    ),
    "give both trains the same track": "両方の列車を同じ番線にしてください",
    "At {}, these trains take another track": "{}で番線を変更した列車",
    "{} starts the day at {}, but train {} leaves from {}": (
        "{} の出庫は{}ですが、列車 {} は{}発です"
    ),
    "correct starts_at, or leave it blank": "starts_at を修正するか、空欄にしてください",
    "{} ends train {} at {}, but train {} leaves from {}": (
        "{} は列車 {} で{}に着きますが、列車 {} は{}発です"
    ),
    "add an empty train between them, or write leave under then": (
        "間に回送を追加するか、then に leave と入力してください"
    ),
    "{} is on train {} until {}, but train {} needs it at {}": (
        "{0} は {2} まで列車 {1} に使われますが、列車 {3} が {4} に必要とします"
    ),
    "change the times, or the workings": "時刻か運用を変更してください",
    "train {} has no formation from {}": "列車 {} は{}から先の編成がありません",
    "put it in a working": "運用に組み入れてください",
    "the timetable turns trains back at {}": "時刻表では{}で列車が折り返します",
    "keep the turnback, or change the workings": "折返し可のままにするか、運用を変更してください",
    "the workings stable {} formations at {}, spares included": (
        "この運用は予備を含めて{1}に{0}編成を留置します"
    ),
    "give at least {}, or change the workings": "{} 以上にするか、運用を変更してください",
    "A correction is skipped. {}": "修正を1件適用しませんでした。{}",
    "{} is not a setting": "{} という設定はありません",
    "use name, name_ja or timezone": "name・name_ja・timezone のいずれかにしてください",
    "give a name such as Asia/Tokyo": "Asia/Tokyo などを入力してください",
    "use one of {}": "{} のいずれかにしてください",
    "{} is not a rule": "{} という規則はありません",
    "{} is not a colour": "{} は色ではありません",
    "station {} is also in {}": "駅 {} は {} にもあります",
    "keep one row": "1行だけにしてください",
    "it has half a position": "緯度と経度の一方しかありません",
    "give both latitude and longitude": "緯度と経度の両方を入力してください",
    "track {} of {} is listed twice": "{1}の{0}番線が重複しています",
    "{} has over {} tracks": "{}の番線が{}本を超えています",
    "list fewer": "数を減らしてください",
    "no line joins {} and {}": "{}と{}を結ぶ線路がありません",
    "give two stations that trains run between": "列車が走る2駅を指定してください",
    "{} and {} are not neighbours": "{}と{}は隣り合っていません",
    "give metres for each section on its own": "距離は駅間ごとに入力してください",
    "write single, double, or each line once with its direction, such as": (
        "single か double、または各線路を方向とともに1回ずつ入力してください。例"
    ),
    "{} is not a list of moves": "{} は進路の一覧として読めません",
    "write it as": "入力例",
    "{} has no track {}": "{}に{}番線はありません",
    "add it to the tracks sheet, or take the move out": (
        "番線シートに追加するか、その進路を削除してください"
    ),
    "{} has no track": "{}に番線がありません",
    "add one to tracks": "番線シートに追加してください",
    "no train is on route {}": "路線 {} に列車がありません",
    "check it, or give every call of a new one": (
        "列車番号を確認するか、新しい列車の全駅を入力してください"
    ),
    "train {} cannot go on": "列車 {} はこの先へ進めません",
    "no line leads from {} to {}, so check the stations, or write {} as the line": (
        "{}から{}への線路がありません。駅を確認するか、線路に {} と入力してください"
    ),
    "give its whole working": "その運用全体を入力してください",
    "{} has no train and no station": "{} には列車も駅もありません",
    "fill in starts_at": "starts_at を入力してください",
    "it works none of train {}": "列車 {} の担当区間がありません",
    "give from before to": "from は to より手前の駅にしてください",
    "write stay, stable or leave": "stay・stable・leave のいずれかを入力してください",
    "train {} is removed": "列車 {} は削除されています",
    "delete this row": "この行を削除してください",
}
