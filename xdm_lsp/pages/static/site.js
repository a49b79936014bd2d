// What only the site has: its theme, addresses of tabs and fields, and the search over all pages.
"use strict";

/**
 * A page is its file, title, kind and description.
 * A field is its page; its path, type, title and other words; and whether it is the tenant's own.
 * @typedef {{ texts: string[], pages: [string, string, string, string][], fields: Field[] }} Index
 * @typedef {[number, number, number, number, number, number]} Field
 * @typedef {{ rank: number, page: number, field?: Field }} Hit
 */

const root = document.documentElement;
const RESULTS_AT_ONCE = 40;
const search = {
  /** @type {Index | undefined} */
  index: undefined,
  /** @type {string[]} */
  lowered: [],
  /** @type {Hit[]} */
  hits: [],
  isLoading: false,
};

/** @param {string} [chosen] */
function applyTheme(chosen) {
  try {
    if (chosen) localStorage.setItem("xdm-theme", chosen);
    chosen ??= localStorage.getItem("xdm-theme") ?? undefined;
  } catch {
    // Some browsers keep nothing for a page on disk.
  }
  root.dataset.theme = chosen ?? (matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light");
  const button = one("#theme");
  if (button) button.textContent = root.dataset.theme === "dark" ? "Light theme" : "Dark theme";
}

function followAddress() {
  const target = one(":target");
  const panel = target?.closest("[role=tabpanel]");
  if (panel) showTab(panel.id);
  if (!target?.matches("tr")) return;
  if (target.hidden) for (const control of all("#filter, #only")) Object.assign(control, { value: "" });
  filterRows();
  all(".path a", target)[0]?.focus({ preventScroll: true });
  target.scrollIntoView({ block: "nearest" });
}

function loadIndex() {
  if (search.isLoading) return;
  search.isLoading = true;
  const script = Object.assign(document.createElement("script"), { src: `${root.dataset.root}assets/search.js` });
  script.onload = () => {
    search.index = Reflect.get(window, "xdmIndex");
    search.lowered = search.index?.texts.map((text) => text.toLowerCase()) ?? [];
    runSearch();
  };
  script.onerror = () => tell("The search needs assets/search.js, which is missing.");
  document.head.append(script);
}

/** @type {(name: string, words: string[]) => number} */
function closeness(name, words) {
  if (name.startsWith(words.join(""))) return name === words.join("") ? 0 : 0.5;
  return words.every((word) => name.includes(word)) ? 1 : 2;
}

/**
 * Names come before titles and descriptions, the tenant's fields before Adobe's, and short paths before long ones.
 * @type {(index: Index, words: string[]) => Hit[]}
 */
function find({ pages, fields }, words) {
  const texts = search.lowered;
  const having = words.map((word) => texts.map((text) => text.includes(word)));
  /** @type {Hit[]} */
  const hits = [];
  pages.forEach(([, title, , description], page) => {
    const near = closeness(title.toLowerCase().replaceAll(" ", ""), words);
    const text = `${title} ${description}`.toLowerCase();
    if (words.every((word) => text.includes(word))) hits.push({ rank: near < 2 ? near * 100 - 120 : 300, page });
  });
  for (const field of fields) {
    const [page, path, , title, prose, isOwn] = field;
    if (!having.every((has) => has[path] || has[title] || has[prose])) continue;
    const steps = (texts[path] ?? "").split(".");
    const near = closeness(steps.at(-1) ?? "", words) + Number(!having.every((has) => has[path] || has[title]));
    hits.push({ rank: near * 100 + steps.length - isOwn * 120, page, field });
  }
  return hits.sort((first, second) => first.rank - second.rank);
}

/** @type {(tag: string, properties: object, ...inside: Node[]) => HTMLElement} */
function element(tag, properties, ...inside) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...inside);
  return made;
}

/** @type {(index: Index, hit: Hit) => HTMLElement} */
function result({ pages, texts }, { page, field }) {
  const [file = "", title, kind] = pages[page] ?? [];
  const [path = "", type, label] = field?.slice(1).map((number) => texts[number]) ?? [];
  const anchor = field ? `#field:${encodeURIComponent(path)}` : "";
  const name = element(field ? "code" : "b", { textContent: field ? path : title });
  const details = field ? [label, type, `in ${title}`].filter(Boolean).join(" · ") : kind;
  const href = `${root.dataset.root}resources/${encodeURIComponent(file)}${anchor}`;
  return element("li", {}, element("a", { href }, name, element("span", { className: "quiet", textContent: details })));
}

function showMore() {
  const [list, more, index] = [one("#results"), one("#more"), search.index];
  if (!list || !more) return;
  const next = search.hits.slice(list.children.length, list.children.length + RESULTS_AT_ONCE);
  if (index) list.append(...next.map((hit) => result(index, hit)));
  more.hidden = list.children.length >= search.hits.length;
}

/** @param {string} text */
function tell(text) {
  const [found, tally] = [one("#found"), one("#tally")];
  if (found) found.hidden = !text;
  if (tally) tally.textContent = text;
}

function runSearch() {
  loadIndex();
  const words = wordsOf(one("#search")?.value ?? "");
  search.hits = search.index && words.length ? find(search.index, words) : [];
  const count = search.hits.length;
  const tally = count ? `${count.toLocaleString("en")} ${count === 1 ? "result" : "results"}` : "Nothing matches.";
  tell(!words.length ? "" : search.index ? tally : "Loading…");
  one("#results")?.replaceChildren();
  showMore();
}

applyTheme();
matchMedia("(prefers-color-scheme: dark)").addEventListener("change", () => applyTheme());
document.addEventListener("DOMContentLoaded", () => applyTheme());
addEventListener("load", followAddress);
addEventListener("hashchange", followAddress);
document.addEventListener("input", (event) => around(event, "#search") && runSearch());
document.addEventListener("focusin", (event) => {
  if (around(event, "#search")) runSearch();
  else if (!around(event, ".search")) tell("");
});
document.addEventListener("click", (event) => {
  const tab = around(event, "[role=tab]")?.dataset.tab;
  if (tab) history.replaceState(null, "", `#${tab}`);
  if (around(event, "#theme")) applyTheme(root.dataset.theme === "dark" ? "light" : "dark");
  if (around(event, "#more")) showMore();
  else if (!around(event, "#search")) tell("");
});
document.addEventListener("keydown", (event) => {
  if (!around(event, ".search")) return;
  step(event, all("#results a"), around(event, "#results a"), one("#search"));
  if (event.key === "Enter" && around(event, "#search")) one("#results a")?.click();
  if (event.key === "Escape") {
    one("#search")?.focus();
    tell("");
  }
});
