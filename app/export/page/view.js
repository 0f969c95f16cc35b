// A Vega view that may be shown at another size than its own, and that loads nothing.

// SVG stays sharp at any zoom, but restyling thousands of its
// elements on hover is slower than painting a canvas again.
const MAX_SVG_ITEMS = 2500;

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
    if (this.renderer() === "canvas") sharpen(this._renderer, () => this.enlarged ?? 1);
    return this;
  }
};

// A canvas that is shown larger than it was laid out needs more pixels than Vega gives it.
function sharpen(renderer, enlarged) {
  const resize = renderer.resize.bind(renderer);
  renderer.resize = (width, height, origin, ...rest) => {
    resize(width, height, origin, ...rest);
    if (enlarged() <= 1) return renderer;
    const [canvas, ratio] = [renderer.canvas(), devicePixelRatio * enlarged()];
    Object.assign(canvas, { width: Math.round(width * ratio), height: Math.round(height * ratio) });
    const context = Object.assign(canvas.getContext("2d"), { pixelRatio: ratio });
    context.setTransform(ratio, 0, 0, ratio, ratio * origin[0], ratio * origin[1]);
    return renderer;
  };
  renderer.resize(renderer._width, renderer._height, renderer._origin);
}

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

function countItems(mark) {
  if (mark.marktype === "group") {
    const children = mark.items.flatMap((group) => group.items ?? []);
    return children.reduce((sum, child) => sum + countItems(child), mark.items.length);
  }
  return ["area", "line", "trail"].includes(mark.marktype) ? 1 : mark.items.length;
}

// The chart is computed off the page first, so one that fails leaves the last one in place.
async function offscreenView({ vega, manual }) {
  // Vega-Embed would warn of the version 5 schema, and take options from `usermeta`. Vega writes
  // into a chart's rows, which layouts share.
  const { $schema, usermeta, ...chart } = structuredClone(vega);
  if (manual) chart.signals = [...chart.signals, ...manual.signals];
  return (await embed(create("div"), chart, { ...OPTIONS, viewClass: await viewClass })).view;
}

const rendererFor = (view) => (countItems(view.scenegraph().root) > MAX_SVG_ITEMS ? "canvas" : "svg");

function fullWidth(view) {
  return view.width() + view.padding().left + view.padding().right;
}

// Between the chart's own pixels, which are those of its signals, and the window's.
function projection(view) {
  const box = view.container().querySelector(".marks").getBoundingClientRect();
  const scale = box.width / fullWidth(view);
  const left = box.left + (view.padding().left + view.origin()[0]) * scale;
  const top = box.top + (view.padding().top + view.origin()[1]) * scale;
  return {
    scale,
    toWindow: (x, y) => ({ clientX: left + x * scale, clientY: top + y * scale }),
    toChart: ({ clientX, clientY }) => [(clientX - left) / scale, (clientY - top) / scale],
  };
}
