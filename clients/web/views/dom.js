export const byId = (id) => document.getElementById(id);

/** Strings among the children become text, never markup. `on…` properties are listeners. */
export function element(tag, properties = {}, ...children) {
  const node = document.createElement(tag);
  for (const [name, value] of Object.entries(properties)) {
    if (name.includes("-")) node.setAttribute(name, value);
    else node[name] = value;
  }
  node.append(...children.filter(Boolean));
  return node;
}

export function svgElement(tag, attributes = {}, ...children) {
  const node = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children);
  return node;
}

export const icon = (name) => svgElement("svg", { "aria-hidden": "true" }, svgElement("use", { href: `#i-${name}` }));
export const symbolPicture = ({ png }) => element("img", { src: `data:image/png;base64,${png}`, alt: "" });
export const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

export const button = (label, onclick, properties = {}) => element("button", { type: "button", className: "quiet", onclick, ...properties }, label);

// These two add listeners, since an `on…` property whose function returns false would cancel every key or press.
export const onEscape = (node, act) => node.addEventListener("keydown", ({ key }) => key === "Escape" && act());

/** A press on the form's buttons leaves the keyboard with its field. */
export const keepFocusIn = (input, form) => form.addEventListener("mousedown", (event) => event.target !== input && document.activeElement === input && event.preventDefault());

/** Scrolls only the pane that holds the node, and only if the node is out of sight. */
export function reveal(node, pane) {
  if (!node || !pane.clientHeight) return;
  const [inner, outer] = [node.getBoundingClientRect(), pane.getBoundingClientRect()];
  if (inner.top < outer.top + 56 || inner.bottom > outer.bottom) pane.scrollTop += inner.top - outer.top - outer.height / 2;
}

/** Makes a function that tells whether its argument differs from the one before, so that a view can skip work. */
export function changeDetector(last) {
  return (value) => {
    const differs = value !== last;
    last = value;
    return differs;
  };
}

export function download({ name, blob }) {
  const href = URL.createObjectURL(blob);
  element("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** Hands over the files picked in an input, and lets the same ones be picked again. */
export function whenPicked(id, take) {
  byId(id).addEventListener("change", async ({ target }) => {
    await take([...target.files]);
    target.value = "";
  });
}
