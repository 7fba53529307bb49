/** A WebSocket that reconnects by itself, and owns up to silence. */

import { failure, get } from "./api.js";

const NOT_ALLOWED = 4403;
const SILENCE_MS = 7000;
const RETRY_MS = 1500;

/**
 * The server must say something every few seconds.
 * @param {string} path
 * @param {(message: any) => void} onMessage
 * @param {(link: "silent" | "shut") => void} onLoss after "shut" it stops trying
 */
export function listen(path, onMessage, onLoss) {
  const scheme = location.protocol === "https:" ? "wss" : "ws";
  /** @type {WebSocket} */
  let socket;
  let silence = 0;

  function open() {
    socket = new WebSocket(`${scheme}://${location.host}${path}`);
    socket.onmessage = ({ data }) => {
      expectNews();
      onMessage(JSON.parse(data));
    };
    socket.onclose = async ({ code }) => {
      drop();
      if (code === NOT_ALLOWED || (await shutOut())) onLoss("shut");
      else setTimeout(open, RETRY_MS * (0.5 + Math.random()));
    };
    expectNews();
  }

  function drop() {
    clearTimeout(silence);
    socket.onmessage = socket.onclose = null;
    socket.close();
    onLoss("silent");
  }

  function expectNews() {
    clearTimeout(silence);
    silence = setTimeout(() => {
      drop(); // a dead socket may never say so
      open();
    }, SILENCE_MS);
  }

  open();
}

/** A browser does not say why a handshake was refused, but the API does. */
async function shutOut() {
  const refusal = await get("days/").then(() => null, failure);
  return [401, 403, 404].includes(refusal?.status ?? 0);
}
