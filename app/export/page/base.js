// What the other scripts share. They are joined into one function, which also has `embed`
// (Vega-Embed) and `STYLE` (page.css) in scope. Words from a chart only ever become text nodes.

function create(tag, className, text) {
  const node = document.createElement(tag);
  if (className) node.className = className;
  if (text !== undefined) node.textContent = text;
  return node;
}

function withAttributes(node, attributes) {
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  return node;
}

// A constructed sheet is allowed where a host's policy forbids inline styles.
const sheet = new CSSStyleSheet();
sheet.replaceSync(STYLE);

function adoptStyle(root) {
  const sheets = root.adoptedStyleSheets;
  if (sheets && !sheets.includes(sheet)) root.adoptedStyleSheets = [...sheets, sheet];
}

const pixel = create("canvas").getContext("2d", { willReadFrequently: true });

// Null for a colour that mostly shows what is behind it.
function isDark(colour) {
  pixel.clearRect(0, 0, 1, 1);
  pixel.fillStyle = "transparent";
  pixel.fillStyle = colour;
  pixel.fillRect(0, 0, 1, 1);
  const [red, green, blue, alpha] = pixel.getImageData(0, 0, 1, 1).data;
  return alpha < 128 ? null : 0.299 * red + 0.587 * green + 0.114 * blue < 128;
}

const same = (one, other) => JSON.stringify(one) === JSON.stringify(other);
const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

function titleOf(spec) {
  return [spec.title?.text ?? []].flat().join(" ") || "Chart";
}
