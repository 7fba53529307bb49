/** A WebSocket that reconnects by itself, and owns up to silence. */

const NOT_ALLOWED = 4403;
const RETRY_MS = 1500;

/**
 * The server must say something every few seconds.
 * @param {string} path
 * @param {object} listener
 * @param {number} listener.silenceMs after this, the link counts as lost
 * @param {(message: any) => void} listener.onMessage
 * @param {(link: "silent" | "shut") => void} listener.onLoss after "shut" it stops trying
 * @param {() => void} [listener.onOpen]
 * @param {(message: any) => boolean} [listener.isSignOfLife] which messages end a silence
 * @param {() => Promise<boolean>} [listener.shutOut] whether a failure to connect is final
 */
export function listen(path, { silenceMs, onMessage, onLoss, onOpen, shutOut, isSignOfLife = () => true }) {
  const scheme = location.protocol === "https:" ? "wss" : "ws";
  /** @type {WebSocket} */
  let socket;
  let timer = 0;

  function open() {
    socket = new WebSocket(`${scheme}://${location.host}${path}`);
    socket.onopen = () => onOpen?.();
    socket.onmessage = ({ data }) => {
      const message = JSON.parse(data);
      if (isSignOfLife(message)) expectNews();
      onMessage(message);
    };
    socket.onclose = async ({ code }) => {
      drop();
      if (code === NOT_ALLOWED || (await shutOut?.())) onLoss("shut");
      else timer = setTimeout(open, RETRY_MS * (0.5 + Math.random()));
    };
    expectNews();
  }

  function close() {
    clearTimeout(timer);
    socket.onopen = socket.onmessage = socket.onclose = null;
    socket.close();
  }

  function drop() {
    close();
    onLoss("silent");
  }

  function expectNews() {
    clearTimeout(timer);
    timer = setTimeout(() => {
      drop(); // a dead socket may never say so
      open();
    }, silenceMs);
  }

  /** While there is no connection, the message is lost. @param {object} message */
  function send(message) {
    if (socket.readyState === WebSocket.OPEN) socket.send(JSON.stringify(message));
  }

  open();
  return { send, close };
}
