"""Of a railway's own duties and formations."""

PHRASES = {
    "This is passed over. {}": "次の行は読み飛ばしました。{}",
    "{} more rows are passed over": "ほかに読み飛ばした行 {}件",
    "The open day keeps its timetable, formations and duties until the next opens": (
        "運転中の日の時刻表・編成・行路は、次の運転日が始まるまで変わりません"
    ),
    "give each of {} once at most": "{} をそれぞれ1回まで指定してください",
    "{} is unknown or repeated": "{} は不明か、重複しています",
    "the value cannot be used ({})": "この値は使えません（{}）",
    "give one that can": "使える値を入力してください",
    "{} is not a name": "{} は名前に使えません",
    "give one line of {} letters": "{}文字以内の1行にしてください",
    "{} is too far from the service day": "{} は運転日から離れすぎています",
    "{} is listed twice": "{} が重複しています",
    "{} is not a length of time": "{} は時間の長さではありません",
    "give minutes, or 5:30": "分数か、5:30 の形で入力してください",
    "{} has no sidings": "{}に留置線はありません",
    "remove its rows": "この駅の行を削除してください",
    "no row is a journey between two of this railway's stations": (
        "この線区の2駅間の乗車を表す行がありません"
    ),
    "correct the rows, or leave only the header": "行を修正するか、見出しだけを残してください",
    "duty {} has another {} on an earlier row": "行路 {} の {} が前の行と異なります",
    "give it once, or give each duty its own name": (
        "1回だけ入力するか、行路ごとに別の名前を付けてください"
    ),
    "the taxi goes nowhere": "タクシーの行先がありません",
    "give a station under to": "to に駅を入力してください",
    "it has no train": "列車がありません",
    "give one, or the activity taxi": "列車を入力するか、activity を taxi にしてください",
    "duty {} signs off before it signs on": "行路 {} の退勤が出勤より前です",
    "duty {} cannot resume as {}": "行路 {} の翌朝の行路を {} にはできません",
    "name the duty that its crew works next morning": (
        "同じ乗務員が翌朝担当する行路を指定してください"
    ),
    "duty {} has more than {} rows": "行路 {} が{}行を超えています",
    "give each duty its own name": "行路ごとに別の名前を付けてください",
    "The railway's own duties could not be used, so these are derived": (
        "取り込んだ行路を使えないため、行路を推定しました"
    ),
    "see the log": "ログを確認してください",
    "A duty has one person, a person one duty, and nobody who has left has any. Not placed": (
        "1行路に1人、1人に1行路とし、退職者は充てません。割り当てなかった人"
    ),
    "{} more rows of duties do not fit": "ほかに合わない行路の行 {}件",
    "No given duty fits this day, so all duties are derived": (
        "この日に合う行路がないため、すべての行路を推定しました"
    ),
    "As planned, {}": "所定のままでは次の警報が出ます：{}",
    "{} more crew warnings stand as planned": "ほかに所定のままで出る乗務員の警報 {}件",
    "The given duties leave work uncovered on {}. These duties were derived for it": (
        "取り込んだ行路では {} の乗務員が足りません。このために推定した行路"
    ),
    "The default labour rules were eased to fit the given duties": (
        "取り込んだ行路に合わせて緩めた既定の勤務規則"
    ),
    "duty {} is left out": "行路 {} を除外しました",
    "give a reserve its base, and times to sign on and off": (
        "予備には所属と出退勤の時刻を入力してください"
    ),
    "duty {} works {} too, so {} rides it": "行路 {} も {} に乗務するため、{} は便乗としました",
    "give each stretch one driver and one conductor at most": (
        "1区間の運転士と車掌は1人ずつまでにしてください"
    ),
    "several trains are called {}": "{} という列車が複数あります",
    "give its time": "時刻を入力してください",
    "train {} does not run on {}": "列車 {} は {} には運転しません",
    "train {} does not run from {} to {}": "列車 {} は{}から{}へは運転しません",
    "train {} does not run from {} to {} at about {}": (
        "列車 {0} は {3} 頃に{1}から{2}へは運転しません"
    ),
    "its start": "始発駅",
    "its end": "終着駅",
    "{}, so it is left out of duty {}": "{}。このため行路 {} から除外しました",
    "correct the row or remove it": "行を修正するか削除してください",
    "formation {} is listed twice": "編成 {} が重複しています",
    "{} cannot be 0": "{} は 0 にできません",
    "give the most from one inspection to the next": "検査から次の検査までの上限を入力してください",
    "The railway's own formations could not be used, so these are derived": (
        "取り込んだ編成を使えないため、編成を推定しました"
    ),
    "formation {} is not in the timetable of {}, so it is left out": (
        "編成 {} は {} の時刻表にないため、除外しました"
    ),
    "correct its name, or add it to the workings": "名前を修正するか、運用に追加してください",
    "The given roster does not fit this day, so a derived one is used": (
        "取り込んだ交番がこの日に合わないため、推定した交番を使います"
    ),
    "{} more rows do not fit": "ほかに合わない行 {}件",
    "correct or remove the row": "行を修正するか削除してください",
    "{} now starts at {}": "{} の出庫は現在{}です",
    "no station": "区間外",
    "correct the row": "行を修正してください",
    "there is no working {}": "運用 {} はありません",
    "name the next day's": "翌日の運用を指定してください",
    "{} has no midday break at a depot": "{} には日中の入庫がありません",
    "inspect it at night": "検査を夜間にしてください",
    "two workings are called {}": "{} という運用が2つあります",
    "rename one": "一方の名前を変えてください",
    "{} is the next of {} workings": "{} を翌日の運用とする運用が{}本あります",
    "make it the next of exactly one": "ちょうど1本にしてください",
    "the round of {} has no short inspection": "{} の交番に仕業検査がありません",
    "the round of {} has no periodic inspection": "{} の交番に交番検査がありません",
    "add one to a working": "いずれかの運用に追加してください",
}
