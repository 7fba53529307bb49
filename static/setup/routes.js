/** Finding and ticking routes in a long list. */

import { control, part } from "../controlroom/support/dom.js";
import { folded, say } from "../controlroom/support/words.js";

const routes = [...document.querySelectorAll("label")].flatMap((label) => {
  const [box, names] = [label.querySelector("input"), label.dataset.names];
  return box && names ? [{ label, box, names: folded(names) }] : [];
});

function draw() {
  const wanted = folded(control("find").value);
  for (const { label, names } of routes) label.hidden = !names.includes(wanted);
  const [ticked, all] = [routes.filter(({ box }) => box.checked).length, routes.length];
  part("count").textContent = say(`${ticked} of ${all} ticked`, `${all}件中 ${ticked}件を選択`);
}

/** @param {boolean} on ticks those that the search shows; off clears all */
function tick(on) {
  for (const { label, box } of routes) box.checked = on && (box.checked || !label.hidden);
  draw();
}

if (routes.length) {
  part("routes").oninput = draw;
  part("all").onclick = () => tick(true);
  part("none").onclick = () => tick(false);
  part("find").onkeydown = ({ key }) => key !== "Enter"; // which would send the form
  draw();
}
