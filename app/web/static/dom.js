// Building the page. Text only ever goes in as text, so a name cannot become markup.

export function element(tag, attributes = {}, ...children) {
  const node = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (value !== undefined) node.setAttribute(name, value);
  }
  node.append(...children);
  return node;
}

export function button(label, action, attributes = {}) {
  const node = element("button", { type: "button", ...attributes }, label);
  node.addEventListener("click", action);
  return node;
}

/** A row's first cell is its heading. A cell is text, or `[text, attributes]`. */
export function table(headings, rows) {
  const cell = (content, i) => {
    const [text, attributes] = Array.isArray(content) ? content : [content, {}];
    return element(i ? "td" : "th", { scope: i ? undefined : "row", ...attributes }, text);
  };
  const head = element("tr", {}, ...headings.map((text) => element("th", { scope: "col" }, text)));
  const body = rows.map((row) => element("tr", {}, ...row.map(cell)));
  const whole = element("table", {}, element("thead", {}, head), element("tbody", {}, ...body));
  return element("div", { class: "scroll" }, whole);
}

export const swatch = (text, colour) => [text, { class: "swatch", style: `--colour: ${colour}` }];
export const strong = (text) => [text, { class: "strong" }];
export const caption = (text) => element("p", { class: "caption" }, text);
