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
export const clamp = (value, least, most) => Math.min(Math.max(value, least), most);
export const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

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
