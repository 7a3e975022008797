// The alarms that stand or want acknowledging.

import { attempt } from "./commands.js";
import { button, byId, fill, make, ruleTag } from "./dom.js";
import { closeForm, openForm, showRefusal } from "./form.js";
import { emit, isLive, on, plant } from "./plant.js";
import { clock, nameOf, nounOf, spaced } from "./words.js";

/** @param {Wire.Alarm} alarm */
function acknowledge({ element, name, event_id }, comment = "") {
  if (!plant.user) {
    emit("log in");
    return "";
  }
  return attempt(`Acknowledge ${nameOf(element)} ${spaced(name)}`, "acknowledge", { element, alarm: name, event_id, comment });
}

/** @param {Wire.Alarm} alarm */
function withComment(alarm) {
  if (!plant.user) return emit("log in");
  openForm({
    title: "Acknowledge",
    subject: `${nameOf(alarm.element)} ${spaced(alarm.name)}`,
    lead: alarm.message,
    fields: [{ name: "comment", type: "text", label: "Comment" }],
    confirm: "Acknowledge",
    async submit({ comment }) {
      const failure = await acknowledge(alarm, String(comment));
      if (failure) showRefusal(failure);
      else closeForm();
    },
  });
}

/** @param {Wire.Alarm} alarm */
function row(alarm) {
  const { element, name, active, acknowledged, comment } = alarm;
  const known = isLive(element) && alarm.good;
  const key = `${element}/${name}`;
  const state = known ? (active ? "⚠ active" : "cleared") : "? not known";
  /** @param {string} what */
  const attributes = (what) => ({ "data-key": `${key}/${what}`, disabled: !isLive(element) });
  return make(
    "div",
    { class: `alarm ${active && known ? "active" : ""} ${acknowledged ? "" : "new"}`, "data-alarm": key, "data-event": alarm.event_id },
    make(
      "p",
      {},
      make("span", { class: "standing" }, state),
      " ",
      button(`${nounOf(element)} ${nameOf(element)}`, () => emit("inspect", element), { class: "link", "data-key": key }),
      " ",
      make("b", {}, spaced(name)),
    ),
    !acknowledged && [
      button("Acknowledge", () => acknowledge(alarm), attributes("acknowledge")),
      button("…", () => withComment(alarm), { ...attributes("comment"), "aria-label": "Acknowledge with a comment", title: "With a comment" }),
    ],
    make("p", { class: "note" }, make("time", {}, clock(alarm.changed_at)), ` ${alarm.message}`, ruleTag(alarm.rule)),
    acknowledged && make("p", { class: "note" }, `✓ acknowledged ${alarm.user && `by ${alarm.user}`}${comment && `: ${comment}`}`),
  );
}

// Active before cleared, then new before acknowledged, then the most severe, then the latest.
/** @type {(first: Wire.Alarm, second: Wire.Alarm) => number} */
const byUrgency = (first, second) =>
  Number(second.active) - Number(first.active) ||
  Number(first.acknowledged) - Number(second.acknowledged) ||
  second.severity - first.severity ||
  second.changed_at - first.changed_at;

on("changed", (paths) => {
  if (!paths.has("alarms") && !paths.has("servers")) return;
  const retained = [...plant.alarms.values()].filter((alarm) => alarm.active || !alarm.acknowledged);
  retained.sort(byUrgency);
  const fresh = retained.filter((alarm) => !alarm.acknowledged).length;
  const whole = plant.servers.length > 0 && plant.servers.every((server) => server.live);
  byId("alarm-count").textContent = fresh ? `${fresh} new` : String(retained.length || "");
  byId("alarm-count").className = fresh ? "new" : "";
  fill(byId("alarm-summary"), whole ? !retained.length && "None" : make("span", { class: "refusal" }, "Not live: there may be others"));
  fill(byId("alarms"), retained.map(row));
});
