// The event log of this page, newest first. The daemon's journal is the record.

import { byId, make } from "./dom.js";
import { now, on } from "./plant.js";
import { groupOf } from "./quadro.js";
import { clock, inMidSentence, kindOf, nameOf, nounOf, spaced } from "./words.js";

const MOST = 500;
const TOLD = new Set(["State", "Aspect", "Detected", "Position", "Direction", "Occupied", "Lamp", "Active", "Mode", "Instrument", "Given", "Blocked"]);
const list = byId("events");

/** @type {(time: number, tone: string, text: string) => void} */
function log(time, tone, text) {
  list.prepend(make("p", { class: `event ${tone}` }, make("time", {}, clock(time)), " ", make("span", {}, text)));
  if (list.childElementCount > MOST) list.lastElementChild?.remove();
}

/** @type {(member: string, value: Wire.Value) => string} */
function change(member, value) {
  const name = member.toLowerCase();
  if (typeof value === "boolean") return value ? name : member === "Occupied" ? "free" : `not ${name}`;
  if (member === "Aspect") return `commanded ${value}`;
  const words = inMidSentence(spaced(String(value)));
  return member === "State" ? words : `${name} ${words}`;
}

on("value", ({ element, member, value, before, time }) => {
  // One alarm, or the loss of a daemon, already tells of all that is no longer known.
  if (before === undefined || value === null || before === value || !TOLD.has(member)) return;
  // A section's `Detected` repeats its `Occupied`, and where nothing detects there is no news.
  if (member === "Detected" ? kindOf(element) !== "Signals" || value === "Unproved" : groupOf(element)?.matches(".undetected")) return;
  log(time ?? now(), "", `${nounOf(element)} ${nameOf(element)}: ${change(member, value)}`);
});

on("command", ({ user, accepted, message, time }) => {
  log(time, accepted ? "accepted" : "refusal", `${accepted ? "✓" : "✕"} ${user || "anonymous"}: ${message}`);
});

on("alarm", ({ alarm, before }) => {
  if (alarm.active === Boolean(before?.active)) return;
  const what = `${nounOf(alarm.element)} ${nameOf(alarm.element)} ${spaced(alarm.name)}`;
  log(alarm.time, alarm.active ? "alarmed" : "note", alarm.active ? `⚠ ${what}: ${alarm.message}` : `${what} cleared`);
});

on("liveness", ({ title, live, reason }) => {
  log(now(), live ? "note" : "refusal", live ? `${title} is live` : `${title} is not live, so events may be missing: ${reason}`);
});
