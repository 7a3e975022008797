// The WebSocket to the panel's server, and the login that goes with it.

import { announceChanges, emit, loseAll, plant, receive } from "./plant.js";

const RETRY_MS = 1500;
const PATIENCE_MS = 20000;
const UNANSWERED = "no answer came. It may have been done all the same: look before you repeat it";
const waiting = new Map();
let socket = null;
let retry = null;
let lastId = 0;

export function connect(login = null) {
  hangUp("connecting");
  const ticket = sessionStorage.getItem("ticket");
  const address = new URL("socket", location.href.split("#")[0]);
  address.protocol = address.protocol.replace("http", "ws");
  socket = new WebSocket(address);
  socket.onopen = () => socket.send(JSON.stringify(login ?? (ticket ? { ticket } : {})));
  socket.onmessage = ({ data }) => {
    for (const message of JSON.parse(data)) take(message, Boolean(login || ticket));
    announceChanges();
  };
  socket.onclose = () => {
    hangUp("the panel's server cannot be reached");
    retry = setTimeout(connect, RETRY_MS);
  };
}

function hangUp(reason) {
  clearTimeout(retry);
  if (socket) Object.assign(socket, { onopen: null, onmessage: null, onclose: null }).close();
  socket = null;
  for (const id of waiting.keys()) settle({ id, error: UNANSWERED });
  loseAll(reason);
}

function take(message, withLogin) {
  if (message.type === "reply") {
    settle(message);
  } else if (message.type === "welcome") {
    plant.user = message.user;
    if (message.ticket) sessionStorage.setItem("ticket", message.ticket);
    emit("welcome", message);
  } else if (message.type === "denied") {
    plant.user = null;
    sessionStorage.removeItem("ticket");
    // Back to looking on, if that is allowed.
    if (withLogin) connect();
    else hangUp("log in to see the plant");
    emit("denied", { reason: message.reason, withLogin });
  } else {
    receive(message);
  }
}

function settle({ id, result, error }) {
  const request = waiting.get(id);
  waiting.delete(id);
  if (error) request?.reject(new Error(error));
  else request?.resolve(result);
}

export function ask(what, fields = {}) {
  return new Promise((resolve, reject) => {
    if (socket?.readyState !== WebSocket.OPEN) throw new Error("there is no connection, so nothing was sent");
    const id = ++lastId;
    waiting.set(id, { resolve, reject });
    setTimeout(() => settle({ id, error: UNANSWERED }), PATIENCE_MS);
    socket.send(JSON.stringify({ id, do: what, ...fields }));
  });
}

export async function logOut() {
  await ask("log out").catch(() => null);
  sessionStorage.removeItem("ticket");
  connect();
}
