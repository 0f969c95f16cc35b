// Which of a chart's layouts suits a column. Text is laid out at 11 px, so none is shown smaller
// than it was drawn while another would fit.

const MIN_MARGIN = 4;
const MAX_SCALE = 1.25;
const SCROLL_BAR = 18;

const fits = ({ vega }, column) => vega.width + 2 * MIN_MARGIN <= column;

// JSON, or what `compression.deflated` made of it.
async function unpacked(text) {
  return JSON.parse(/^[[{]/.test(text) ? text : await inflated(text));
}

// Undoes `PageLayouts.others`. A dark layout may be only the colours that replace a light one's.
function expanded(first, others) {
  const all = [first];
  const at = (node, path) => path.reduce((part, key) => part[key], node);
  for (const { shared = [], recolours, colours, ...layout } of others) {
    for (const [path, source] of shared) at(layout.vega, path.slice(0, -1))[path.at(-1)] = at(first.vega, source);
    if (!colours) {
      all.push(layout);
      continue;
    }
    const text = JSON.stringify(all[recolours].vega).replace(/(.)#[0-9a-f]{6}\b/g, (use, before) => before + (colours[use] ?? use.slice(1)));
    all.push({ ...all[recolours], vega: JSON.parse(text), dark: true });
  }
  return all;
}

// A taller layout may bring a scroll bar, which must not send the chart back to the last one.
async function layoutFor({ first, all, layout: now }, column, dark) {
  const room = (one) => column - (now && one.vega.width > now.vega.width ? SCROLL_BAR : 0);
  dark &&= Boolean(first.manual?.night);
  if (!first.manual || (!dark && fits(first, room(first)))) return first;
  const suited = (await all()).filter((one) => one.dark === dark).sort((a, b) => b.vega.width - a.vega.width);
  return suited.find((one) => fits(one, room(one))) ?? suited.at(-1) ?? first;
}

// In a tight column the margins give way before the picture shrinks.
function fit({ element, frame, view, layout }) {
  const [column, full, inner] = [element.clientWidth, fullWidth(view), view.width()];
  if (!layout.manual) element.style.setProperty("--wakeline-width", `${full}px`);
  if (!column || !layout.manual) return;
  const scale = column >= full ? Math.min(column / full, MAX_SCALE) : Math.min(column / (inner + 2 * MIN_MARGIN), 1);
  frame.style.setProperty("--wakeline-shown", `${(100 * full * scale) / column}%`);
  element.style.setProperty("--wakeline-margin", `${(column - inner * scale) / 2}px`);
  const sharper = scale > (view.enlarged ?? 1) + 0.01 && view.renderer() === "canvas";
  if (sharper) Object.assign(view, { enlarged: scale, _resize: true }).runAsync();
}
