// What the page knows of the plant. A value that is not fresh and good reads as null.

const SILENCE_MS = 2500;
const listeners = new Map();

export function on(name, listener) {
  listeners.set(name, [...(listeners.get(name) ?? []), listener]);
}

export function emit(name, detail) {
  for (const listener of listeners.get(name) ?? []) listener(detail);
}

export const plant = {
  scene: null,
  user: null,
  servers: [],
  elements: new Map(),
  alarms: new Map(),
};

let changed = new Set();
let clockOffset = 0;

// By the panel server's clock, which the times of events are nearer to than the browser's.
export const now = () => Date.now() + clockOffset;
export const isLive = (path) => Boolean(plant.elements.get(path)?.server.live);

export function read(path, member) {
  const element = plant.elements.get(path);
  if (!element?.server.live) return null;
  if (!element.alarms.includes(member)) return element.values.get(member) ?? null;
  const alarm = plant.alarms.get(`${path}/${member}`);
  if (alarm) return alarm.good ? alarm.active : null;
  return isGood(path) ? false : null;
}

export const isGood = (path) =>
  isLive(path) && Object.keys(plant.elements.get(path).indications).every((name) => read(path, name) !== null);

export const activeAlarms = (path) =>
  (plant.elements.get(path)?.alarms ?? []).filter((name) => plant.alarms.get(`${path}/${name}`)?.active);

// One station's daemon goes by that station, once it has been heard.
export function titleOf(server) {
  const own = [...plant.elements].filter(([, element]) => element.server === server);
  const stations = plant.scene?.stations.filter((name) => own.some(([path]) => path.startsWith(`${name}/`)));
  return plant.servers.length > 1 && stations?.length === 1 ? stations[0] : server.url;
}

function setLive(server, live, reason = "") {
  if (server.live === live && server.reason === reason) return;
  if (server.live !== live) emit("liveness", { title: titleOf(server), live, reason });
  Object.assign(server, { live, reason });
  for (const path of plant.elements.keys()) changed.add(path);
  changed.add("servers");
}

const handlers = {
  servers({ urls }) {
    plant.servers = urls.map((url) => ({ url, live: false, reason: "connecting" }));
    changed.add("servers");
  },
  plant(scene) {
    if (scene.id === plant.scene?.id) return;
    plant.scene = scene;
    plant.elements.clear();
    plant.alarms.clear();
    emit("scene", scene);
  },
  elements({ elements }, server) {
    server.refreshed = false;
    // What several daemons offer is taken from the first, to which its commands go too.
    const rank = (one) => (one?.refreshed ? plant.servers.indexOf(one) : -1);
    for (const [path, element] of Object.entries(elements)) {
      const held = rank(plant.elements.get(path)?.server);
      if (held >= 0 && held < plant.servers.indexOf(server)) continue;
      plant.elements.set(path, { ...element, server, values: new Map() });
      for (const name of element.alarms) plant.alarms.delete(`${path}/${name}`);
    }
    emit("catalogue");
  },
  value(update, server) {
    const element = plant.elements.get(update.element);
    if (element?.server !== server) return;
    const before = element.values.get(update.member);
    element.values.set(update.member, update.value);
    changed.add(update.element);
    emit("value", { ...update, before });
  },
  alarm(alarm, server) {
    if (plant.elements.get(alarm.element)?.server !== server) return;
    const key = `${alarm.element}/${alarm.name}`;
    if (server.refreshed) emit("alarm", { alarm, before: plant.alarms.get(key) });
    plant.alarms.set(key, alarm);
    changed.add(alarm.element).add("alarms");
  },
  command: (command) => emit("command", command),
  refreshed(_, server) {
    Object.assign(server, { refreshed: true, heardAt: performance.now() });
  },
  beat({ time }, server) {
    clockOffset = time - Date.now();
    server.heardAt = performance.now();
  },
  down({ reason }, server) {
    server.refreshed = false;
    setLive(server, false, reason);
  },
};

export function receive(message) {
  handlers[message.type]?.(message, plant.servers[message.server]);
}

function hasGoodValue(server) {
  for (const { server: own, values } of plant.elements.values()) {
    if (own === server && [...values.values()].some((value) => value !== null)) return true;
  }
  return false;
}

function judge(server) {
  if (performance.now() - server.heardAt > SILENCE_MS) setLive(server, false, "it does not answer");
  else if (!hasGoodValue(server)) setLive(server, false, "its scan is silent");
  else setLive(server, true);
}

export function announceChanges() {
  plant.servers.filter((server) => server.refreshed).forEach(judge);
  const paths = changed;
  changed = new Set();
  if (paths.size) emit("changed", paths);
}

export function loseAll(reason) {
  for (const server of plant.servers) handlers.down({ reason }, server);
  changed.add("servers");
  announceChanges();
}

setInterval(announceChanges, 250);
