// What the reader has chosen: kept from one layout to the next, and in a link.

const LINK = "#wakeline=";

const initialValue = ({ layout }, name) => layout.vega.signals.find((signal) => signal.name === name).value ?? null;

// Pixels are kept with the size of their panel, and picks also by their names.
function stateOf(figure) {
  const { view, layout: { manual } } = figure;
  if (!manual) return null;
  const [signals, sizes, names] = [{}, {}, {}];
  for (const { name, sizes: own } of manual.state) {
    const value = view.signal(name) ?? null;
    if (same(value, initialValue(figure, name))) continue;
    signals[name] = value;
    if (own.length && value) sizes[name] = own;
  }
  for (const name of manual.picks) if (name in signals) names[name] = view.signal(`${name}_named`) ?? null;
  return { id: manual.id, version: manual.version, signals, sizes, names };
}

// A link is anyone's text, so a value must be of the kind that its signal holds.
function isSameType(value, usual) {
  if (value === null) return usual === null;
  return usual === null || (typeof value === typeof usual && Array.isArray(value) === Array.isArray(usual));
}

function resized(value, from, to) {
  if (!to.length || value === null) return value;
  const parts = to.map((size, n) => {
    const part = value?.[n] * (size / from?.[n]);
    return Number.isInteger(value?.[n]) ? Math.round(part) : part;
  });
  return parts.every(Number.isFinite) ? parts : undefined;
}

// Some signals reset others when they change, so those are set again.
async function setSignals(view, values) {
  for (let pass = 0; pass < 3; pass++) {
    const wrong = Object.entries(values).filter(([name, value]) => !same(view.signal(name) ?? null, value));
    if (!wrong.length) return;
    for (const [name, value] of wrong) view.signal(name, value);
    await view.runAsync();
  }
}

async function pickNamed(view, signal, name) {
  await view.signal(`${signal}_wanted`, name).runAsync();
  return view.signal(`${signal}_found`) ?? null;
}

// Once the data have changed, only names still mean what they did.
async function restore(figure, { version, signals, sizes, names }) {
  const { view, layout: { manual } } = figure;
  const values = {};
  for (const { name, sizes: own } of version === manual.version ? manual.state : []) {
    const [usual, value] = [initialValue(figure, name), resized(signals?.[name], sizes?.[name], own)];
    const cleared = value === null && manual.selections.includes(name);
    values[name] = cleared || (value !== undefined && isSameType(value, usual)) ? value : usual;
  }
  await setSignals(view, values);
  for (const signal of manual.picks) {
    const name = names?.[signal];
    if (typeof name !== "string" || view.signal(`${signal}_named`) === name) continue;
    values[signal] = await pickNamed(view, signal, name);
  }
  await setSignals(view, values);
}

// The names of the signals that hold a selection at present, with what clears each.
function selections({ view, layout: { manual } }) {
  return (manual?.selections ?? [])
    .map((name) => [name, view.signal(`${name}_none`) ?? null])
    .filter(([name, none]) => !same(view.signal(name) ?? null, none));
}

// The selection, or if there is none, the zoom and all else that has no control of its own.
async function clear(figure) {
  const { view, layout: { manual } } = figure;
  let changes = selections(figure);
  if (!changes.length) {
    changes = (manual?.state ?? [])
      .filter(({ name, control }) => !control && !manual.selections.includes(name))
      .map(({ name }) => [name, initialValue(figure, name)])
      .filter(([name, value]) => !same(view.signal(name) ?? null, value));
  }
  await setSignals(view, Object.fromEntries(changes));
  return changes.length > 0;
}

function linkTo(state) {
  const bytes = new TextEncoder().encode(JSON.stringify(state));
  const code = btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
  return location.href.split("#")[0] + LINK + code.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
}

function linkedState(manual) {
  if (!manual || !location.hash.startsWith(LINK)) return null;
  try {
    const code = location.hash.slice(LINK.length).replaceAll("-", "+").replaceAll("_", "/");
    const bytes = Uint8Array.from(atob(code), (letter) => letter.charCodeAt(0));
    const state = JSON.parse(new TextDecoder().decode(bytes));
    return state.id === manual.id ? state : null;
  } catch {
    return null; // it was cut short, and the chart opens as usual
  }
}
