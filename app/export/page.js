// Draws charts in a page. page.py puts `embed` (Vega-Embed) and `STYLE` (page.css) in scope.

// SVG stays sharp at any zoom and a screen reader can walk it, but restyling thousands of its
// elements on hover is slower than painting a canvas again.
const MOST_SVG_ITEMS = 2500;

function create(tag, className, text) {
  const node = document.createElement(tag);
  if (className) node.className = className;
  if (text !== undefined) node.textContent = text;
  return node;
}

// A constructed sheet is allowed where a host's policy forbids inline styles.
const sheet = new CSSStyleSheet();
sheet.replaceSync(STYLE);

function adoptStyle(root) {
  const sheets = root.adoptedStyleSheets;
  if (sheets && !sheets.includes(sheet)) root.adoptedStyleSheets = [...sheets, sheet];
}

function isDark(colour) {
  const pixel = create("canvas").getContext("2d");
  pixel.fillStyle = "white";
  pixel.fillRect(0, 0, 1, 1);
  pixel.fillStyle = colour;
  pixel.fillRect(0, 0, 1, 1);
  const [red, green, blue] = pixel.getImageData(0, 0, 1, 1).data;
  return 0.299 * red + 0.587 * green + 0.114 * blue < 128;
}

// How far the pointer is, in the chart's units, from where Vega takes it to be. Vega measures in
// screen pixels, which are not the chart's once it has shrunk to fit a column.
function pointerError(view, event) {
  const picture = view.container()?.querySelector(".marks");
  const pointer = event.changedTouches?.[0] ?? event;
  if (!picture || pointer.clientX === undefined) return [0, 0];
  const box = picture.getBoundingClientRect();
  if (!box.width) return [0, 0];
  const width = picture.getAttribute("width") / (picture.getContext?.("2d").pixelRatio ?? 1);
  const excess = width / box.width - 1;
  return [(pointer.clientX - box.left) * excess, (pointer.clientY - box.top) * excess];
}

const scalable = (View) => class extends View {
  // Every event that a signal listens to, those of the window too, comes through such a stream.
  events(...selector) {
    const stream = super.events(...selector);
    const receive = stream.receive.bind(stream);
    stream.receive = (event) => {
      if (event.vega) {
        const [dx, dy] = pointerError(this, event);
        const measured = event.vega.xy;
        const xy = (item) => [measured(item)[0] + dx, measured(item)[1] + dy];
        Object.assign(event.vega, { xy, x: (item) => xy(item)[0], y: (item) => xy(item)[1] });
      }
      receive(event);
    };
    return stream;
  }

  // The browser finds the item under the pointer in an SVG; on a canvas Vega's handler does.
  initialize(...elements) {
    super.initialize(...elements);
    const handler = this._handler;
    const pick = handler.pickEvent?.bind(handler);
    if (pick) {
      handler.pickEvent = (event) => {
        const [dx, dy] = pointerError(this, event);
        return pick({ clientX: event.clientX + dx, clientY: event.clientY + dy });
      };
    }
    return this;
  }
};

const OPTIONS = {
  mode: "vega",
  ast: true,
  renderer: "none",
  actions: false,
  defaultStyle: false,
  tooltip: false,
  loader: { load: refuse, sanitize: refuse },
};

function refuse(url) {
  return Promise.reject(new Error(`A chart may not load ${url}`));
}

// The bundle does not export Vega, so its View class is taken from an empty chart.
const viewClass = embed(create("div"), {}, OPTIONS).then(({ view }) => scalable(view.constructor));

const tooltip = create("div", "wakeline-tooltip");
tooltip.setAttribute("role", "tooltip");
let tooltipValue;

function hideTooltip() {
  tooltip.remove();
  tooltipValue = undefined;
}

// Only ever text nodes: keys and values are the user's data.
function tooltipContent(value) {
  const words = (part) => (Array.isArray(part) ? part.join(", ") : String(part));
  if (typeof value !== "object" || Array.isArray(value)) return [create("div", "", words(value))];
  return Object.entries(value)
    .filter(([, part]) => part != null && part !== "")
    .flatMap(([key, part]) =>
      key === "title"
        ? [create("div", "wakeline-heading", words(part))]
        : [create("span", "wakeline-key", key), create("span", "wakeline-value", words(part))],
    );
}

function showTooltip(event, value, dark) {
  if (value == null || value === "") return hideTooltip();
  if (value !== tooltipValue) tooltip.replaceChildren(...tooltipContent(value));
  if (!tooltip.firstChild) return hideTooltip();
  tooltipValue = value;
  tooltip.classList.toggle("wakeline-dark", dark);
  if (!tooltip.isConnected) document.body.append(tooltip);
  const beside = (pointer, size, room) =>
    `${Math.max(4, pointer + 14 + size > room - 4 ? pointer - 14 - size : pointer + 14)}px`;
  const room = document.documentElement;
  tooltip.style.left = beside(event.clientX, tooltip.offsetWidth, room.clientWidth);
  tooltip.style.top = beside(event.clientY, tooltip.offsetHeight, window.innerHeight);
}

function countItems(mark) {
  if (mark.marktype === "group") {
    const children = mark.items.flatMap((group) => group.items ?? []);
    return children.reduce((sum, child) => sum + countItems(child), mark.items.length);
  }
  return ["area", "line", "trail"].includes(mark.marktype) ? 1 : mark.items.length;
}

async function draw(element, spec, renderer) {
  // Vega-Embed would warn of the version 5 schema, and take options from `usermeta`.
  const { $schema, usermeta, ...chart } = spec;
  // The chart is computed off the page first, so one that fails leaves the last one in place.
  const { view } = await embed(create("div"), chart, { ...OPTIONS, viewClass: await viewClass });
  const dark = isDark(view.background());
  const picture = create("div", "wakeline-picture");
  // A form of its own keeps this chart's radio buttons apart from another's of the same name.
  const controls = create("form", "wakeline-controls");
  controls.addEventListener("submit", (event) => event.preventDefault());
  picture.addEventListener("pointerleave", (event) => {
    if (event.pointerType !== "touch") hideTooltip();
  });

  element.wakelineView?.finalize();
  hideTooltip();
  adoptStyle(document);
  adoptStyle(element.getRootNode());
  const padding = view.padding();
  element.classList.add("wakeline");
  element.classList.toggle("wakeline-dark", dark);
  element.style.background = view.background() ?? "";
  element.style.setProperty("--wakeline-width", `${view.width() + padding.left + padding.right}px`);
  element.replaceChildren(controls, picture);

  const crowded = countItems(view.scenegraph().root) > MOST_SVG_ITEMS;
  view.tooltip((handler, event, item, value) => showTooltip(event, value, dark));
  view.renderer(renderer ?? (crowded ? "canvas" : "svg")).initialize(picture, controls);
  await view.runAsync();
  element.wakelineView = view;
  return view;
}

// Calls on one element take turns, so the last spec given is the one that stays.
function mount(element, spec, { renderer } = {}) {
  const turn = Promise.allSettled([element.wakelineReady]);
  element.wakelineReady = turn.then(() => draw(element, spec, renderer));
  return element.wakelineReady;
}

const waiting = document.getElementsByClassName("wakeline-spec");

function mountWaiting() {
  for (const source of [...waiting]) {
    const element = source.parentElement;
    source.remove();
    const mounted = (async () => mount(element, JSON.parse(source.dataset.spec)))();
    mounted.catch((error) => {
      element.textContent = `This chart could not be drawn: ${error.message}`;
      console.error(error);
    });
  }
}

// Notebooks and sites that change pages without loading add their charts later.
function start() {
  mountWaiting();
  new MutationObserver(mountWaiting).observe(document.documentElement, {
    childList: true,
    subtree: true,
  });
  window.addEventListener("scroll", hideTooltip, { capture: true, passive: true });
}

window.wakeline = { mount };
if (document.readyState === "loading") document.addEventListener("DOMContentLoaded", start);
else start();
