// Checks of what the page takes for granted. Each fails at once and says what it found.

/** @type {<T>(value: T | null | undefined) => T} */
export function present(value) {
  if (value == null) throw new TypeError("the page lacks a part that it needs");
  return value;
}

/** @type {<T>(value: unknown, type: new () => T) => T} */
export function instance(value, type) {
  if (!(value instanceof type)) throw new TypeError(`expected a ${type.name}, and found ${value}`);
  return value;
}

/** @param {unknown} error */
export const messageOf = (error) => (error instanceof Error ? error.message : String(error));
