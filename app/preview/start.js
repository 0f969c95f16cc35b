// Holds the author's choices, sends them with each request, and shows what comes back.
// Everything from the file is set as text.

const element = (id) => document.getElementById(id);
const settings = {};
let template = null;
let columns = {}; // each column's commonest values
let questionsShown = "";
let turn = 0; // answers to an earlier change are dropped

function create(tag, properties, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children.filter(Boolean));
  return node;
}

async function post(route, body) {
  const headers = { "Content-Type": "application/json" };
  try {
    return await (await fetch(route, { method: "POST", headers, body: JSON.stringify(body) })).json();
  } catch {
    return { error: "Wakeline did not answer. Look at the terminal in which it runs." };
  }
}

function say(id, text) {
  Object.assign(element(id), { textContent: text ?? "", hidden: !text });
}

function set(key, value) {
  if (value === "" || value === null) delete settings[key];
  else settings[key] = value;
}

// The file

function showFile(file, choices) {
  document.title = `${file.name} – Wakeline`;
  element("name").textContent = file.name;
  element("save").elements[0].value ||= file.spec;
  const size = file.rows && `${file.count.toLocaleString("en")} rows`;
  element("status").textContent = [size, choices?.export].filter(Boolean).join(" · ");
  const [sheet, header] = ["sheet", "header-line"].map((id) => element(id).lastElementChild);
  element("sheet").hidden = file.sheets.length < 2;
  if (!sheet.length) sheet.append(...file.sheets.map((name) => new Option(name)));
  sheet.value = settings["data.sheet"] ?? file.sheet;
  element("header-line").hidden = Boolean(file.rows) && file.headerLine === null;
  header.value = settings["data.header-line"] ?? file.headerLine ?? "";
  element("date-order").classList.toggle("doubt", Boolean(choices?.datesInDoubt));

  const roleOf = (name) => choices?.roles.find((role) => role.column === name)?.role;
  const cell = (tag, name, ...content) => create(tag, { className: roleOf(name) ? "bound" : "" }, ...content);
  const tag = (name) => roleOf(name) && create("span", { className: "tag" }, roleOf(name));
  const heads = file.columns?.map((name) => cell("th", name, name, tag(name)));
  const rows = file.rows?.map((row) => row.map((text, index) => cell("td", file.columns[index], text?.replace(/ 00:00:00$/, ""))));
  element("rows").replaceChildren(...(rows ? [heads, ...rows] : []).map((row) => create("tr", {}, ...row)));
}

// The questions

function showQuestions(questions, templates) {
  const menu = element("templates");
  if (!menu.length) menu.append(...templates.map(({ name, purpose }) => create("option", { title: purpose }, name)));
  menu.value = template;
  const listed = JSON.stringify([questions, readingSettings()]);
  if (listed !== questionsShown) {
    questionsShown = listed;
    const card = ({ template: value, title, columns }) =>
      create(
        "label",
        { className: "card question" },
        create("input", { type: "radio", name: "question", value }),
        create("span", { className: "picture", ariaHidden: "true" }, "Drawing…"),
        create("b", {}, title),
        create("small", { title: columns }, columns),
      );
    element("questions").replaceChildren(...questions.map(card));
  }
  for (const radio of element("questions").querySelectorAll("input")) radio.checked = radio.value === template;
}

const readingSettings = () => Object.fromEntries(Object.entries(settings).filter(([key]) => key.startsWith("data.")));

// A question's picture is its chart, without the words above and below.
async function drawPicture(radio, vega, view) {
  const picture = radio.nextElementSibling;
  radio.dataset.drawn = "true";
  if (!vega) return picture.replaceChildren("Needs a choice from you");
  const scale = 0.5;
  const whole = await (view ?? (await wakeline.mount(element("studio"), vega))).toCanvas(scale);
  const top = Math.max(0, vega.padding.top - 8) * scale;
  const canvas = create("canvas", { width: whole.width, height: Math.min(whole.height - top, whole.width * 0.62) });
  canvas.getContext("2d").drawImage(whole, 0, -top);
  picture.replaceChildren(canvas);
}

async function drawPictures(mine) {
  for (const radio of element("questions").querySelectorAll("input:not([data-drawn])")) {
    if (mine !== turn) return;
    await drawPicture(radio, (await post("/chart", { template: radio.value, settings: readingSettings() })).vega);
  }
}

// The form

function roleMenu({ key, role, meaning, required, column, sure, reason, options }) {
  const option = ({ name, samples }) => new Option(samples.length ? `${name}  ·  ${samples.join(", ")}` : name, name);
  const group = (label, likely) => {
    const found = options.filter((one) => one.likely === likely);
    return found.length && create("optgroup", { label }, ...found.map(option));
  };
  const none = (!required || !column) && new Option(required ? "Choose a column" : "None", "none");
  const menu = create("select", { name: key, id: key, title: meaning }, none, group("Likeliest first", true), group("Other columns", false));
  menu.value = column ?? "none";
  menu.setAttribute("aria-describedby", `${key}.about`);
  const guess = column && !sure && create("span", { className: "tag guess" }, "a guess");
  return create(
    "div",
    { className: guess || (required && !column) ? "doubt" : "" },
    create("label", { htmlFor: key }, role.replace("-", " "), guess),
    menu,
    create("small", { id: `${key}.about` }, reason ?? meaning),
  );
}

function paramControl({ key, value, choices }) {
  const steps = [value ?? []].flat().map((step) => step.page ?? step).join(", ");
  const control = choices.length
    ? create("select", { name: key }, new Option("Default", ""), ...choices.map((choice) => new Option(choice)))
    : create("input", { name: key });
  control.value = choices.length ? (value ?? "") : steps;
  return create("label", {}, key, control);
}

function wordControl(label, name, placeholder) {
  const input = create("input", { name, placeholder, value: settings[name] ?? "", autocomplete: "off" });
  if (name === "currency") input.setAttribute("list", "currencies");
  return create("label", {}, label, input);
}

// Controls are rebuilt only when they differ, so that typing goes on and the focus stays.
function fill(parent, description, make) {
  if (parent.dataset.shown === JSON.stringify(description)) return;
  parent.dataset.shown = JSON.stringify(description);
  parent.replaceChildren(...make());
}

function showChoices(choices) {
  const focused = document.activeElement;
  const shown = choices.roles.filter((role) => role.required || role.column || role.key in settings);
  const more = choices.roles.filter((role) => !shown.includes(role));
  fill(element("roles"), shown, () => shown.map(roleMenu));
  fill(element("more").lastElementChild, more, () => more.map(roleMenu));
  element("more").hidden = !more.length;
  fill(element("params"), choices.params, () => choices.params.map(paramControl));
  const { nouns } = choices;
  fill(element("nouns"), [template, nouns.map(({ key }) => key), choices.currency === null], () => [
    ...nouns.map(({ key, value }) => wordControl(`Word for ${key.slice(6)}`, key, value)),
    ...(choices.currency === null ? [] : [wordControl("Currency", "currency", choices.currency || "such as USD")]),
  ]);
  document.getElementsByName("title")[0].placeholder = choices.title;
  element("window").hidden = !choices.window;
  element("notes").hidden = !choices.notes;
  columns = choices.columns;
  const [column, test] = element("filter").elements;
  fill(column, Object.keys(columns), () => [new Option("No filter", ""), ...Object.keys(columns).map((name) => new Option(name, name))]);
  fill(test, choices.tests, () => choices.tests.map((name) => new Option(name)));
  if (!focused.isConnected) document.getElementsByName(focused.name)[0]?.focus();
}

function readFilter() {
  const [column, test, value] = element("filter").elements;
  test.parentElement.hidden = !column.value;
  element("values").replaceChildren(...(columns[column.value] ?? []).map((text) => new Option(text)));
  set("filter", column.value && value.value && { column: column.value, test: test.value, value: value.value });
}

function readWindow() {
  const [kind, from, to] = element("window").querySelectorAll("select, input");
  from.closest("div").hidden = kind.value !== "between";
  set("window", kind.value === "between" ? from.value && to.value && [from.value, to.value] : kind.value);
}

function readNotes() {
  const notes = [...element("notes").querySelectorAll(".pairs")].map(({ children: [at, text] }) => ({
    at: at.value,
    text: text.value.trim(),
  }));
  const whole = notes.filter(({ at, text }) => at && text);
  set("annotations", whole.length ? whole : null);
}

// The chart and its spec

function showYaml(text) {
  const parts = text.split("\n").flatMap((line) => {
    const [, key, value, comment] = line.match(/^(\s*(?:- )?[\w-]+:)?((?:"(?:[^"\\]|\\.)*"|[^#])*)(.*)$/s);
    return [key && create("b", {}, key), value, comment && create("i", {}, comment), "\n"];
  });
  element("yaml").replaceChildren(...parts.filter(Boolean));
}

async function showChart(drawn) {
  say("problems", drawn.error ?? drawn.problems.join("\n"));
  say("sample", drawn.vega && drawn.sample);
  document.body.classList.toggle("stale", !drawn.vega);
  element("warnings").replaceChildren(...(drawn.warnings ?? []).map((text) => create("li", {}, text)));
  if (drawn.yaml) showYaml(drawn.yaml);
  const view = drawn.vega && (await wakeline.mount(element("chart"), drawn.vega, { manual: drawn.manual }));
  const radio = element("questions").querySelector("input:checked");
  if (radio) await drawPicture(radio, drawn.vega, view);
}

async function update() {
  const mine = ++turn;
  document.body.classList.add("busy");
  element("saved").textContent = "";
  const form = await post("/form", { template, settings });
  if (mine !== turn) return;
  if (form.file) {
    template = form.choices?.template ?? template;
    showFile(form.file, form.choices);
    showQuestions(form.questions ?? [], form.templates);
    element("asking").hidden = !form.file.rows;
    element("work").hidden = !form.choices;
  }
  say("problem", form.choices ? "" : element("work").hidden && (form.problem ?? form.error));
  if (form.choices) showChoices(form.choices);
  const drawn = form.choices ? await post("/chart", { template, settings }) : form.error && form;
  if (mine !== turn) return;
  if (drawn) await showChart(drawn);
  if (mine === turn) document.body.classList.remove("busy");
  await drawPictures(mine);
}

function take({ name, value }) {
  if (name.startsWith("fields.") && value !== "none") {
    // A column has one role, so the one that had it is proposed afresh.
    for (const key in settings) if (key.startsWith("fields.") && settings[key] === value) delete settings[key];
  } else if (name === "data.sheet" || name === "data.header-line") {
    // These give other columns.
    const stale = (key) => key.startsWith("fields.") || key === "filter" || key === "data.header-line";
    for (const key in settings) if (stale(key)) delete settings[key];
    template = null;
  }
  set(name, name === "steps" && value ? value.split(",").map((step) => step.trim()) : value);
}

document.querySelector("main").addEventListener("change", ({ target }) => {
  if (target.closest("#chart, #save")) return;
  const before = JSON.stringify([template, settings]);
  if (target.name === "question" || target.id === "templates") template = target.value;
  else if (target.closest("#filter")) readFilter();
  else if (target.closest("#window")) readWindow();
  else if (target.closest("#notes")) readNotes();
  else take(target);
  if (JSON.stringify([template, settings]) !== before) update();
});

element("notes").querySelector("button").addEventListener("click", ({ target }) => {
  const at = create("input", { type: "date", ariaLabel: "Date of the note" });
  const text = create("input", { ariaLabel: "Text of the note", placeholder: "What happened", maxLength: 300 });
  target.previousElementSibling.append(create("div", { className: "pairs" }, at, text));
  at.focus();
});

element("save").addEventListener("submit", async (event) => {
  event.preventDefault();
  const answer = await post("/save", { template, settings, name: event.target.elements[0].value });
  element("saved").textContent = answer.error ?? `Saved ${answer.saved}. Next:\n${answer.next}`;
});

update();
