// The page around a chart: whether it is dark, and for a page in a frame, the page around that.

const isStandalone = () => Boolean(document.querySelector("body > .wakeline-page"));
const prefersDark = matchMedia("(prefers-color-scheme: dark)");
let framedInDark = null;

function* ancestors(element) {
  for (let node = element; (node = node.parentElement ?? node.getRootNode().host); ) yield node;
}

// Hosts switch modes in many ways, but all of them change the colour behind the chart.
function hostIsDark(element) {
  if (isStandalone()) return framedInDark ?? prefersDark.matches;
  const styles = [...ancestors(element)].map((node) => getComputedStyle(node));
  for (const { backgroundColor } of styles) {
    const dark = isDark(backgroundColor);
    if (dark !== null) return dark;
  }
  return isDark(styles[0]?.color ?? "black") === false;
}

function watchHost(changed) {
  const observer = new MutationObserver(changed);
  prefersDark.addEventListener("change", changed);
  document.addEventListener("load", changed, true); // of another style sheet
  document.addEventListener("transitionend", ({ propertyName }) => /color/.test(propertyName) && changed());
  // The other end of these messages is the snippet in publish/hosts.py.
  if (isStandalone() && parent !== window) {
    const tell = () => parent.postMessage({ wakelineHeight: Math.ceil(document.body.getBoundingClientRect().height) }, "*");
    const drawn = () => document.querySelector(".wakeline .marks") && tell();
    new ResizeObserver(drawn).observe(document.body);
    addEventListener("message", ({ source, data }) => {
      if (source !== parent || typeof data?.wakelineInk !== "string") return;
      framedInDark = isDark(data.wakelineInk) === false;
      changed();
      drawn();
    });
  }
  return (element) => {
    for (const node of ancestors(element)) observer.observe(node, { attributes: true });
  };
}
