// The numbers that a chart shows, as tables and as CSV; and its words, for a screen reader.

const FORMULA = /^([\t\r]|\s*(?![+-]?\d+(\.\d+)?%?$|-$)[=+\-@])/; // as in export/tables.py
const UNKNOWN = ["", "–"];

function tablesOf({ view, layout: { manual } }) {
  return seriesOf(view, manual).filter((series) => !series.control);
}

function tableOf({ chart, columns, spots }, most) {
  const table = create("table", "wakeline-table"); // some hosts wrap any that has no class
  const count = spots.length.toLocaleString("en");
  const rows = spots.length > most ? `the first ${most} of ${count} rows` : `${count} row${spots.length > 1 ? "s" : ""}`;
  table.createCaption().textContent = `${chart.name && `${chart.name}: `}${columns.join(", ")} (${rows})`;
  const cell = (tag, words, n) => {
    const numeric = /^[−+-]?\d[\d.,\s]*(%| \D+)?$/.test(spots[0].cells[n]);
    return create(tag, numeric && n ? "wakeline-number" : "", words);
  };
  const heads = columns.map((name, n) => withAttributes(cell("th", name || "Item", n), { scope: "col" }));
  table.createTHead().insertRow().append(...heads);
  const body = table.createTBody();
  for (const { cells } of spots.slice(0, most)) body.insertRow().append(...cells.map((words, n) => cell("td", words, n)));
  return table;
}

// A column such as "1,204 trips" becomes plain numbers, and its noun goes into its heading.
function plainColumn(heading, cells, { decimal = ".", thousands = "," }, nouns) {
  const literal = (sign) => sign.replace(/[.]/g, "\\.");
  const whole = `\\d{1,3}(?:${literal(thousands)}\\d{2,3})*${literal(thousands)}\\d{3}|\\d+`;
  const number = new RegExp(`^([−+-]?)(${whole})(?:${literal(decimal)}(\\d+))?(?:(\\s?%)| (.+))?$`);
  const parts = cells.map((cell) => (UNKNOWN.includes(cell) ? "" : number.exec(cell)));
  const units = [...new Set(parts.map((found) => found?.[5]).filter(Boolean))];
  const noun = nouns.find((forms) => units.every((unit) => forms.includes(unit)));
  if (parts.includes(null) || (units.length && !noun)) {
    return [heading, ...cells.map((cell) => (UNKNOWN.includes(cell) ? "" : cell))];
  }
  const written = ([, sign, digits, decimals, percent]) =>
    sign.replace("−", "-").replace("+", "") + digits.replace(/\D/g, "") + (decimals ? `.${decimals}` : "") + (percent ? "%" : "");
  return [units.length ? `${heading} (${noun[1]})` : heading, ...parts.map((found) => found && written(found))];
}

// Several tables stand one under another, each under its own columns.
function csvOf(figure, tables) {
  const signs = figure.layout.vega.config?.locale?.number ?? {};
  const named = new Set(tables.map(({ chart }) => chart)).size > 1;
  const rows = tables.flatMap(({ chart, columns, spots }, number) => {
    const nouns = Object.values(chart.nouns ? figure.view.signal(chart.nouns) : {});
    const plain = columns.map((name, n) => plainColumn(name || "Item", spots.map(({ cells }) => cells[n] ?? ""), signs, nouns));
    const lead = [...(named ? [["Chart", chart.name]] : []), ...(tables.length > 1 ? [["Table", `${number + 1}`]] : [])];
    return spots.map((_, row) => new Map([...lead, ...plain.map((column) => [column[0], column[row + 1]])]));
  });
  const headings = [...new Set(rows.flatMap((row) => [...row.keys()]))];
  const field = (words) => {
    const safe = FORMULA.test(words) ? `'${words}` : words;
    return /[",;\t\r\n]/.test(safe) ? `"${safe.replaceAll('"', '""')}"` : safe;
  };
  const lines = [headings, ...rows.map((row) => headings.map((name) => row.get(name) ?? ""))];
  return `\ufeff${lines.map((line) => line.map(field).join(",")).join("\r\n")}\r\n`; // Excel needs the mark
}

// The picture's words are hidden from a screen reader, which gets them here, in order.
function wordsOf({ vega, manual }) {
  const paragraphs = (lines) => lines.filter(Boolean).map((line) => create("p", "", line));
  if (!manual) return paragraphs([vega.description]);
  const charts = manual.charts.flatMap(({ name, summary, findings, notes }) => {
    const list = create("ul");
    list.append(...findings.map(([kind, text]) => create("li", "", (kind === "caveat" ? "Caveat: " : "") + text)));
    return [...paragraphs([name]), ...(findings.length ? [list] : []), ...paragraphs([summary, ...notes])];
  });
  return [...paragraphs([manual.subtitle]), ...charts, ...paragraphs(manual.notes)];
}
