/** What is written on a bar. A number is whole or absent, since a part would be another train's. */

/** @import { TimeBar } from "./time-bars.js" */

const MARGIN_PX = 4;
const ruler = /** @type {CanvasRenderingContext2D} */ (new OffscreenCanvas(1, 1).getContext("2d"));
ruler.font = `11px ${getComputedStyle(document.body).fontFamily}`;

const widthOf = (/** @type {string} */ text) => ruler.measureText(text).width + MARGIN_PX;

/**
 * The fullest label that ends before the next bar begins, and whether it runs over its own.
 * @param {TimeBar[]} bars of one row
 * @param {(instant: number) => number} pixel its place in the lane, or the edge that it lies beyond
 */
export function labelsFor(bars, pixel) {
  const starts = bars.filter(({ mark }) => !mark).map(({ since }) => since);
  return bars.map(({ label, since, until, warned, changed, mark }) => {
    const next = Math.min(...starts.filter((start) => start > since));
    const room = mark ? Infinity : pixel(next) - pixel(since);
    const [signs, brief] = [`${warned ? "▲" : ""}${changed ? "⇄" : ""}`, label.split(/[ →]/)[0]];
    const text = [signs + label, signs + brief, brief, signs].find((each) => widthOf(each) <= room) ?? "";
    return { text, spills: text !== "" && widthOf(text) > pixel(until) - pixel(since) };
  });
}
