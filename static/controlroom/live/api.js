/** Requests to this railway's REST API. */

import { local, say } from "../support/words.js";

export const RAILWAY = String(document.body.dataset.railway);
export const API = `/api/v1/railways/${RAILWAY}/`;

const CSRF_TOKEN = document.querySelector("meta[name=csrf-token]")?.getAttribute("content") ?? "";
const PATIENCE_MS = 60_000;
const NO_CONTENT = 204;

/** A request that did not succeed. Its message is for the dispatcher. */
export class Failure extends Error {
  /** @param {string} message @param {number} status 0 if no answer came */
  constructor(message, status) {
    super(message);
    this.status = status;
  }
}

/** For `catch`: a Failure is the caller's to show, and anything else is a bug. @param {unknown} error */
export function failure(error) {
  if (error instanceof Failure) return error;
  throw error;
}

/** @param {string} path */
export const get = (path) => request(path, {});

/** @param {string} path @param {object} body @param {Record<string, string>} [headers] */
export const post = (path, body, headers = {}) => request(path, posting(body, headers));

/** Save the file that a POST answers with. @param {string} path @param {object} body @param {string} name */
export async function download(path, body, name) {
  const file = await request(path, posting(body), (response) => response.blob());
  const href = URL.createObjectURL(file);
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), PATIENCE_MS);
}

/** @param {string} path @param {File} file */
export function upload(path, file) {
  const body = new FormData();
  body.append("file", file);
  return request(path, { method: "POST", headers: { "X-CSRFToken": CSRF_TOKEN }, body });
}

/** @param {string} path */
export const remove = (path) =>
  request(path, { method: "DELETE", headers: { "X-CSRFToken": CSRF_TOKEN } });

/** Not `randomUUID`, which a page served over plain HTTP lacks. */
export const uniqueId = () => crypto.getRandomValues(new Uint32Array(4)).join("-");

/**
 * Returns a function that stores these decisions. However often it is called, they are stored once.
 * @param {{path: string, revision: number}} day as the dispatcher saw it
 * @param {import("../../traffic/live/wire.js").Decision[]} decisions
 * @returns {() => Promise<import("../../traffic/live/wire.js").Stored>}
 */
export function submission(day, decisions) {
  const headers = { "Idempotency-Key": uniqueId() };
  return () => post(`${day.path}decisions/`, { revision: day.revision, decisions }, headers);
}

/** @param {object} body @param {Record<string, string>} [headers] */
const posting = (body, headers = {}) => ({
  method: "POST",
  headers: { "Content-Type": "application/json", "X-CSRFToken": CSRF_TOKEN, ...headers },
  body: JSON.stringify(body),
});

/**
 * @param {string} path @param {RequestInit} options
 * @param {(response: Response) => Promise<unknown>} [read] a good answer
 * @returns {Promise<any>}
 */
async function request(path, options, read = (response) => response.json()) {
  const signal = AbortSignal.timeout(PATIENCE_MS);
  const response = await fetch(API + path, { ...options, signal }).catch(() => null);
  if (response?.status === NO_CONTENT) return null;
  const body = await (response?.ok ? read(response) : response?.json())?.catch(() => null);
  if (response?.ok && body) return body;
  if (!response || response.ok) {
    throw new Failure(say("The server did not answer.", "サーバーから応答がありません。"), 0);
  }
  const { status } = response;
  const unexplained = say(`The server failed (${status}).`, `サーバーエラー（${status}）です。`);
  throw new Failure(body?.reason ? local(body.reason) : (body?.detail ?? unexplained), status);
}
