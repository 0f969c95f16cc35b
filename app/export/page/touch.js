// Fingers. A swipe up or down is the page's, and so is a pinch where the chart does not zoom.

const SLOP = 8; // pixels that a tap may slip
const HOLD = 350; // milliseconds after which a finger drags in any direction
const DOUBLE_TAP = 350;

function followTouch(figure) {
  const { frame } = figure;
  let gesture = null;
  let lastTap = null;
  const place = ({ clientX, clientY }) => ({ clientX, clientY, finger: true });
  const apart = (a, b) => Math.hypot(a.clientX - b.clientX, a.clientY - b.clientY);
  const fingers = (event) => [...event.touches].filter((one) => gesture.targets.has(one.target));
  const span = ([a, b]) => ({
    ...place({ clientX: (a.clientX + b.clientX) / 2, clientY: (a.clientY + b.clientY) / 2 }),
    length: Math.max(apart(a, b), 1),
  });

  // Vega would take the start of every scroll for a press that is never let go.
  for (const type of ["down", "move", "up", "over", "out", "cancel"]) {
    const swallow = (event) => event.pointerType === "touch" && event.stopPropagation();
    frame.addEventListener(`pointer${type}`, swallow, { capture: true });
  }
  frame.addEventListener("contextmenu", (event) => gesture && event.preventDefault());

  function start(event) {
    if (!figure.view || event.changedTouches[0].touchType === "stylus") return;
    const [at, { view, mouse }] = [place(event.changedTouches[0]), figure];
    if (!gesture || event.touches.length === 1) {
      if (gesture?.kind === "drag") mouse.release(gesture.at);
      gesture = { kind: "tap", from: at, at, time: event.timeStamp, targets: new Set() };
    }
    // A touch stays with its element, even once the chart has taken that off the page.
    for (const { target } of event.changedTouches) {
      gesture.targets.add(target);
      target.addEventListener("touchmove", move, { passive: false });
      for (const type of ["touchend", "touchcancel"]) target.addEventListener(type, end);
    }
    if (fingers(event).length !== 2 || gesture.kind === "page") return;
    if (gesture.kind === "drag") mouse.release(gesture.at);
    const pinch = span(fingers(event));
    const [x, y] = projection(view).toChart(pinch);
    const zooms = figure.layout.manual?.zooms ?? [];
    const box = zooms.find(([x1, y1, x2, y2]) => x >= x1 && x <= x2 && y >= y1 && y <= y2);
    Object.assign(gesture, { kind: box ? "pinch" : "page", box, from: pinch, at: pinch });
    hideTooltip();
  }

  function move(event) {
    if (!gesture || !figure.view) return;
    const [own, { view, mouse }, touches] = [gesture, figure, fingers(event)];
    if (own.kind === "tap" && touches.length) {
      const at = place(touches[0]);
      const held = event.timeStamp - own.time > HOLD;
      if (apart(at, own.from) < SLOP) return void (held && event.cancelable && event.preventDefault());
      const sideways = Math.abs(at.clientX - own.from.clientX) > Math.abs(at.clientY - own.from.clientY);
      own.kind = event.cancelable && (sideways || held) ? "drag" : "page";
      hideTooltip();
      if (own.kind === "drag") mouse.press(own.from, itemAt(view, own.from));
    }
    if (own.kind === "page") return;
    if (event.cancelable) event.preventDefault();
    if (own.kind === "drag") mouse.move((own.at = place(touches[0])));
    if (own.kind === "pinch" && touches.length === 2) {
      own.at = span(touches);
      mouse.zoom(() => {
        const [{ from, at, box }, { toChart, toWindow }] = [own, projection(view)];
        const [x, y] = toChart(at);
        own.from = at;
        return {
          at: toWindow(clamp(x, box[0] + 1, box[2] - 1), clamp(y, box[1] + 1, box[3] - 1)),
          factor: at.length / from.length,
          dx: at.clientX - from.clientX,
          dy: at.clientY - from.clientY,
        };
      });
    }
  }

  function end(event) {
    if (!gesture || fingers(event).length) return;
    const [{ kind, from, at }, { view, mouse }] = [gesture, figure];
    gesture = null;
    if (kind === "drag") mouse.release(at);
    if (kind !== "tap" || event.type !== "touchend" || !event.cancelable || !view) return;
    event.preventDefault(); // or the browser would click as well
    const twice = lastTap && event.timeStamp - lastTap.time < DOUBLE_TAP && apart(from, lastTap) < 30;
    lastTap = twice ? null : { ...from, time: event.timeStamp };
    const item = itemNear(view, from);
    const said = twice || isButton(item) ? null : item?.tooltip;
    // What a tap picks is not left hovered, or a second tap would seem not to clear it.
    mouse.hover(from, twice || item?.cursor === "pointer" ? null : item);
    mouse.click(from, item, twice).then(() => showTooltip(from, said, mouse.dark));
  }

  frame.addEventListener("touchstart", start, { passive: true });
}
