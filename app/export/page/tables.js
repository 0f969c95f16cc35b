// The numbers that a chart shows, as tables; and its words, for a screen reader.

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
