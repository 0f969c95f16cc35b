// A chart's numbers as tidy CSV, one table to a file.
//
// The rows are the tooltips of the widest layout, computed off the page with the reader's choices,
// so they are the same on any screen. There each `format(value, …)` gives the value itself.

const FORMULA = /^([\t\r]|\s*(?![+-]?\d+(\.\d+)?%?$|-$)[=+\-@])/; // as in export/tables.py
const UNKNOWN = ["", "–"];
const RAW = /\ue000(.*?)\ue001(.*?)\ue002/s; // a value and its format, between private characters
const MONEY_SIGN = /−([^\d\ue000]{0,5})\ue000(?=\d)/g; // money has its minus before the currency
const FOR_CSV = /^(c\d+_)?for_csv$/; // a mark may read this signal, to list more than it draws
const INCOMPLETE = / \(incomplete\)$/; // as in guides/incomplete.py
const MAX_UNITS = 3;

function withRawNumbers(code) {
  const open = [];
  return code.replace(/'(?:\\.|[^'\\])*'|"(?:\\.|[^"\\])*"|[\w.]*\(|\)/g, (token) => {
    if (token === ")") return open.pop() ? "],'\ue001')+'\ue002')" : token;
    if (token.endsWith("(")) open.push(token === "format(");
    return token === "format(" ? "('\ue000'+join([" : token;
  });
}

function withRawTooltips(marks) {
  return marks.map((mark) => {
    const copy = { ...mark, ...(mark.marks && { marks: withRawTooltips(mark.marks) }) };
    for (const [phase, channels] of Object.entries(mark.encode ?? {})) {
      if (!channels.tooltip?.signal) continue;
      const tooltip = { signal: withRawNumbers(channels.tooltip.signal) };
      copy.encode = { ...copy.encode, [phase]: { ...channels, tooltip } };
    }
    return copy;
  });
}

const opacityOf = (item) => (item.opacity ?? 1) * (item.fillOpacity ?? 1) * (item.strokeOpacity ?? 1);

// Each table's rows, with how strongly each is drawn and by how many marks.
function snapshot(figure) {
  return tablesOf(figure).map(({ key, chart, columns, spots, copies }) => ({
    key, chart, columns, size: spots.length,
    rows: spots.map(({ cells, words, item }) => ({ cells, words, opacity: opacityOf(item), copies: copies.get(words) })),
  }));
}

// A chart shows a selection by fading the other rows, or by drawing the selected ones again.
// Failing both, the selected rows are those that name what is picked.
function selectedRows({ rows }, unselected, names) {
  const before = new Map((unselected?.rows ?? []).map((row) => [row.words, row]));
  const tests = [
    (row) => row.copies > (before.get(row.words)?.copies ?? Infinity),
    (row) => row.opacity >= (before.get(row.words)?.opacity ?? 0),
    (row) => row.cells.some((cell) => names.includes(cell)),
  ];
  return tests.map((test) => rows.filter(test)).find((kept) => kept.length && kept.length < rows.length) ?? rows;
}

// The facets of one chart make one table.
function withFacetsJoined(tables) {
  const joined = new Map();
  for (const table of tables) {
    const { key, chart, columns, rows, size } = table;
    if (chart.group == null) {
      joined.set(key, table);
      continue;
    }
    const shared = JSON.stringify(["facets", chart.group, columns]);
    const earlier = joined.get(shared) ?? { chart: { ...chart, name: "" }, columns: ["Facet", ...columns], rows: [], size: 0 };
    const named = rows.map(({ cells }) => ({ cells: [chart.name, ...cells] }));
    joined.set(shared, { ...earlier, rows: earlier.rows.concat(named), size: earlier.size + size });
  }
  return [...joined.values()];
}

// The longest table of the first chart that has more than a row, other than that of its strips. If a
// selection leaves that whole and brings tables of its own, it is the longest of those, unless that
// is a short excerpt that the chart opened with. `size` counts rows with no selection.
function mainTable(tables, untouched) {
  const chart = tables.find(({ size }) => size > 1)?.chart;
  const own = tables.filter((table) => table.chart === chart);
  const ofStrips = ({ columns }) => columns.includes("Measure") && columns.includes("Period");
  const [longest] = [...own].sort((a, b) => ofStrips(a) - ofStrips(b) || b.size - a.size);
  const [added] = own.filter(({ size }) => !size).sort((a, b) => ofStrips(a) - ofStrips(b) || b.rows.length - a.rows.length);
  const isExcerpt = added && untouched && 10 * added.rows.length < longest.size;
  return added && !isExcerpt && longest.rows.length >= longest.size ? added : longest;
}

// The main table comes first.
async function tidyTables(figure) {
  const { first: layout } = figure;
  const signals = layout.vega.signals.map((signal) => (FOR_CSV.test(signal.name) ? { ...signal, value: true } : signal));
  const view = await offscreenView({ ...layout, vega: { ...layout.vega, signals, marks: withRawTooltips(layout.vega.marks) } });
  const copy = { view, layout };
  try {
    const state = stateOf(figure);
    await restore(copy, state);
    const names = layout.manual.picks.map((name) => view.signal(`${name}_named`));
    const [tables, cleared] = [snapshot(copy), selections(copy)];
    await setSignals(view, Object.fromEntries(cleared));
    const unselected = new Map((cleared.length ? snapshot(copy) : tables).map((table) => [table.key, table]));
    const found = withFacetsJoined(tables.map((table) => ({
      ...table,
      size: unselected.get(table.key)?.size ?? 0,
      rows: cleared.length ? selectedRows(table, unselected.get(table.key), names) : table.rows,
    })));
    const signs = layout.vega.config?.locale?.number ?? {};
    const main = mainTable(found, !Object.keys(state.signals).length);
    // A table of one column, such as the names beside a picture, has no numbers to give.
    return found.filter((one) => one === main || one.columns.length > 1).sort((a, b) => (b === main) - (a === main)).map(({ chart, columns, rows }) => {
      const nouns = Object.values(chart.nouns ? view.signal(chart.nouns) : {});
      const own = (name, n) => tidyColumns(name || "Item", rows.map(({ cells }) => cells[n] ?? ""), signs, nouns);
      return { name: chart.name, lines: columns, count: rows.length, columns: columns.flatMap(own) };
    });
  } finally {
    view.finalize();
  }
}

// Numbers that a mark wrote out beforehand, such as "1,204 trips", in the form of raw ones.
function asRaw(cells, { decimal = ".", thousands = "," }, nouns) {
  const literal = (sign) => sign.replace(/[.]/g, "\\.");
  const whole = `\\d{1,3}(?:${literal(thousands)}\\d{2,3})*${literal(thousands)}\\d{3}|0|[1-9]\\d*`;
  const number = new RegExp(`^([−+-]?)(${whole})(?:${literal(decimal)}(\\d+))?(?:(\\s?%)|( .+))?$`);
  const parts = cells.map((cell) => (UNKNOWN.includes(cell) ? "" : number.exec(cell)));
  const isNoun = (unit) => nouns.some((forms) => forms.includes(unit.trim()));
  const isWritten = (found) => found && (found[4] || found[5] || /\D/.test(found[1] + found[2]) || (found[3] && decimal !== "."));
  if (parts.some((found) => found === null || (found[5] && !isNoun(found[5]))) || !parts.some(isWritten)) return cells;
  return parts.map((found) => {
    if (!found) return "";
    const [, sign, digits, decimals = 0, percent, unit = ""] = found;
    const value = `${sign.replace("−", "-")}${digits.replace(/\D/g, "")}.${decimals}${percent ? "e-2" : ""}`;
    return `\ue000${value}\ue001${percent ? "%" : ""}\ue002${unit}`;
  });
}

// A line of a tooltip as columns, each a heading and its cells: "433 sessions (25%)" becomes 433
// under "… (sessions)" and 0.25 under "… (share)". Words before the first number are a column too.
function tidyColumns(label, cells, signs, nouns) {
  if (cells.some((cell) => INCOMPLETE.test(cell))) {
    const flags = [`${label} (complete)`, ...cells.map((cell) => !INCOMPLETE.test(cell))];
    return [[label, ...cells.map((cell) => cell.replace(INCOMPLETE, ""))], flags];
  }
  const bare = (words) => words.replace(/^[\s,;:·()]+|[\s,;:·()]+$/g, "");
  const raw = cells.some((cell) => RAW.test(cell)) ? cells : asRaw(cells, signs, nouns);
  const split = raw.map((cell) => cell.replace(MONEY_SIGN, "$1\ue000-").split(RAW));
  const known = (words) => (UNKNOWN.includes(words) ? "" : words);
  if (split.every((parts) => parts.length === 1)) return [[label, ...cells.map(known)]];

  const columns = new Map();
  function put(name, row, value) {
    if (!columns.has(name)) columns.set(name, cells.map(() => ""));
    columns.get(name)[row] = value;
  }
  for (let at = 1; split.some((parts) => at < parts.length); at += 3) {
    const units = split.map((parts) => {
      // A number's unit runs up to a comma. What follows that comma describes the next number.
      const clauses = (index) => (parts[index] ?? "").split(/[,;] /);
      const lead = at > 1 ? clauses(at - 1).slice(1).at(-1) : "";
      const words = bare(lead || "") || bare(clauses(at + 2)[0]);
      const unit = nouns.find((forms) => forms.includes(words))?.[1] ?? words;
      return at > 1 && parts[at + 1]?.endsWith("%") ? `share ${unit}`.trim() : unit;
    });
    const [inHeading, earlier] = [new Set(units).size <= MAX_UNITS, new Set(columns.keys())];
    split.forEach((parts, row) => {
      if (at >= parts.length) return;
      const name = inHeading && units[row] ? `${label} (${units[row]})` : label;
      const value = parts[at] === "" ? NaN : Number(parts[at]);
      put(earlier.has(name) ? `${name} ${(at + 2) / 3}` : name, row, Number.isFinite(value) ? +value.toPrecision(12) : "");
      if (!inHeading) put(`${label} (unit)`, row, units[row]);
    });
  }
  const leads = split.map((parts) => known(bare(parts[0])));
  if (leads.some(Boolean)) columns.set(`${label} (note)`, leads);
  return [...columns].map(([name, values]) => [name, ...values]);
}

function csvOf({ columns }) {
  const field = (value) => {
    const safe = typeof value === "string" && FORMULA.test(value) ? `'${value}` : String(value);
    return /[",;\t\r\n]/.test(safe) ? `"${safe.replaceAll('"', '""')}"` : safe;
  };
  const lines = columns[0].map((_, row) => columns.map((column) => field(column[row])).join(","));
  return `\ufeff${lines.join("\r\n")}\r\n`; // Excel needs the byte order mark
}
