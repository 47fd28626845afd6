// The public API, which is all that the page knows of the service.

const keyForm = document.querySelector("#key");
let key = sessionStorage.getItem("key");

/** `faults` are `{pointer, detail}` from the API, or `{input, detail}` from the page. */
export class Refusal extends Error {
  constructor(faults) {
    super(faults[0].detail);
    this.faults = faults;
  }
}

export const refusal = (detail, input) => new Refusal([{ pointer: "", detail, input }]);

export function onKey(retry) {
  keyForm.hidden = !key;
  keyForm.addEventListener("submit", (event) => {
    event.preventDefault();
    key = keyForm.querySelector("input").value.trim();
    sessionStorage.setItem("key", key);
    retry();
  });
}

async function send(path, body, type, signal) {
  const headers = { "Content-Type": type, ...(key && { Authorization: `Bearer ${key}` }) };
  let response, text;
  try {
    response = await fetch(`.${path}`, { method: "POST", headers, body, signal });
    text = await response.text();
  } catch {
    throw refusal("The service cannot be reached.");
  }
  if (response.ok) return text;
  if (response.status === 401) {
    keyForm.hidden = false;
    throw refusal(key ? "The API key is not valid." : "Enter an API key, at the top of the page.");
  }
  const isProblem = response.headers.get("Content-Type") === "application/problem+json";
  throw isProblem ? new Refusal(JSON.parse(text).errors) : refusal(`HTTP ${response.status}`);
}

/** A batch's answer is its lines, in the order of its requests. */
export async function call({ path, body }, signal) {
  const text = await send(path, JSON.stringify(body), "application/json", signal);
  if (path !== "/v1/batch") return JSON.parse(text);
  if (!/"done":true.*\n$/.test(text.slice(-200))) throw refusal("The answer was cut short.");
  const lines = text.trimEnd().split("\n").slice(0, -1).map((line) => JSON.parse(line));
  return lines.sort((one, other) => one.id - other.id);
}

export async function readFile(path, content, options) {
  const query = new URLSearchParams(options);
  return JSON.parse(await send(`${path}?${query}`, content, "application/octet-stream"));
}

export const batchOf = (path, common, bodies) => ({
  path: "/v1/batch",
  body: { common, requests: bodies.map((body) => ({ path, body })) },
});

/** Return the bodies of a batch's lines, all of which must have succeeded. */
export function bodiesOf(lines) {
  const failed = lines.find((line) => line.status !== 200);
  if (failed) throw new Refusal(failed.body.errors);
  return lines.map((line) => line.body);
}

/** The shell expands nothing in a quoted here-document. The key itself is never copied. */
export function asCurl({ path, body }) {
  const url = new URL(`.${path}`, location.href).href.replaceAll("'", "%27");
  const authorization = key ? ' -H "Authorization: Bearer $KEY"' : "";
  const command = `curl -sS '${url}' -H 'Content-Type: application/json'${authorization}`;
  return `${command} --data-binary @- <<'JSON'\n${JSON.stringify(body)}\nJSON\n`;
}
