// The buttons under a chart: help, the table, and the chart as CSV, PNG or a link.

const MAX_ROWS = 500;
const TOUCH_HINT = "Tap for details.";
const TOUCH =
  "Tap for details, pinch to zoom, and tap twice to zoom out. To drag, start sideways or hold a moment.";

function download(figure, ending, blob, suffix = "") {
  const name = titleOf(figure.first.vega).replace(/[^\p{L}\p{N}]+/gu, "-").replace(/^-|-$/g, "");
  const url = URL.createObjectURL(blob);
  Object.assign(create("a"), { href: url, download: `${name.slice(0, 80) || "chart"}${suffix}.${ending}` }).click();
  setTimeout(() => URL.revokeObjectURL(url), 60_000);
}

function saveCsv(figure, table, index) {
  download(figure, "csv", new Blob([csvOf(table)], { type: "text/csv" }), index ? `-${index + 1}` : "");
}

function csvPanel(figure, tables) {
  if (!tables.length) return [create("p", "", "The chart has no items to save.")];
  const choices = tables.map((table, n) => {
    const rows = `${table.count.toLocaleString("en")} row${table.count > 1 ? "s" : ""}`;
    const line = create("p", "", ` ${table.name && `${table.name}: `}${table.lines.join(", ")} (${rows})`);
    line.prepend(button(`Save table ${n + 1}`, () => saveCsv(figure, table, n)));
    return line;
  });
  return [create("p", "", "Each table is a file of its own. The CSV button saves the first."), ...choices];
}

// The picture as it stands, without its controls or the bands that held nothing else.
async function savePng(figure) {
  const [{ view }, scale] = [figure, 2];
  await view.runAsync();
  const isControl = (mark) => mark.description === "control";
  const panels = view.scenegraph().root.items[0].items.filter(({ role }) => role === "scope").map(({ items }) => items[0]);
  const hidden = panels.flatMap(({ items }) => items.filter(isControl)).map((mark) => [mark, mark.items, mark.zitems]);
  const kept = panels.filter(({ items }) => !items.length || !items.every(isControl));
  const bands = panels
    .filter((panel) => !kept.some(({ bounds }) => bounds.y1 < panel.y + panel.height && bounds.y2 > panel.y))
    .filter((panel) => !kept.includes(panel))
    .map(({ y, height }) => [y, y + height].map((edge) => Math.round((edge + view.padding().top) * scale)))
    .sort((a, b) => a[0] - b[0]);
  let whole;
  try {
    for (const [mark] of hidden) Object.assign(mark, { items: [], zitems: null });
    whole = await view.toCanvas(scale);
  } finally {
    for (const [mark, items, zitems] of hidden) Object.assign(mark, { items, zitems });
  }
  const slices = [];
  let [from, height] = [0, 0];
  for (const [top, bottom] of [...bands, [whole.height, whole.height]]) {
    if (top > from) slices.push([from, top - from, height]);
    [from, height] = [Math.max(from, bottom), height + Math.max(top - from, 0)];
  }
  const picture = Object.assign(create("canvas"), { width: whole.width, height });
  for (const [top, tall, to] of slices) {
    picture.getContext("2d").drawImage(whole, 0, top, whole.width, tall, 0, to, whole.width, tall);
  }
  download(figure, "png", await new Promise((resolve) => picture.toBlob(resolve)));
}

function button(label, act) {
  const node = withAttributes(create("button", "", label), { type: "button" });
  node.addEventListener("click", act);
  return node;
}

function helpPanel({ layout: { manual } }) {
  return [...manual.help, `By touch: ${TOUCH}`, `By keyboard: ${KEYS}`].map((line) => create("p", "", line));
}

function tablePanel(figure) {
  const tables = tablesOf(figure);
  if (!tables.length) return [create("p", "", "The chart has no items to list.")];
  return tables.map((series, n) => {
    const scroller = withAttributes(create("div", "wakeline-scroller"), { role: "group", tabindex: 0, "aria-label": `Table ${n + 1}` });
    scroller.append(tableOf(series, MAX_ROWS));
    return scroller;
  });
}

// The address is shown as well as copied, since a page in a frame may not use the clipboard.
function linkPanel(figure) {
  const label = create("label", "", "This link opens the chart as it is now.");
  label.append(Object.assign(create("input"), { readOnly: true, value: linkTo(stateOf(figure)) }));
  return [label];
}

function toolsOf(figure) {
  const [tools, row, panel] = ["tools", "buttons", "panel"].map((name) => create("div", `wakeline-${name}`));
  const hint = create("p", "wakeline-hint");
  const panels = { Help: helpPanel, Table: tablePanel, Link: linkPanel, CSV: csvPanel };
  let open = null;

  function show(name, tables) {
    open = name;
    panel.replaceChildren(...(name ? panels[name](figure, tables) : []));
    for (const [own, node] of Object.entries(openers)) node.setAttribute("aria-expanded", own === name);
  }

  function toggle(name) {
    show(open === name ? null : name);
    panel.scrollIntoView({ block: "nearest" });
    if (open !== "Link") return;
    panel.querySelector("input").select();
    if (document.execCommand("copy")) panel.append(withAttributes(create("p", "", "Copied."), { role: "status" }));
  }

  const openers = Object.fromEntries(["Help", "Table", "Link"].map((name) => [name, button(name, () => toggle(name))]));
  openers.CSV = button("CSV", async () => {
    const tables = await tidyTables(figure);
    if (tables.length) saveCsv(figure, tables[0], 0);
    if (tables.length !== 1 || open === "CSV") show("CSV", tables);
  });
  const png = button("PNG", () => savePng(figure));
  row.append(openers.Help, openers.Table, openers.CSV, png, openers.Link);
  tools.append(hint, row, panel);
  tools.addEventListener("keydown", ({ key }) => {
    if (key !== "Escape" || !open) return;
    openers[open].focus();
    show(null);
  });

  function refresh() {
    const { manual } = figure.layout;
    const pinch = manual.zooms.length ? " Pinch to zoom." : "";
    hint.textContent = manual.hint && matchMedia("(hover: none)").matches ? TOUCH_HINT + pinch : manual.hint;
    if (open === "CSV") tidyTables(figure).then((tables) => open === "CSV" && show(open, tables));
    else if (open !== "Help") show(open);
  }
  return { tools, refresh };
}
