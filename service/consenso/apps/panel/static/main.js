// Starts the page, and keeps its frame: the login, the banner and the tabs.

import "./alarms.js";
import "./crossings.js";
import "./desk.js";
import "./dispatcher.js";
import "./divider.js";
import "./events.js";
import "./inspector.js";
import "./instructor.js";
import "./legend.js";
import "./quadro.js";
import "./routing.js";
import "./slips.js";
import { instance, present } from "./checked.js";
import { byId, fill, make, options } from "./dom.js";
import { closeForm, openForm, showRefusal } from "./form.js";
import { connect, logOut } from "./link.js";
import { emit, isGood, on, plant, titleOf } from "./plant.js";
import { nameOf } from "./words.js";

let loggingIn = false;

function logIn() {
  loggingIn = true;
  openForm({
    title: "Log in",
    lead: "As a user of the daemon. The panel has your rights, and none of its own.",
    fields: [
      { name: "user", label: "User", type: "text", autocomplete: "username", required: true },
      { name: "password", label: "Password", type: "password", autocomplete: "current-password", required: true },
    ],
    confirm: "Log in",
    submit({ user, password }) {
      sessionStorage.removeItem("ticket");
      connect({ user: String(user), password: String(password) });
    },
    closed: () => (loggingIn = false),
  });
}

function showUser() {
  byId("user").textContent = plant.user ?? "Looking on";
  byId("log-in").hidden = Boolean(plant.user);
  byId("log-out").hidden = !plant.user;
}

on("log in", logIn);
on("welcome", () => {
  showUser();
  if (loggingIn && plant.user) closeForm();
});
on("denied", ({ reason, code, withLogin }) => {
  showUser();
  if (!loggingIn) logIn();
  // Someone who has not tried to log in yet needs only the form.
  if (withLogin || code !== "login-needed") showRefusal(reason);
});
on("scene", ({ name, areas }) => {
  byId("area").replaceChildren(make("option", { value: "" }, "Whole plant"), ...options(areas));
  byId("plant").textContent = name;
  document.title = `${name} · Consenso`;
});

// The elements of a live daemon whose values have bad quality.
/** @type {Set<string>} */
const bad = new Set();
on("changed", (paths) => {
  for (const path of paths) {
    if (plant.elements.get(path)?.server.live && !isGood(path)) bad.add(path);
    else bad.delete(path);
  }
  for (const path of bad) if (!plant.elements.has(path)) bad.delete(path);
  const down = plant.servers.filter((server) => !server.live);
  const dead = down.length === plant.servers.length;
  // With one daemon, or one cause for all, there is no need to say which.
  const alike = dead && down.every(({ reason }) => reason === down[0].reason);
  const lines = alike ? down.slice(0, 1).map(({ reason }) => `NOT LIVE: ${reason}`) : down.map((server) => `NOT LIVE: ${titleOf(server)}: ${server.reason}`);
  if (!plant.servers.length) lines.push("NOT LIVE: not connected");
  if (bad.size) {
    const some = [...bad].slice(0, 4).map(nameOf).join(", ");
    lines.push(`BAD QUALITY: the state of ${some}${bad.size > 4 ? ` and ${bad.size - 4} more` : ""} is not known`);
  }
  fill(byId("banner"), lines.map((line) => make("p", {}, line)));
  byId("banner").hidden = !lines.length;
  const pairs = plant.servers.flatMap(({ live, pair }) => (live && pair ? [pair] : []));
  fill(byId("pairs"), pairs.map(({ words, node, redundant }) => make("span", { class: redundant ? "note" : "warning", title: words }, `Node ${node}, ${redundant ? "with a standby" : "⚠ no standby"} `)));
  const state = dead ? "dead" : lines.length ? "partly" : "live";
  document.body.dataset.state = state;
  fill(byId("status"), { dead: "✕ Not live", partly: "◐ Partly live", live: "● Live" }[state]);
});

const tabs = [...document.querySelectorAll("[role=tab]")].map((tab) => instance(tab, HTMLButtonElement));
for (const tab of tabs) {
  tab.onclick = () => {
    for (const other of tabs) {
      other.setAttribute("aria-selected", String(other === tab));
      byId(present(other.getAttribute("aria-controls"))).hidden = other !== tab;
    }
  };
}
byId("area").onchange = () => emit("area", instance(byId("area"), HTMLSelectElement).value);
byId("log-in").onclick = logIn;
byId("log-out").onclick = logOut;

function start() {
  const ticket = new URLSearchParams(location.hash.slice(1)).get("ticket");
  if (ticket) {
    sessionStorage.setItem("ticket", ticket);
    history.replaceState(null, "", location.pathname);
  }
  connect();
}
addEventListener("hashchange", start);
start();
