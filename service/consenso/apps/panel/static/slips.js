// Drops a click or a key press that lands on something which the user did not aim at.
// Lists reorder and dialogs open by themselves, so it is done here, once, for every control.

// About as long as it takes to notice a change, and longer than a slow double click.
const REACTION_MS = 700;
const CONTROLS = "button, label, [role=button], [data-relay]";
// Pressing these again and again is how they are used.
const REPEATABLE = "#zoom-in, #zoom-out, #back";

// Where the pointer is, what lies there, and when that came to it rather than it to that.
let spot = null;
let under = null;
let arrivedAt = -Infinity;
let lastTap = null;
let lastKey = null;

const isRecent = (time) => performance.now() - time < REACTION_MS;

// A list that is drawn again has new buttons for the same things, and a button may change its job.
function identityOf(target) {
  const control = target?.closest(CONTROLS);
  const key = control?.dataset.key ?? control?.dataset.relay;
  return key ? `${key} ${control.textContent}` : (control ?? null);
}

function look(cameByItself) {
  const found = spot && identityOf(document.elementFromPoint(spot.x, spot.y));
  if (found === under) return;
  under = found;
  arrivedAt = cameByItself ? performance.now() : -Infinity;
}

function follow({ clientX, clientY }) {
  spot = { x: clientX, y: clientY };
  look(false);
}

function drop(event) {
  event.preventDefault();
  event.stopImmediatePropagation();
}

function judgeClick(event) {
  const control = event.target.closest(CONTROLS);
  // One that counts no presses comes from the keyboard, or from assistive software.
  if (!control || event.detail === 0) return;
  const identity = identityOf(control);
  const hasJustArrived = identity === under && isRecent(arrivedAt);
  // Not every browser counts the taps of a double tap.
  const isTappedAgain = event.pointerType !== "mouse" && lastTap?.identity === identity && isRecent(lastTap.time);
  const isSecond = (event.detail > 1 || isTappedAgain) && !control.matches(`label, ${REPEATABLE}`);
  lastTap = { identity, time: performance.now() };
  if (!hasJustArrived && !isSecond) return;
  drop(event);
  if (!isSecond) control.animate({ opacity: [0.2, 1] }, REACTION_MS);
}

// The first press moves the focus, to a dialog or a list of routes, or leaves it on a destination.
function judgeKey(event) {
  const { key, target } = event;
  const before = lastKey;
  const activates = key === "Enter" || (key === " " && target.matches("button, [role=button]"));
  lastKey = activates ? { key, target, time: performance.now() } : null;
  if (!activates || (target === before?.target && target.matches(REPEATABLE))) return;
  // Only the user moves the focus within the diagram.
  const movedOn = target !== before?.target && [target, before?.target].every((each) => each?.closest("#diagram"));
  if (event.repeat || (before?.key === key && isRecent(before.time) && !movedOn)) drop(event);
}

new MutationObserver(() => look(true)).observe(document.body, { subtree: true, childList: true, attributeFilter: ["open", "hidden", "class"] });
document.addEventListener("pointermove", follow, true);
document.addEventListener("pointerdown", follow, true);
document.addEventListener("scroll", () => look(false), true);
document.addEventListener("wheel", () => look(false));
document.addEventListener("click", judgeClick, true);
document.addEventListener("keydown", judgeKey, true);
for (const name of ["pointerdown", "input"]) document.addEventListener(name, () => (lastKey = null), true);
