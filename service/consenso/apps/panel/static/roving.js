// Makes many buttons one stop for Tab. The arrows move between them, as they lie on the screen.

export const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

export function centreOf(element) {
  const box = element.getBoundingClientRect();
  return [box.x + box.width / 2, box.y + box.height / 2];
}

// Returns a function that moves the stop by an arrow from one button, and gives the new stop.
export function rove(buttons, first, anchorOf = (one) => one) {
  const stopAt = (stop) => buttons.forEach((one) => (one.tabIndex = one === stop ? 0 : -1));
  stopAt(first);
  return (from, [dx, dy]) => {
    const [x, y] = centreOf(anchorOf(from));
    let [best, least] = [from, Infinity];
    for (const one of buttons) {
      const [otherX, otherY] = centreOf(anchorOf(one));
      const ahead = (otherX - x) * dx + (otherY - y) * dy;
      const cost = ahead + 2 * Math.abs((otherX - x) * dy + (otherY - y) * dx);
      if (ahead > 1 && cost < least) [best, least] = [one, cost];
    }
    stopAt(best);
    return best;
  };
}
