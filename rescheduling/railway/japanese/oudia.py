"""Of OuDia files."""

PHRASES = {
    "the passing time of train {} at {} is moved by up to a minute, to clear the single line "
    "for another": ("単線での行き違いのため、列車 {} の{}の通過時刻を最大1分ずらしました"),
    "correct the times of the meet": "行き違いの時刻を修正してください",
    "trains that cannot have the track that the file gives them have another, marked + if it "
    "was added, at {}": (
        "{} では、指定の番線を使えない列車を別の番線（追加した番線は + 付き）に入れました"
    ),
    "correct the tracks of those stations": "これらの駅の番線を修正してください",
    "train {} leaps from {} to {}, which are on different legs, and is taken to run over "
    "another railway": ("列車 {} は別の線にある{}から{}へ飛ぶため、他線区経由とみなしました"),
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
    "its time at {}, {}, cannot follow {}": "{}の時刻 {} が、手前の時刻（{}）と矛盾します",
    "correct one of the two": "どちらかを修正してください",
    "write 8:05 as 805, or 8:05:30 as 80530": "8:05 は 805、8:05:30 は 80530 と入力してください",
    "an operation is ignored": "作業を1件無視しました",
    "{} is of no known kind": "{} の種類が不明です",
    "enter it again in OuDiaSecond": "OuDiaSecond で入力し直してください",
    "some characters cannot be read": "読み取れない文字があります",
    "save the file as UTF-8 or Shift JIS": "UTF-8 か Shift JIS で保存してください",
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
    "over {} trains are at {} at once": "{1}に同時に在線する列車が{0}本を超えています",
    "remove those that are copies": "複製された列車を削除してください",
    "{} is not a call": "{} は駅時刻ではありません",
    "it has over {} trains": "列車が{}本を超えています",
    "split the diagram": "ダイヤを分割してください",
    "its type is unknown": "列車種別が不明です",
    "give Syubetsu from 0 to {}": "Syubetsu は 0～{} にしてください",
    "an OuDia file may have {} MB and {} lines at most": "OuDia ファイルは {} MB・{}行までです",
    "save a copy with only the diagram that you need": "必要なダイヤだけを別名で保存してください",
    "this is a second Rosen block": "Rosen ブロックが2つあります",
    "keep one line in each file": "1ファイルにつき1路線にしてください",
    "there are over {} {}": "{1} の数が {0} を超えています",
    "there are over {} tracks here": "この駅の番線が{}本を超えています",
    "there are over {} train types": "列車種別が{}種を超えています",
    "remove some": "一部を削除してください",
    "this '.' closes no block": "この「.」に対応するブロックがありません",
    "remove it, or one before it": "この行か、手前の「.」を削除してください",
    "blocks are nested too deeply": "ブロックの入れ子が深すぎます",
    "close each with a '.' line": "各ブロックを「.」の行で閉じてください",
    "{} is ignored": "{} は無視しました",
    "write it as Key=Value or remove it": "Key=Value の形にするか、削除してください",
    "portions are nested too deeply": "分割・併合の入れ子が深すぎます",
    "keep to {} levels": "{}段までにしてください",
    "{} of {} names no station": "{1}の {0} に対応する駅がありません",
    "give the junction's row, from 0 to {}": "分岐駅の行を 0～{} で指定してください",
    "the diagram {} has no usable train": "ダイヤ {} に使える列車がありません",
    "add or mend one, or choose another": "列車を追加・修正するか、別のダイヤを選んでください",
    "there is no diagram {} with trains to run": "列車のあるダイヤ {} はありません",
    "no train of this diagram has the type {}": "このダイヤに種別 {} の列車はありません",
}
