// What only the preview has: it takes each new version from the editor, and tells it of clicks.

const editor = acquireVsCodeApi();
/**
 * What each piece of the page was made from.
 * @type {WeakMap<Element, string>}
 */
const markup = new WeakMap();

/**
 * Replaces only the pieces that differ, so that the filter, the focus and the place in the table stay.
 * @type {(live: Element, fresh: ParentNode) => void}
 */
function patch(live, fresh) {
  const [olds, news] = [Array.from(live.children), Array.from(fresh.children)];
  olds.slice(news.length).forEach((old) => old.remove());
  news.forEach((piece, index) => {
    const old = olds[index];
    if (piece.hasAttribute("data-parts")) {
      const isSame = old?.hasAttribute("data-parts") && old.id === piece.id;
      const holder = old && isSame ? old : /** @type {Element} */ (piece.cloneNode(false));
      if (holder !== old) put(live, old, holder);
      patch(holder, piece);
    } else if (!old || markup.get(old) !== piece.outerHTML) {
      markup.set(piece, piece.outerHTML);
      put(live, old, piece);
    }
  });
}

/** @type {(holder: Element, old: Element | undefined, piece: Element) => void} */
function put(holder, old, piece) {
  if (old) old.replaceWith(piece);
  else holder.append(piece);
}

function followEditorTheme() {
  const isLight = /light/.test(document.body.dataset.vscodeThemeKind ?? "");
  document.documentElement.dataset.theme = isLight ? "light" : "dark";
}

addEventListener("message", ({ data }) => {
  const [page, focused] = [one("#main"), document.hasFocus() ? document.activeElement?.id : ""];
  if (!page || typeof data.html !== "string") return;
  patch(page, Object.assign(document.createElement("template"), { innerHTML: data.html }).content);
  refresh();
  if (data.isAnother) scrollTo(0, 0);
  if (focused) document.getElementById(focused)?.focus({ preventScroll: true });
});
document.addEventListener("input", (event) => {
  if (around(event, "#resource")) editor.postMessage({ number: one("#resource")?.value });
});
document.addEventListener("click", (event) => {
  const tab = around(event, "[role=tab]")?.dataset.tab;
  if (tab) editor.postMessage({ tab });
  const row = around(event, "summary") || getSelection()?.toString() ? null : around(event, ".fields tr");
  const link = around(event, "a[href]") ?? (row && all(".path a", row)[0]);
  const [, uri, pointer] = link?.getAttribute("href")?.split(":").map(decodeURIComponent) ?? [];
  if (!uri) return;
  event.preventDefault();
  event.stopPropagation();
  editor.postMessage({ uri, pointer });
});
new MutationObserver(followEditorTheme).observe(document.body, { attributes: true });
followEditorTheme();
editor.postMessage({ isReady: true });
