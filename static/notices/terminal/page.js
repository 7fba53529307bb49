/** What the cab and the display share: finding the token, the clock, and the state of the link. */

import { RAILWAY } from "../../controlroom/live/api.js";
import { LINKS } from "../../controlroom/live/status.js";
import { badge, control, onSubmit, part, show } from "../../controlroom/support/dom.js";
import { read, write } from "../../controlroom/support/storage.js";
import { exactClock, setTimeZone } from "../../controlroom/support/time.js";
import { local } from "../../controlroom/support/words.js";
import { forgetUnused } from "./memory.js";
import { Terminal } from "./terminal.js";

/** @import { News } from "./terminal.js" */

const CLOCK_MS = 250;
const ANSWER_MS = 300;
const LONGEST_TOKEN = 100;
const VIEWS = ["screen", "no-token", "revoked", "elsewhere"];

/** The tabs of one browser agree here on which of them is which terminal. */
const tabs = new BroadcastChannel(`terminals ${RAILWAY}`);

/**
 * @param {"cab" | "display"} kind
 * @param {(terminal: Terminal) => (news?: News) => void} mount returns what draws the screen
 */
export async function openTerminal(kind, mount) {
  const key = `token ${RAILWAY} ${kind}`;
  addEventListener("hashchange", () => location.reload());
  onSubmit(part("enrol"), () => {
    location.hash = control("token").value.trim().replace(/^.*#/, "");
  });
  part("take-back").onclick = () => location.reload();
  const token = await findToken(key);
  if (!token) return reveal("no-token");
  write("sessionStorage", key, token);
  forgetUnused();

  let running = true;
  const terminal = new Terminal(token, update);
  const draw = mount(terminal);
  /** @type {unknown} */
  let greeted = null;

  /** @param {string} view */
  function stop(view) {
    running = false;
    terminal.stop();
    reveal(view);
  }

  function forgetToken() {
    write("sessionStorage", key, null);
    if (read("localStorage", key) === token) write("localStorage", key, null);
  }

  /** @param {News} [news] */
  function update(news) {
    const { welcome } = terminal.memory;
    if (terminal.link === "shut") {
      terminal.memory.erase();
      forgetToken();
      return stop("revoked");
    }
    if (welcome && welcome.kind !== kind) {
      forgetToken();
      terminal.stop();
      return location.replace(`../${welcome.kind}/#${token}`);
    }
    if (welcome && welcome !== greeted) {
      greeted = welcome;
      write("localStorage", key, token);
      setTimeZone(welcome.timezone);
      show(part("terminal-name"), welcome.name);
      document.title = `${welcome.name} · ${local(welcome.railway)}`;
    }
    show(part("link"), badge(...LINKS[terminal.link]));
    draw(news);
  }

  // Two tabs with one token would keep signing each other's crew off.
  tabs.onmessage = ({ data }) => {
    if (!running) return;
    if (data.taken === token) stop("elsewhere");
    if (data.wanted === token) tabs.postMessage({ held: token });
  };
  tabs.postMessage({ taken: token });
  setInterval(() => greeted && show(part("clock"), exactClock(terminal.now)), CLOCK_MS);
  reveal("screen");
  stayAwake();
  update();
}

/**
 * The address's, or this tab's, or else the device's last one unless another tab is using it.
 * @param {string} key @returns {Promise<string | null>}
 */
async function findToken(key) {
  const given = location.hash.slice(1, 1 + LONGEST_TOKEN);
  history.replaceState(null, "", location.pathname);
  const [own, last] = [given || read("sessionStorage", key), read("localStorage", key)];
  if (own || !last) return own;
  return new Promise((found) => {
    tabs.onmessage = ({ data }) => data.held === last && found(null);
    tabs.postMessage({ wanted: last });
    setTimeout(() => found(last), ANSWER_MS);
  });
}

/** @param {string} view */
function reveal(view) {
  for (const id of VIEWS) part(id).hidden = id !== view;
  part("enrol").hidden = view !== "no-token" && view !== "revoked";
  document.body.dataset.view = view;
  for (const dialog of document.querySelectorAll("dialog")) dialog.close();
}

/** Browsers allow this only over HTTPS, and drop it whenever the page is hidden. */
function stayAwake() {
  const ask = () => navigator.wakeLock?.request().catch(() => {});
  document.addEventListener("visibilitychange", ask);
  ask();
}
