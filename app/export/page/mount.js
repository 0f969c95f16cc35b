// Puts charts in the page, and keeps each in the layout that suits its column and its host.

const SPOKEN_ROWS = 20;
const NARROW = 500; // below this width the controls follow the picture, so that the title is first

const figures = new Set(); // those that are in the page
let watchAncestors = () => {};

// The parts that outlast a change of layout, so that the focus stays where it was.
function figureIn(element) {
  const [words, spoken, news] = [0, 1, 2].map(() => create("div", "wakeline-unseen"));
  const frame = withAttributes(create("div", "wakeline-frame"), {
    role: "application",
    "aria-roledescription": "chart",
    "aria-description": KEYS,
    tabindex: 0,
  });
  news.setAttribute("aria-live", "polite");
  const figure = { element, frame, words, spoken, news, say: (text) => (news.textContent = text) };
  Object.assign(figure, toolsOf(figure), { dropRing: followKeys(figure) });
  followTouch(figure);
  frame.addEventListener("pointerleave", (event) => event.pointerType !== "touch" && hideTooltip());
  new ResizeObserver(() => requestAnimationFrame(() => adapt(figure))).observe(element);
  return figure;
}

// Changes to one element take turns, so the last spec given is the one that stays.
function enqueue(element, change) {
  element.wakelineReady = Promise.allSettled([element.wakelineReady]).then(change);
  return element.wakelineReady;
}

function columnOf(element, { vega }) {
  const { left = 0, right = 0 } = vega.padding ?? {};
  element.style.setProperty("--wakeline-width", `${vega.width + left + right}px`);
  return element.clientWidth || document.documentElement.clientWidth; // it may be in a closed tab
}

async function draw(figure, source, layout, state) {
  const { element, frame } = figure;
  const view = await offscreenView(layout);
  const dark = Boolean(isDark(view.background()));
  const picture = withAttributes(create("div", "wakeline-picture"), { "aria-hidden": "true" });
  // A form of its own keeps this chart's radio buttons apart from another's of the same name.
  const controls = create("form", "wakeline-controls");
  controls.addEventListener("submit", (event) => event.preventDefault());
  if (state) await restore({ view, layout }, state);

  figure.view?.finalize();
  figure.controls?.remove();
  figure.dropRing();
  hideTooltip();
  Object.assign(figure, source, { view, layout, controls, mouse: new Mouse(view, dark) });
  element.classList.toggle("wakeline-dark", dark);
  element.style.background = view.background() ?? "";
  element.style.setProperty("--wakeline-paper", element.style.background);
  if (isStandalone()) document.body.style.background = element.style.background;
  withAttributes(element, { role: "figure", "aria-label": titleOf(layout.vega) });
  frame.setAttribute("aria-label", titleOf(layout.vega));
  figure.words.replaceChildren(...wordsOf(layout));
  if (frame.parentElement !== element) element.replaceChildren(figure.words, frame, figure.spoken, figure.news);
  if (layout.manual && !figure.tools.isConnected) element.append(figure.tools);
  if (!layout.manual) figure.tools.remove();
  frame[layout.manual && view.width() < NARROW ? "after" : "before"](controls);
  frame.replaceChildren(picture);

  view.tooltip((handler, event, item, value) => showTooltip(event, value, dark));
  view.addEventListener("click", (event, item) => isButton(item) && hideTooltip());
  view.renderer(source.renderer ?? rendererFor(view)).initialize(picture, controls);
  fit(figure);
  await view.runAsync();
  if (layout.manual) followState(figure);
  element.wakelineView = view;
  figures.add(figure);
  watchAncestors(element);
  source.onView?.(view);
  return view;
}

// The tables and the link follow the reader, once the chart has come to rest.
function followState(figure) {
  const { view, layout } = figure;
  let timer;
  function refresh() {
    if (figure.view !== view) return;
    const firsts = tablesOf(figure).filter((one, n, all) => one.chart !== all[n - 1]?.chart);
    figure.spoken.replaceChildren(...firsts.map((series) => tableOf(series, SPOKEN_ROWS)));
    figure.refresh();
  }
  for (const { name } of layout.manual.state) {
    view.addSignalListener(name, () => {
      clearTimeout(timer);
      timer = setTimeout(refresh, 400);
    });
  }
  refresh();
}

// A notebook takes cells out of the page and puts them back, and some sites never load again.
function adapt(figure) {
  const { element } = figure;
  if (!figure.layout) return;
  const adapted = enqueue(element, async () => {
    if (figure.view) figure.state = stateOf(figure);
    if (!element.isConnected) {
      figure.view?.finalize();
      figure.view = null;
      figures.delete(figure);
      return element.wakelineView;
    }
    const { first, all, renderer, onView } = figure;
    const layout = await layoutFor(figure, columnOf(element, first), hostIsDark(element));
    if (layout !== figure.layout || !figure.view) {
      return draw(figure, { first, all, renderer, onView }, layout, figure.state);
    }
    fit(figure);
    return figure.view;
  });
  adapted.catch(console.error);
}

// `spec` may be a function that gives it. `others` gives the further layouts, and is called only if one is needed.
function mount(element, spec, { renderer, manual, others = () => [], onView } = {}) {
  const figure = (element.wakelineFigure ??= figureIn(element));
  return enqueue(element, async () => {
    const first = { vega: typeof spec === "function" ? await spec() : spec, manual, dark: false };
    let known;
    const all = async () => (known ??= expanded(first, await others()));
    adoptStyle(document);
    adoptStyle(element.getRootNode());
    element.classList.add("wakeline");
    const layout = await layoutFor({ first, all }, columnOf(element, first), hostIsDark(element));
    const state = figure.layout ? null : linkedState(manual);
    const view = await draw(figure, { first, all, renderer, onView }, layout, state);
    if (state && !isStandalone()) element.scrollIntoView();
    return view;
  });
}

function followLink() {
  for (const figure of figures) {
    const state = linkedState(figure.layout.manual);
    if (state) enqueue(figure.element, () => restore(figure, state).then(() => figure.view));
    if (state && !isStandalone()) figure.element.scrollIntoView();
  }
}

const waiting = document.getElementsByClassName("wakeline-spec");

function mountWaiting() {
  for (const source of [...waiting]) {
    const [element, { spec, manual = "null", layouts = "[]" }] = [source.parentElement, source.dataset];
    source.remove();
    const mounted = (async () =>
      mount(element, () => unpacked(spec), { manual: JSON.parse(manual), others: () => unpacked(layouts) }))();
    mounted.catch((error) => {
      element.textContent = `This chart could not be drawn: ${error.message}`;
      console.error(error);
    });
  }
}

// Notebooks and sites that change pages without loading add their charts later.
function start() {
  watchAncestors = watchHost(() => figures.forEach(adapt));
  mountWaiting();
  new MutationObserver(mountWaiting).observe(document.documentElement, {
    childList: true,
    subtree: true,
  });
  addEventListener("scroll", hideTooltip, { capture: true, passive: true });
  addEventListener("touchstart", hideTooltip, { capture: true, passive: true });
  addEventListener("hashchange", followLink);
}

window.wakeline = { mount };
if (document.readyState === "loading") document.addEventListener("DOMContentLoaded", start);
else start();
