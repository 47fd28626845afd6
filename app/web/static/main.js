// The tabs. Each is set up when it is first shown.

import { onKey } from "./api.js";
import * as basket from "./basket.js";
import * as firm from "./firm.js";
import * as tranches from "./tranches.js";

const TABS = { tranches, firm, basket };
const names = Object.keys(TABS);
const starters = new Map();

function show(name) {
  for (const each of names) {
    const tab = document.getElementById(`${each}-tab`);
    tab.setAttribute("aria-selected", each === name);
    tab.tabIndex = each === name ? 0 : -1;
    document.getElementById(each).hidden = each !== name;
  }
  history.replaceState(null, "", `?${name}`);
  if (!starters.has(name)) {
    starters.set(name, TABS[name].setUp(document.getElementById(name)));
    starters.get(name)();
  }
}

for (const [i, name] of names.entries()) {
  const tab = document.getElementById(`${name}-tab`);
  tab.addEventListener("click", () => show(name));
  tab.addEventListener("keydown", ({ key }) => {
    const move = { ArrowLeft: -1, ArrowRight: 1 }[key];
    if (!move) return;
    const next = names.at((i + move) % names.length);
    show(next);
    document.getElementById(`${next}-tab`).focus();
  });
}
onKey(() => starters.forEach((start) => start()));
show(names.find((name) => location.search === `?${name}`) ?? names[0]);
