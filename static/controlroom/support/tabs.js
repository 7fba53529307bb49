/** Tabs. Each names its panel in `aria-controls`. */

import { part, walkByArrows } from "./dom.js";

/**
 * @param {HTMLElement} list
 * @param {() => void} [onChoice]
 * @returns {(panel: string) => void} brings a panel to the front
 */
export function mountTabs(list, onChoice) {
  const tabs = [...list.querySelectorAll("button")];
  const panelOf = (/** @type {Element} */ tab) => String(tab.getAttribute("aria-controls"));

  /** @param {string} panel */
  function choose(panel) {
    for (const tab of tabs) {
      const chosen = panelOf(tab) === panel;
      tab.ariaSelected = String(chosen);
      tab.tabIndex = chosen ? 0 : -1;
      part(panelOf(tab)).hidden = !chosen;
    }
    onChoice?.();
  }

  for (const tab of tabs) tab.onclick = tab.onfocus = () => choose(panelOf(tab));
  walkByArrows(list, "button");
  return choose;
}
