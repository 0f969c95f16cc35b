// What the reader has chosen: kept from one layout to the next, and in a link.

const LINK = "#wakeline=";

const opening = ({ layout }, name) => layout.vega.signals.find((signal) => signal.name === name).value ?? null;

// Pixels are kept as shares of their panel, and picks also by their names.
function stateOf(figure) {
  const { view, layout: { manual } } = figure;
  if (!manual) return null;
  const [signals, names] = [{}, {}];
  for (const { name, sizes } of manual.state) {
    const value = view.signal(name) ?? null;
    if (same(value, opening(figure, name))) continue;
    const share = (part, n) => Number((part / (sizes[n] ?? 1)).toPrecision(9));
    signals[name] = sizes.length && value ? value.map(share) : value;
  }
  for (const name of manual.picks) if (name in signals) names[name] = view.signal(`${name}_named`) ?? null;
  return { id: manual.id, version: manual.version, signals, names };
}

// A link is anyone's text, so a value must be of the kind that its signal holds.
function suits(value, { control, sizes }, usual) {
  if (sizes.length) return value === null ? usual?.length !== 3 : value?.length === sizes.length && value.every?.(Number.isFinite);
  if (value === null) return !control;
  return usual === null || (typeof value === typeof usual && Array.isArray(value) === Array.isArray(usual));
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
async function restore(figure, { version, signals, names }) {
  const { view, layout: { manual } } = figure;
  const values = {};
  for (const entry of version === manual.version ? manual.state : []) {
    const { name, sizes } = entry;
    const [usual, value] = [opening(figure, name), signals?.[name]];
    if (value === undefined || !suits(value, entry, usual)) values[name] = usual;
    else values[name] = sizes.length && value ? value.map((part, n) => part * sizes[n]) : value;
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
      .map(({ name }) => [name, opening(figure, name)])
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
