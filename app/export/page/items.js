// What a chart shows at this moment, read from its scene: each item that has a tooltip.

// The marks that have such items in sight, in the order that they are drawn.
function* marksShown(mark, dx = 0, dy = 0, clip = [-Infinity, -Infinity, Infinity, Infinity]) {
  const cut = ([x1, y1, x2, y2]) => [
    Math.max(x1, clip[0]), Math.max(y1, clip[1]), Math.min(x2, clip[2]), Math.min(y2, clip[3]),
  ];
  if (mark.marktype === "group") {
    for (const group of mark.items) {
      const [x, y] = [dx + (group.x ?? 0), dy + (group.y ?? 0)];
      const inner = group.clip ? cut([x, y, x + group.width, y + group.height]) : clip;
      for (const child of group.items ?? []) yield* marksShown(child, x, y, inner);
    }
    return;
  }
  if (!mark.interactive) return;
  if (mark.clip === true) clip = cut([dx, dy, dx + mark.group.width, dy + mark.group.height]);
  const joined = ["area", "line", "trail"].includes(mark.marktype); // their points have no bounds
  const spots = [];
  for (const item of mark.items) {
    if (item.tooltip == null || item.tooltip === "") continue;
    const { x, y } = item;
    const { x1, y1, x2, y2 } = joined ? { x1: x - 2, y1: y - 2, x2: x + 2, y2: y + 2 } : item.bounds;
    const box = cut([x1 + dx, y1 + dy, x2 + dx, y2 + dy]);
    if (box[0] <= box[2] && box[1] <= box[3]) spots.push({ item, box });
  }
  if (spots.length) yield { mark, spots, dx, dy };
}

// A series is the items of one chart whose tooltips have the same lines, each once. Those that a
// click picks come first.
function seriesOf(view, manual) {
  const charts = manual?.charts ?? [{ name: "", top: -Infinity, left: 0, picked: [] }];
  const found = new Map();
  const marks = [...marksShown(view.scenegraph().root)].map((one) => {
    const chart = charts.findLast(({ top, left }) => top <= one.dy + 1 && left <= one.dx + 1) ?? charts[0];
    const control = one.mark.description === "control";
    const picked = chart.picked.indexOf(one.mark.name);
    const rank = picked >= 0 ? picked : 1000 + (control ? 2 : one.spots[0].item.cursor === "pointer" ? 0 : 1);
    return { ...one, chart, control, rank };
  });
  marks.sort((a, b) => charts.indexOf(a.chart) - charts.indexOf(b.chart) || a.rank - b.rank);
  for (const { mark, spots, chart, control } of marks) {
    const columns = linesOf(spots[0].item.tooltip).map(([key]) => key);
    const key = JSON.stringify([charts.indexOf(chart), control && mark.name, columns]);
    if (!found.has(key)) found.set(key, { key, chart, control, columns, parts: [] });
    found.get(key).parts.push(spots);
  }
  return [...found.values()].map(({ parts, ...series }) => ({ ...series, ...deduplicated(parts) }));
}

// Equal items of one mark are different things. In another mark they are the same, drawn again.
// `copies` counts the marks that draw each.
function deduplicated(parts) {
  const copies = new Map();
  const spots = parts.sort((a, b) => b.length - a.length).flatMap((part) => {
    const own = part.map((spot) => {
      const cells = linesOf(spot.item.tooltip).map(([, words]) => words);
      return { ...spot, cells, words: cells.join("\n") };
    });
    const fresh = own.filter(({ words }) => !copies.has(words));
    for (const words of new Set(own.map((spot) => spot.words))) copies.set(words, (copies.get(words) ?? 0) + 1);
    return fresh;
  });
  return { spots, copies };
}

function itemAt(view, point) {
  const marks = view.container().querySelector(".marks");
  if (marks.getContext) return view._handler.pickEvent(point);
  const node = marks.getRootNode().elementFromPoint(point.clientX, point.clientY);
  return marks.contains(node) ? node.__data__ : null;
}

// A finger is blunt, so it takes what is near: first what can be picked, then what has a tooltip.
function itemNear(view, { clientX, clientY }) {
  const found = [itemAt(view, { clientX, clientY })];
  const picks = (item) => item?.cursor === "pointer";
  for (const reach of [3, 6, 10]) {
    for (let turn = 0; turn < 8 && !found.some(picks); turn++) {
      const [dx, dy] = [Math.cos, Math.sin].map((along) => reach * along((turn * Math.PI) / 4));
      const item = itemAt(view, { clientX: clientX + dx, clientY: clientY + dy });
      if (reach < 10 || !found[0]?.tooltip) found.push(item);
    }
  }
  return found.find(picks) ?? found.find((item) => item?.tooltip) ?? found[0];
}
