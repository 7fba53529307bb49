/** A terminal's side of the protocol, with no screen. `notices/terminal.py` is the reference. */

import { RAILWAY, uniqueId } from "../../controlroom/live/api.js";
import { listen } from "../../controlroom/live/socket.js";
import { instantOf } from "../../controlroom/support/time.js";
import { Memory } from "./memory.js";

/**
 * @import { Answer, Board, Confirmed, Crew, Pulse, Sample, ToTerminal } from "../wire.js"
 * @import { Kept } from "./memory.js"
 * @typedef {{fresh: Kept[], near: Kept[], recalled: Kept[]}} News what a board brought
 */

const SILENCE_MS = 8000;
const STATUS_MS = 30_000;
const MOST_MISSED = 500;
const UNANSWERED = ["stored", "sent", "delivered"];
const MOST_KEPT = 300;
const FASTEST = 1000;

export class Terminal {
  /** @type {"connecting" | "live" | "silent" | "shut"} "shut" once its token is refused */
  link = "connecting";
  #socket;
  #onChange;
  #timer;
  #sampledAt = Date.now();
  #told = "";
  /** What has happened on the present connection. */
  #session = newSession();

  /** @param {string} token @param {(news?: News) => void} onChange */
  constructor(token, onChange) {
    this.memory = new Memory(token);
    this.#onChange = onChange;
    this.#timer = setInterval(() => this.#sampleIfDue(), 1000);
    this.#socket = listen(`/ws/${RAILWAY}/terminal/`, {
      silenceMs: SILENCE_MS,
      // A web server sends boards even when no worker is there to send a lost one again.
      isSignOfLife: ({ type }) => type === "pulse",
      onOpen: () => this.#socket.send({ type: "hello", token }),
      onMessage: (message) => this.#receive(message),
      onLoss: (link) => {
        [this.link, this.#session] = [link, newSession()];
        onChange();
      },
    });
  }

  /** The railway's clock. It runs on without a link, to time what is done meanwhile. */
  get now() {
    const { at, speed, heard } = this.memory.pulse;
    return at + (speed * (Date.now() - heard)) / 1000;
  }

  /** The notices that apply. */
  get applying() {
    return this.memory.kept.filter(({ listed, notice }) => listed && !notice.ended);
  }

  stop() {
    clearInterval(this.#timer);
    this.#socket.close();
  }

  /** Alter the memory, and pass on what follows from that. @param {(memory: Memory) => void} alter */
  change(alter) {
    alter(this.memory);
    this.#settle();
  }

  /**
   * It is kept, and offered again with each pulse, until it is confirmed.
   * @param {Kept} kept @param {Crew} crew @param {boolean} complies @param {string} [reason]
   */
  answer(kept, crew, complies, reason = "") {
    const { id: notice, round } = kept.notice;
    const at = this.#stamp();
    /** @type {Answer} */
    const answer = { type: "answer", id: uniqueId(), notice, round, crew, at, complies, reason };
    kept.answer = answer;
    this.change(({ unconfirmed }) => unconfirmed.push(answer));
    if (this.#session.welcomed) this.#socket.send(answer);
  }

  /** @param {ToTerminal} message */
  #receive(message) {
    if (message.type === "welcome") {
      this.memory.welcome = message;
      this.#onChange();
    } else if (message.type === "pulse") this.#hear(message);
    else if (message.type === "board") this.#show(message);
    else if (message.type === "confirmed") this.#confirm(message);
    else if (message.type === "error") console.error(message.reason);
  }

  /** @param {Pulse} pulse */
  #hear({ at, speed }) {
    const [memory, session] = [this.memory, this.#session];
    memory.pulse = { at: instantOf(at), speed, heard: Date.now() };
    if (session.welcomed) {
      // The first pulse is the web server's. Only a later one shows that notices can come.
      this.link = "live";
      memory.missed = memory.missed.filter((sample) => !session.carried.includes(sample));
      this.#sampleIfDue(); // a hidden tab's timers are slowed
    } else {
      session.welcomed = true;
      this.#report(); // before the answers, or those of a new crew would look like the last one's
    }
    for (const answer of memory.unconfirmed) this.#socket.send(answer);
    this.#onChange();
  }

  /** @param {Board} board */
  #show(board) {
    if (board.serial < this.#session.serial) return;
    const first = !this.#session.board;
    Object.assign(this.#session, { serial: board.serial, board });
    if (this.link === "connecting") this.link = "live"; // after a silence, it takes a pulse
    const { memory } = this;
    memory.board = board;
    // Once the timetable agrees, the number follows it again at the next turnback.
    if (memory.typed === board.sheets[0]?.train) memory.typed = "";
    const news = this.#file(board);
    if (first) this.#offerLostAnswers();
    this.#settle(news);
    const notices = this.applying.map(({ notice }) => [notice.id, notice.round]);
    this.#socket.send({ type: "received", stamp: board.stamp, notices });
  }

  /** @param {Board} board @returns {News} */
  #file({ notices, recalled }) {
    const { memory } = this;
    /** @type {News} */
    const news = { fresh: [], near: [], recalled: [] };
    for (const kept of memory.kept) {
      kept.listed = false;
      if (!recalled.includes(kept.notice.id) || kept.recalled || kept.notice.ended) continue;
      kept.recalled = "new";
      news.recalled.push(kept);
    }
    for (const notice of notices) {
      const known = memory.kept.find((each) => each.notice.id === notice.id);
      const same = known?.notice.round === notice.round;
      /** @type {Kept} */
      const kept = known && same ? known : { notice, at: this.now, listed: true };
      if (!same) memory.kept = [...memory.kept.filter((each) => each !== known), kept];
      if (!same && !notice.ended) news.fresh.push(kept);
      else if (notice.near && !kept.reminded) news.near.push(kept);
      Object.assign(kept, { notice, listed: true, recalled: undefined });
      kept.reminded ||= notice.near;
    }
    const surplus = memory.kept.length - MOST_KEPT;
    memory.kept = memory.kept.filter(({ listed }, index) => listed || index >= surplus);
    return news;
  }

  /** A restored backup may lack answers that were confirmed. One that is sent twice counts once. */
  #offerLostAnswers() {
    const { unconfirmed } = this.memory;
    for (const { answer, notice } of this.applying) {
      if (!answer || !UNANSWERED.includes(notice.step) || notice.read_by.includes(answer.crew.task)) continue;
      if (!unconfirmed.some(({ id }) => id === answer.id)) unconfirmed.push(answer);
    }
  }

  /** @param {Confirmed} confirmed */
  #confirm({ id, refused }) {
    if (!this.memory.unconfirmed.some((answer) => answer.id === id)) return;
    this.change((memory) => {
      memory.unconfirmed = memory.unconfirmed.filter((answer) => answer.id !== id);
      if (!refused) return;
      memory.refusals.push(refused);
      delete memory.kept.find(({ answer }) => answer?.id === id)?.answer;
    });
  }

  /** @param {News} [news] */
  #settle(news) {
    this.memory.save();
    if (JSON.stringify(this.#claim()) !== this.#told) this.#report();
    this.#onChange(news);
  }

  /** A board from before the link was lost may name a train that has long since ended. */
  #claim() {
    const { typed, crew } = this.memory;
    return { train: typed || (this.#session.board?.sheets[0]?.train ?? ""), crew };
  }

  #sampleIfDue() {
    if (Date.now() - this.#sampledAt < STATUS_MS) return;
    this.#sampledAt = Date.now();
    const { memory } = this;
    const sample = this.#report() ?? this.#sample(memory.board);
    memory.missed = [...memory.missed, sample].slice(-MOST_MISSED);
    if (this.#session.welcomed) this.#session.carried.push(sample);
    memory.save();
  }

  /** Send a status, if there is a connection. @returns {Sample | null} where it said it was */
  #report() {
    if (!this.#session.welcomed) return null;
    const { welcome, board, missed } = this.memory;
    const [claim, here] = [this.#claim(), this.#sample(this.#session.board)];
    const about = { formation: welcome?.formation, stamp: board?.stamp };
    this.#socket.send({ type: "status", here, missed, ...about, ...claim });
    this.#told = JSON.stringify(claim);
    this.#session.carried = [...missed];
    return here;
  }

  /** A browser has no odometer, so it repeats the control room's position. @param {Board | null} board */
  #sample(board) {
    const position = board?.position;
    const speed = position ? Math.min(position.speed, FASTEST) : null;
    return { at: this.#stamp(), station: position?.station ?? "", speed };
  }

  #stamp() {
    return new Date(this.now * 1000).toISOString();
  }
}

/** @returns {{welcomed: boolean, serial: number, board: Board | null, carried: Sample[]}} */
function newSession() {
  return { welcomed: false, serial: 0, board: null, carried: [] };
}
