// Builds the page. Text only ever goes in as text nodes, so no name or comment becomes markup.

export const byId = (id) => document.getElementById(id);

export function make(tag, attributes = {}, ...children) {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) element.addEventListener(name.slice(2), value);
    else if (value !== false && value != null) element.setAttribute(name, value === true ? "" : value);
  }
  element.append(...present(children));
  return element;
}

export const button = (text, onclick, attributes = {}) =>
  make("button", { type: "button", onclick, ...attributes }, text);

export const ruleTag = (rule) => rule && [" ", make("small", { class: "rule" }, rule)];

const present = (children) => children.flat(Infinity).filter((child) => child || child === 0);

// Leaves an unchanged part alone, so that a click or the focus in it is not lost.
export function fill(parent, ...children) {
  const fresh = make("div", {}, children);
  if (fresh.innerHTML === parent.innerHTML) return;
  const focused = parent.contains(document.activeElement) && document.activeElement.dataset.key;
  parent.replaceChildren(...fresh.childNodes);
  if (focused) parent.querySelector(`[data-key="${CSS.escape(focused)}"]`)?.focus();
}

export const options = (values, name = (value) => value) =>
  values.map((value) => make("option", { value }, name(value)));

export const parseSvg = (text) =>
  document.importNode(new DOMParser().parseFromString(text, "image/svg+xml").documentElement, true);
