// Polls the server and shows its state. Everything from the spec or the data is set as text.

const POLL_MILLISECONDS = 300;
const element = (id) => document.getElementById(id);
const rootField = element("root").elements.page;
let revision = 0;
let drawn = 0;
let knot = null;
let paramsShown = "";

function create(tag, properties, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children);
  return node;
}

async function post(route, body) {
  document.body.classList.add("busy");
  try {
    const headers = { "Content-Type": "application/json" };
    const response = await fetch(route, { method: "POST", headers, body: JSON.stringify(body) });
    const answer = await response.json();
    element("answer").textContent = answer.error ?? answer.message ?? "";
  } finally {
    document.body.classList.remove("busy");
  }
}

function control({ name, default: value, description, choices, min, max, step }) {
  const listed = (items) => `[${items.map((item) => JSON.stringify(item)).join(", ")}]`;
  const written = Array.isArray(value) ? listed(value) : (value ?? "");
  const shown = create("output");
  let input = create("input");
  if (choices.length) {
    input = create("select", {}, ...choices.map((choice) => new Option(choice, choice)));
  } else if (min !== null && max !== null) {
    const whole = [min, max, Number(value)].every(Number.isInteger) && max - min > 1;
    input = create("input", { type: "range", min, max, step: step ?? (whole ? 1 : (max - min) / 100) });
    input.addEventListener("input", () => (shown.textContent = ` ${input.value}`));
    shown.textContent = ` ${written}`;
  }
  Object.assign(input, { name, value: written });
  input.addEventListener("change", () => post("/param", { name, value: input.value }));
  return create("label", {}, create("b", {}, name), shown, input, create("small", {}, description));
}

function fill(id, children) {
  element(id).hidden = !children.length;
  element(id).lastElementChild.replaceChildren(...children);
}

function pickKnot(picked) {
  knot = picked;
  for (const button of element("label").querySelectorAll("button")) button.disabled = !knot;
}

async function drawChart(mark) {
  const chart = await (await fetch("/chart")).json();
  const others = async () => (await fetch(`/layouts/${chart.drawn}`)).json();
  const onView = (view) => followPicks(view, mark);
  await wakeline.mount(element("chart"), chart.vega, { manual: chart.manual, others, onView });
  drawn = chart.drawn;
}

function followPicks(view, mark) {
  if (mark === "knotline") {
    pickKnot(view.signal("knot"));
    view.addSignalListener("knot", (_, picked) => pickKnot(picked));
  } else if (mark === "tree") {
    view.addSignalListener("page", (_, page) => (rootField.value = page ?? ""));
  }
}

async function show(state) {
  if (state.drawn !== drawn) await drawChart(state.mark);
  document.title = `${state.spec} – Wakeline`;
  document.body.classList.toggle("stale", Boolean(state.error));
  element("spec").textContent = state.spec;
  element("error").hidden = !state.error;
  element("error").textContent = state.error ?? "";
  const work = state.reused ? "Redrawn, without running the transforms," : "Compiled";
  const failure = state.drawn ? "Showing the last good chart." : "No chart yet.";
  element("status").textContent = state.error ? failure : `${work} in ${state.seconds.toFixed(1)} s.`;
  element("label").hidden = state.mark !== "knotline";
  element("root").hidden = state.mark !== "tree";
  for (const kind of ["warnings", "notes"]) {
    fill(kind, state[kind].map((message) => create("li", {}, message)));
  }
  // Controls are rebuilt only when they differ, and the one in use keeps the focus.
  if (JSON.stringify(state.params) !== paramsShown) {
    const focused = document.activeElement.name;
    paramsShown = JSON.stringify(state.params);
    fill("params", state.params.map(control));
    [...element("params").querySelectorAll("[name]")].find((one) => one.name === focused)?.focus();
  }
}

async function follow() {
  try {
    const state = await (await fetch("/state")).json();
    if (state.revision !== revision) await show(state);
    revision = state.revision;
  } catch (error) {
    element("status").textContent = `The preview has stopped (${error.message}).`;
    [revision, drawn] = [-1, -1];
  }
  setTimeout(follow, POLL_MILLISECONDS);
}

element("label").addEventListener("click", ({ target }) => {
  if (target.dataset.salient) post("/label", { knot, drawn, salient: JSON.parse(target.dataset.salient) });
});
element("root").addEventListener("submit", (event) => {
  event.preventDefault();
  post("/root", { page: rootField.value || null });
});
element("root").addEventListener("reset", () => post("/root", { page: null }));
follow();
