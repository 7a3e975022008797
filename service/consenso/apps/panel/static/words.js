// How names, values and times are written.

/** @param {string} path */
export const areaOf = (path) => path.split("/")[0];
/** @param {string} path */
export const kindOf = (path) => path.split("/")[1];
/** @param {string} path */
export const idOf = (path) => path.split("/")[2];
/** @param {string} path */
export const nameOf = (path) => `${areaOf(path)}/${idOf(path)}`;
/** @param {string} path */
export const nounOf = (path) => (kindOf(path) === "Points" ? "Points" : kindOf(path).slice(0, -1));

const RAILWAY_NAMES = /^(Tcl|Mc|Mr)$/;

// "ThrowNormal" is "Throw normal", and "EcsPLL" is "Ecs PLL".
/** @param {string} name */
export const spaced = (name) =>
  name
    .split(/_|(?<=[a-z\d])(?=[A-Z])/)
    .map((word, at) => (at && /^[A-Z][a-z]+$/.test(word) && !RAILWAY_NAMES.test(word) ? word.toLowerCase() : word))
    .join(" ");

/** @param {string} text */
export const capitalised = (text) => text.charAt(0).toUpperCase() + text.slice(1);
/** @param {string} text */
export const inMidSentence = (text) => text.replace(/^[A-Z](?=[a-z])/, (letter) => letter.toLowerCase());

/** @param {Wire.Value | null | undefined} value */
export function spell(value) {
  if (value == null) return "?";
  if (typeof value === "boolean") return value ? "yes" : "no";
  return typeof value === "number" ? String(Math.round(value * 10) / 10) : value;
}

/** @param {number} time */
export const clock = (time) => new Date(time).toLocaleTimeString("en-GB");

/** @param {number | null} seconds */
export function duration(seconds) {
  if (seconds == null) return "?";
  const whole = Math.max(0, Math.round(seconds));
  return whole < 60 ? `${whole} s` : `${Math.floor(whole / 60)} min ${whole % 60} s`;
}
