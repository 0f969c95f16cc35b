// The keyboard steps through a chart's items, and does to each what a mouse would.

const KEYS =
  "Left and Right step through the items, and Up and Down change the kind of item. Enter picks " +
  "one, and Escape clears. Plus and minus zoom, and Shift with an arrow drags.";
const STEPS = { ArrowRight: 1, ArrowLeft: -1, PageDown: 10, PageUp: -10, End: Infinity, Home: -Infinity };
const ARROWS = { ArrowRight: [1, 0], ArrowLeft: [-1, 0], ArrowDown: [0, 1], ArrowUp: [0, -1] };
const ZOOMS = { "+": 1.5, "=": 1.5, "-": 1 / 1.5 };
const STRIDE = 60; // pixels of a drag

const middle = ({ box }, axis) => Math.round((box[axis] + box[axis + 2]) / 2);

function followKeys(figure) {
  const { frame } = figure;
  const ring = create("div", "wakeline-ring");
  let place = null; // the series' key, the item's words and where it was in its series
  let clicked = false; // a click brings the focus too, and must not take the keys that scroll
  figure.keyed = Promise.resolve(); // keys take turns

  // The scene may have changed since the last key, so the item is looked up again.
  function current() {
    const all = seriesOf(figure.view, figure.layout.manual);
    for (const { spots } of all) spots.sort((a, b) => middle(a, 0) - middle(b, 0) || middle(a, 1) - middle(b, 1));
    const series = all.find(({ key }) => key === place?.key) ?? all[0];
    if (!series) return { all };
    const { spots } = series;
    let index = spots.findIndex(({ item }) => item === place?.item);
    if (index < 0) index = spots.findIndex(({ words }) => words === place?.words);
    if (index < 0) index = clamp(place?.index ?? 0, 0, spots.length - 1);
    return { all, series, index, spot: spots[index] };
  }

  const centre = ({ box }) => projection(figure.view).toWindow((box[0] + box[2]) / 2, (box[1] + box[3]) / 2);

  async function visit(series, index, news = "") {
    const spot = series.spots[index];
    place = { key: series.key, index, item: spot.item, words: spot.words };
    const { toWindow } = projection(figure.view);
    const [from, to] = [toWindow(spot.box[0], spot.box[1]), toWindow(spot.box[2], spot.box[3])];
    const corner = frame.getBoundingClientRect();
    Object.assign(ring.style, {
      left: `${from.clientX - corner.left - 3}px`,
      top: `${from.clientY - corner.top - 3}px`,
      width: `${to.clientX - from.clientX + 6}px`,
      height: `${to.clientY - from.clientY + 6}px`,
    });
    frame.append(ring);
    if (from.clientY < 0 || to.clientY > innerHeight) {
      ring.scrollIntoView({ block: "center", behavior: "instant" });
      await new Promise(requestAnimationFrame); // a scroll hides the tooltip
    }
    const lines = series.columns.map((key, n) => spot.cells[n] && (key ? `${key}: ` : "") + spot.cells[n]);
    const where = `${index + 1} of ${series.spots.length}`;
    figure.say([news, lines.filter(Boolean).join(", "), where].filter(Boolean).join(". "));
    await figure.mouse.hover(centre(spot), spot.item);
    const edge = toWindow(spot.box[2], spot.box[3]); // beside the ring, not over it
    showTooltip(edge, spot.item.tooltip, figure.mouse.dark);
  }

  function leave() {
    ring.remove();
    return figure.mouse?.leave();
  }

  // An item outside all that zooms stands for the first thing that does.
  function zoomPoint(spot) {
    const { toWindow, toChart } = projection(figure.view);
    const zooms = figure.layout.manual?.zooms ?? [];
    const [x, y] = toChart(centre(spot));
    if (!zooms.length || zooms.some(([x1, y1, x2, y2]) => x > x1 && x < x2 && y > y1 && y < y2)) {
      return toWindow(x, y);
    }
    return centre({ box: zooms[0] });
  }

  async function act({ key, shiftKey }) {
    if (!figure.view) return;
    const { mouse } = figure;
    if (key === "Escape") {
      await leave();
      return figure.say((await clear(figure)) ? "Cleared." : "");
    }
    const { all, series, index, spot } = current();
    if (!series) return;
    let news = "";
    if (shiftKey && key in ARROWS) {
      const [from, [dx, dy]] = [centre(spot), ARROWS[key]];
      const to = { clientX: from.clientX + dx * STRIDE, clientY: from.clientY + dy * STRIDE };
      mouse.press(from, spot.item);
      mouse.move(to);
      await mouse.release(to);
    } else if (key in ZOOMS) {
      await mouse.zoom(() => ({ at: zoomPoint(spot), factor: ZOOMS[key] }));
    } else if (key in STEPS) {
      const step = place || !Number.isFinite(STEPS[key]) ? STEPS[key] : 0;
      return visit(series, clamp(index + step, 0, series.spots.length - 1));
    } else if (key in ARROWS) {
      const next = place ? all.at((all.indexOf(series) + ARROWS[key][1]) % all.length) : series;
      return visit(next, 0, next.chart === series.chart ? "" : next.chart.name);
    } else {
      if (!place) await visit(series, index);
      const before = stateOf(figure);
      await mouse.click({ ...centre(spot), shiftKey }, spot.item);
      if (!same(before, stateOf(figure))) news = selections(figure).length ? "Picked" : "Changed";
    }
    const now = current();
    if (now.series) await visit(now.series, now.index, news);
  }

  frame.addEventListener("keydown", (event) => {
    const { key } = event;
    const known = key in STEPS || key in ARROWS || key in ZOOMS || ["Enter", " ", "Escape"].includes(key);
    if (!known || event.ctrlKey || event.metaKey || event.altKey) return;
    if (key === "ArrowLeft" || key === "ArrowRight") clicked = false;
    if (key !== "Escape") {
      if (clicked) return;
      event.preventDefault();
      event.stopPropagation(); // some sites turn the page at an arrow
    }
    figure.keyed = figure.keyed.then(() => act(event)).catch(console.error);
  });
  frame.addEventListener("blur", () => {
    clicked = false;
    leave();
  });
  frame.addEventListener("pointerdown", () => {
    clicked = true;
    if (ring.isConnected) leave();
  });
  return () => ring.remove();
}
