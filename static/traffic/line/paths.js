/** Ways through the railway: those that its trains take, and the shortest between two stations. */

/** @import { Timetable, Train } from "../live/wire.js" */

/**
 * Paths that between them take in, once, every section that these trains use. The longest train
 * gives the trunk, and what others add to it comes after as branches.
 * @param {Timetable} timetable
 * @param {Train[]} trains
 * @returns {string[][]} station ids
 */
export function coveringPaths({ stations, planned }, trains) {
  /** @type {Set<number>} */
  const covered = new Set();
  /** @type {number[][]} */
  const paths = [];
  /** @param {Train} train */
  const reach = (train) =>
    new Set(planned.station.slice(train.first_call, train.last_call + 1)).size;
  const byReach = trains.map((train) => ({ train, size: reach(train) }));
  for (const { train } of byReach.sort((one, other) => other.size - one.size)) {
    /** @type {number[]} */
    let fresh = [];
    for (let call = train.first_call; call <= train.last_call; call++) {
      const [here, next] = [planned.station[call], planned.station[call + 1]];
      const section = Math.min(here, next) * stations.length + Math.max(here, next);
      fresh.push(here);
      const onward = call < train.last_call && !planned.outside[call] && here !== next;
      if (onward && !covered.has(section)) covered.add(section);
      else {
        if (fresh.length > 1) attach(paths, fresh);
        fresh = [];
      }
    }
  }
  return paths.map((path) => path.map((index) => stations[index].id));
}

/** Lengthen a path that ends where this one does, or else add it. @param {number[][]} paths @param {number[]} path */
function attach(paths, path) {
  for (const known of paths) {
    if (known[0] === known.at(-1)) continue;
    for (const way of [path, path.toReversed()]) {
      if (way[0] === known.at(-1)) return void known.push(...way.slice(1));
      if (way.at(-1) === known[0]) return void known.unshift(...way.slice(0, -1));
    }
  }
  // A branch hangs from its junction. Otherwise the timetable's order of stations says which way is down.
  const [first, last] = [path[0], path[path.length - 1]];
  const [fromKnown, toKnown] = [first, last].map((end) => paths.some((p) => p.includes(end)));
  const upsideDown = fromKnown === toKnown ? first > last : toKnown;
  paths.push(upsideDown ? path.toReversed() : path);
}

/**
 * @param {Timetable} timetable
 * @param {string} from
 * @param {string} to
 * @returns {string[] | null} station ids, or null if no rails join the two
 */
export function shortestPath({ sections }, from, to) {
  const settled = new Set();
  const frontier = [{ path: [from], metres: 0 }];
  for (let best; (best = frontier.sort((one, other) => other.metres - one.metres).pop());) {
    const here = best.path.at(-1);
    if (here === to) return best.path;
    if (settled.has(here)) continue;
    settled.add(here);
    for (const { a, b, metres } of sections) {
      const next = a === here ? b : b === here ? a : null;
      if (next !== null)
        frontier.push({ path: [...best.path, next], metres: best.metres + metres });
    }
  }
  return null;
}
