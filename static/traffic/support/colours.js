/** The theme's colours, for what is drawn by script, and route colours that can be seen on it. */

const style = getComputedStyle(document.documentElement);

/** @param {string} name */
const themed = (name) => style.getPropertyValue(`--${name}`).trim();

export const FONT = themed("font");
export const COLOURS = {
  paper: themed("paper"),
  grid: themed("line"),
  strongGrid: themed("line-strong"),
  text: themed("text"),
  muted: themed("muted"),
  accent: themed("accent"),
  good: themed("good"),
  complaint: themed("complaint"),
  warn: themed("warn"),
  bad: themed("bad"),
};

const DARK = document.documentElement.dataset.theme !== "light";
const SPARE = ["#4fb3bf", "#b58cf0", "#7fbf5f", "#e58fb5", "#6f9ff0", "#d9a066"];

/**
 * A route's own colour, made lighter or darker where it would be lost on the paper.
 * @param {import("../live/wire.js").Route[]} routes
 * @param {number} index
 */
export function routeColour(routes, index) {
  const own = routes[index]?.colour ?? SPARE[Math.abs(index) % SPARE.length];
  let channels = [1, 3, 5].map((at) => parseInt(own.slice(at, at + 2), 16));
  while (DARK ? luminance(channels) < 0.2 : luminance(channels) > 0.26) {
    channels = channels.map((value) => value * 0.93 + (DARK ? 255 * 0.07 : 0));
  }
  // A whole diagram in pure yellow glares, and drowns the selected train.
  while (luminance(channels) > 0.45) channels = channels.map((value) => value * 0.96);
  return `rgb(${channels.map(Math.round).join(",")})`;
}

/** A line's colour, brought near enough to the text's for small words. @param {string} colour */
export const lettering = (colour) => `color-mix(in srgb, ${colour} 45%, ${COLOURS.text})`;

/** @param {number[]} channels */
function luminance(channels) {
  const [red, green, blue] = channels.map((value) => (value / 255) ** 2.2);
  return 0.2126 * red + 0.7152 * green + 0.0722 * blue;
}
