/** Giving a leg, or a train with no crew, to a duty by hand. Each choice is checked at once. */

import { control, el, part, show } from "../../controlroom/support/dom.js";
import { say } from "../../controlroom/support/words.js";
import { dotted } from "../../notices/words.js";
import { legOf } from "../wire.js";
import { RESERVE } from "../words.js";
import { option } from "./words.js";

/** @import { DutyRow, NewLegs } from "../wire.js" */

/** @param {import("./state.js").Office} office @param {import("./repairs.js").Repairs} repairs */
export function mountMove(office, repairs) {
  /** @type {NewLegs[]} the draft as it was before this move, so that another choice replaces it */
  let before = [];

  office.watch(["moving"], () => {
    const { moving } = office;
    part("move").hidden = !moving;
    if (!moving) return;
    before = office.draft?.duties ?? [];
    const { task, from, departs, arrives, words } = moving;
    const able = office.duties.filter(
      (duty) => duty.task === task && duty.id !== from && !["absent", "signed_off"].includes(duty.where?.status ?? ""),
    );
    const isFree = (/** @type {DutyRow} */ duty) =>
      duty.sign_on <= departs &&
      departs <= duty.sign_off &&
      !duty.bars.map(legOf).some((leg) => leg.kind === "work" && leg.departs <= arrives && departs < leg.arrives);
    /** With where it will be then. @param {DutyRow} duty */
    const choice = (duty) => {
      const last = duty.bars.map(legOf).findLast((leg) => leg.kind !== "cancelled" && leg.departs < departs);
      const place = office.station(last?.destination ?? duty.start);
      return option(duty.id, dotted(duty.id, office.personOn(duty)?.name, duty.reserve && RESERVE, place));
    };
    const free = able.filter(isFree).sort((a, b) => Number(b.reserve) - Number(a.reserve));
    show(part("moving"), words);
    show(
      part("move-to"),
      option("", say("Choose a duty", "行路を選択")),
      el("optgroup", { label: say("Free at that time", "その時刻に空きあり") }, free.map(choice)),
      el("optgroup", { label: say("Busy or off duty", "乗務中・勤務時間外") }, able.filter((duty) => !isFree(duty)).map(choice)),
    );
    control("move-to").value = "";
    setTimeout(() => part("move-to").focus()); // once its panel is in front
  });
  part("move-to").onchange = () => {
    const [{ moving }, to] = [office, control("move-to").value];
    if (moving) repairs.move(before, to ? { first: moving.first, last: moving.last, to } : undefined);
  };
}
