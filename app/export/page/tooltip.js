// The page's one tooltip.

const tooltip = withAttributes(create("div", "wakeline-tooltip"), { role: "tooltip" });
let tooltipValue;

function hideTooltip() {
  tooltip.remove();
  tooltipValue = undefined;
}

// A button in the picture changes what is under it, so its tooltip must not outlast a click.
const isButton = (item) => item?.mark.description === "control" && item.cursor === "pointer";

// The lines of a tooltip's value, as pairs of a label and its words.
function linesOf(value) {
  const words = (part) => (Array.isArray(part) ? part.join(", ") : String(part ?? ""));
  if (typeof value !== "object" || Array.isArray(value)) return [["", words(value)]];
  return Object.entries(value).map(([key, part]) => [key, words(part)]);
}

function tooltipContent(value) {
  return linesOf(value).flatMap(([key, words]) => {
    if (!words) return [];
    if (!key || key === "title") return [create("div", key && "wakeline-heading", words)];
    return [create("span", "wakeline-key", key), create("span", "wakeline-value", words)];
  });
}

// Beside a mouse, and above a finger, which would hide it.
function showTooltip(at, value, dark) {
  if (value == null || value === "") return hideTooltip();
  const { clientX, clientY, finger } = at;
  if (value !== tooltipValue) tooltip.replaceChildren(...tooltipContent(value));
  if (!tooltip.firstChild) return hideTooltip();
  tooltipValue = value;
  tooltip.classList.toggle("wakeline-dark", dark);
  if (!tooltip.isConnected) (document.querySelector("body > .wakeline-page") ?? document.body).append(tooltip);
  const { offsetWidth: width, offsetHeight: height } = tooltip;
  const room = document.documentElement.clientWidth;
  const beside = (pointer, size, room) =>
    Math.max(4, pointer + 14 + size > room - 4 ? pointer - 14 - size : pointer + 14);
  const left = finger ? clamp(clientX - width / 2, 4, room - width - 4) : beside(clientX, width, room);
  const top = finger && clientY > height + 32 ? clientY - height - 28 : beside(clientY, height, innerHeight);
  Object.assign(tooltip.style, { left: `${left}px`, top: `${top}px` });
}
