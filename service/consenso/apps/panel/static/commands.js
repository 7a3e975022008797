// Gives commands, with whatever declarations the daemon says that they take.

import { messageOf } from "./checked.js";
import { button, make, ruleTag } from "./dom.js";
import { closeForm, openForm, showRefusal } from "./form.js";
import { ask } from "./link.js";
import { emit, isLive, now, plant } from "./plant.js";
import { say } from "./prompt.js";
import { clock, inMidSentence, nameOf, nounOf, spaced } from "./words.js";

// Returns why it was not done, or "" if it was.
/** @type {<Request extends "command" | "acknowledge">(what: string, request: Request, fields: Wire.Requests[Request]) => Promise<string>} */
export const attempt = (what, request, fields) =>
  reportOn(what, () => {
    if (!isLive(fields.element)) throw new Error("the panel is not live, so nothing was sent");
    return ask(request, fields);
  });

/** @type {(what: string, send: () => Promise<Wire.Verdict>) => Promise<string>} */
export async function reportOn(what, send) {
  let failure = "";
  say("note", `${what}…`);
  try {
    const verdict = await send();
    if (!verdict.accepted) failure = `Refused: ${verdict.message} [${verdict.rule}]`;
  } catch (error) {
    failure = `Failed: ${messageOf(error)}`;
  }
  say(failure ? "refusal" : "accepted", failure ? `✕ ${what}. ${failure}` : `✓ ${what}: accepted`, make("time", {}, clock(now())));
  return failure;
}

/** @type {(path: string, name: string) => unknown} */
export function give(path, name) {
  emit("commanding");
  const command = plant.elements.get(path)?.commands.find((offered) => offered.name === name);
  if (!command) return say("refusal", `✕ ${nameOf(path)} is not live, so nothing was sent`);
  if (!plant.user) return emit("log in");
  const title = `${spaced(name)} ${nameOf(path)}`;
  /** @param {Record<string, boolean | string>} given */
  const send = (given) => attempt(title, "command", { element: path, command: name, arguments: given });
  const sealed = command.duty === "sealed";
  if (!sealed && !command.arguments.length) return send({}).then((failure) => (failure ? showWayForward(path) : undefined));
  openForm({
    title: spaced(name),
    subject: `${nounOf(path)} ${nameOf(path)}`,
    lead: command.description && `${command.description}.`,
    warning: sealed && "◈ This is a sealed key. What you do is recorded under your name.",
    fields: command.arguments.map(fieldFor),
    confirm: "Confirm",
    async submit(given) {
      const failure = await send(given);
      if (failure) showRefusal(failure);
      else closeForm();
    },
  });
}

// Opens the element that refused, if a procedure applies to it.
/** @param {string} path */
async function showWayForward(path) {
  if (!isLive(path) || !plant.elements.get(path)?.explains) return;
  const answer = await ask("inspect", { element: path, route: null, columns: 50, drawn: "" }).catch(() => null);
  if (answer?.why.some(({ code }) => code.startsWith("advice-"))) emit("inspect", path);
}

/** @type {(argument: Wire.Argument) => Page.Field} */
function fieldFor({ name, type, description }) {
  return type === "boolean"
    ? { name, type: "checkbox", label: [`I declare: ${description || spaced(name)}`, ruleTag(name)] }
    : { name, type: "text", label: [make("b", {}, spaced(name)), description && `: ${inMidSentence(description)}`] };
}

/** @param {string} path */
export function commandButtons(path) {
  return (plant.elements.get(path)?.commands ?? []).map(({ name, description, permitted, duty }) => {
    const barred = Boolean(plant.user) && !permitted;
    return button(spaced(name), () => give(path, name), {
      class: duty,
      title: barred ? "Your roles do not allow it" : description,
      disabled: barred || !isLive(path),
      "data-key": `${path}/${name}`,
    });
  });
}
