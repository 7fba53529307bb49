/** Building and updating elements. A string always becomes text, never markup. */

/** @typedef {Node | string | false | null | undefined} Child */

const HANDLERS = /** @type {const} */ (["onclick", "onchange"]);

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Record<string, unknown>} [attributes] a function is a handler; false leaves one out
 * @param {(Child | Child[])[]} children
 */
export function el(tag, attributes = {}, ...children) {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") Object.assign(element, { [name]: value });
    else if (value !== false && value != null) {
      element.setAttribute(name, value === true ? "" : String(value));
    }
  }
  element.append(...nodes(children));
  return element;
}

/**
 * @param {Child | Child[]} label
 * @param {() => unknown} onclick
 * @param {Record<string, unknown>} [attributes]
 */
export const button = (label, onclick, attributes = {}) =>
  el("button", { type: "button", onclick, ...attributes }, label);

/** @param {string} words */
export const hint = (words) => el("p", { class: "hint" }, words);

/** @param {string} tone good, warn, bad or none @param {string} words */
export const badge = (tone, words) => el("span", { class: `badge ${tone}` }, words);

/** @param {string} tone @param {(Child | Child[])[]} children */
export const banner = (tone, ...children) => el("p", { class: `notice ${tone}` }, ...children);

/** An element of the page's template. @param {string} id */
export const part = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/** A field of the page's template. @param {string} id */
export const control = (id) => /** @type {HTMLInputElement} */ (part(id));

/** @param {HTMLElement} form @param {() => unknown} submit */
export function onSubmit(form, submit) {
  form.onsubmit = (event) => {
    event.preventDefault();
    submit();
  };
}

/**
 * Make an element's children like these, keeping the nodes that are already there. Focus, scroll
 * and a click under way thus survive an update. Children that come and go need a `data-key`.
 * @param {Element} parent
 * @param {(Child | Child[])[]} children
 */
export function show(parent, ...children) {
  const wanted = nodes(children);
  /** @type {Map<string, ChildNode[]>} */
  const present = new Map();
  for (const node of parent.childNodes) {
    present.set(identity(node), [...(present.get(identity(node)) ?? []), node]);
  }
  const kept = wanted.map((node) => present.get(identity(node))?.shift());
  for (const node of [...present.values()].flat()) node.remove();
  const focused = document.activeElement;
  let place = parent.firstChild;
  wanted.forEach((node, index) => {
    const old = kept[index];
    if (old) update(old, node);
    if (old && old === place) place = old.nextSibling;
    else parent.insertBefore(old ?? node, place);
  });
  // A row loses the focus as it is moved.
  if (focused instanceof HTMLElement && focused !== document.activeElement && parent.contains(focused)) {
    focused.focus({ preventScroll: true });
  }
}

/**
 * Let the arrow keys walk a list's buttons, so that it needs only one stop of the Tab key.
 * @param {HTMLElement} list
 * @param {string} selector
 */
export function walkByArrows(list, selector) {
  list.addEventListener("keydown", (event) => {
    const step = { ArrowUp: -1, ArrowLeft: -1, ArrowDown: 1, ArrowRight: 1 }[event.key];
    const items = /** @type {HTMLElement[]} */ ([...list.querySelectorAll(selector)]);
    const index = items.findIndex((item) => item === event.target);
    if (!step || index < 0) return;
    event.preventDefault();
    items[index + step]?.focus();
  });
}

/** A file's notes or problems. @param {string} tone @param {string} title @param {string[]} lines */
export function listing(tone, title, lines) {
  const items = lines.map((line) => el("li", {}, line));
  return el("div", { class: `notice ${tone}` }, el("strong", {}, title), el("ul", {}, items));
}

/** @param {(Child | Child[])[]} children */
function nodes(children) {
  return children
    .flat()
    .flatMap((child) => (child ? [typeof child === "string" ? new Text(child) : child] : []));
}

/** @param {Node} node */
function identity(node) {
  return `${node.nodeName} ${node instanceof HTMLElement ? node.dataset.key : ""}`;
}

/** @param {Node} old @param {Node} fresh */
function update(old, fresh) {
  if (!(old instanceof HTMLElement && fresh instanceof HTMLElement)) {
    if (old.nodeValue !== fresh.nodeValue) old.nodeValue = fresh.nodeValue;
    return;
  }
  for (const name of old.getAttributeNames()) {
    if (!fresh.hasAttribute(name)) old.removeAttribute(name);
  }
  for (const { name, value } of fresh.attributes) {
    if (old.getAttribute(name) !== value) old.setAttribute(name, value);
  }
  for (const handler of HANDLERS) Object.assign(old, { [handler]: fresh[handler] });
  show(old, [...fresh.childNodes]);
}
