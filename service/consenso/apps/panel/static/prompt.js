// The line under the diagram. A late answer to one command must not hide the question of the next.

import { byId, fill, make } from "./dom.js";

/** @type {(tone: string, ...children: Page.Child[]) => void} */
export function say(tone, ...children) {
  byId("outcome").replaceChildren(make("div", { class: tone }, ...children));
}

// With no words, nothing is being asked.
/** @param {Page.Child[]} children */
export function question(...children) {
  fill(byId("question"), children.length > 0 && make("div", { class: "asking" }, children));
}
