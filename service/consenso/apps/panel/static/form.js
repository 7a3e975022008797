// The dialog that asks for declarations, a comment or a login.

import { button, byId, make } from "./dom.js";

const dialog = byId("form");

function field({ name, label, type, ...attributes }) {
  const input = make("input", { name, type, maxlength: 500, autocomplete: "off", ...attributes });
  const words = make("span", {}, label);
  return type === "checkbox" ? make("label", { class: "declaration" }, input, words) : make("label", {}, words, input);
}

// It stays open until closeForm, so a refusal loses nothing that was typed.
export function openForm({ title, subject, lead, warning, fields, confirm, submit, closed }) {
  const onsubmit = async (event) => {
    event.preventDefault();
    showRefusal("");
    const inputs = [...form.querySelectorAll("input")];
    send.disabled = true;
    await submit(Object.fromEntries(inputs.map((one) => [one.name, one.type === "checkbox" ? one.checked : one.value])));
    send.disabled = false;
  };
  const send = make("button", { class: "primary" }, confirm);
  const form = make(
    "form",
    { onsubmit },
    make("h2", { id: "form-title" }, title, subject && make("small", {}, subject)),
    lead && make("p", {}, lead),
    warning && make("p", { class: "warning" }, warning),
    fields.map(field),
    make("p", { class: "refusal", role: "alert" }),
    make("div", { class: "buttons" }, button("Cancel", closeForm), send),
  );
  dialog.replaceChildren(form);
  dialog.classList.toggle("sealed", Boolean(warning));
  dialog.onclose = closed;
  dialog.showModal();
}

export const closeForm = () => dialog.close();

export function showRefusal(text) {
  dialog.querySelector(".refusal").textContent = text;
}
