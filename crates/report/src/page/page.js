"use strict";

// <table class="sortable">: a heading sorts by its cells' data-sort, or else by their text.
// A heading with class "unsorted" does not; one with data-first="descending" starts that way.
for (const table of document.querySelectorAll("table.sortable")) {
  const headings = [...table.tHead.rows[0].cells];
  for (const heading of headings.filter(cell => cell.matches("th:not(.unsorted)"))) {
    const button = document.createElement("button");
    button.append(...heading.childNodes);
    heading.append(button);
    heading.addEventListener("click", () => {
      const reversed = { ascending: "descending", descending: "ascending" };
      const order = reversed[heading.ariaSort] ?? heading.dataset.first ?? "ascending";
      headings.forEach(other => (other.ariaSort = other === heading ? order : null));
      sortRows(table.tBodies[0], heading.cellIndex, order === "ascending" ? 1 : -1);
    });
  }
}

function sortRows(body, column, direction) {
  const collator = new Intl.Collator("en", { numeric: true });
  const keyed = [...body.rows].map(row => {
    const text = row.cells[column].dataset.sort ?? row.cells[column].textContent.trim();
    return { row, text, number: text === "" ? NaN : Number(text) };
  });
  // Cells with no number stay below those with one, whichever way it sorts.
  keyed.sort((a, b) => isNaN(a.number) - isNaN(b.number)
    || direction * (isNaN(a.number) ? collator.compare(a.text, b.text) : a.number - b.number));
  body.append(...keyed.map(({ row }) => row));
}

// On a phone, a row with sentences in it would be squeezed to a word a line, so it becomes a card in
// which each cell carries its heading. <table class="cards"> asks for that in any case.
for (const table of document.querySelectorAll("table:has(thead > tr:only-child)")) {
  const cells = [...table.querySelectorAll("tbody tr > *")];
  const sentences = cells.filter(cell => !cell.matches(".num, .who") && cell.textContent.length > 30);
  if (sentences.length === 0 && !table.matches(".cards")) continue;
  table.classList.add("cards");
  const column = cell => [...cell.parentElement.cells].slice(0, cell.cellIndex).reduce((sum, { colSpan }) => sum + colSpan, 0);
  const wordy = new Set(sentences.map(column));
  for (const cell of cells) {
    cell.classList.toggle("wordy", wordy.has(column(cell)));
    const heading = table.tHead.rows[0].cells[column(cell)]?.textContent;
    if (heading && cell.cellIndex > 0 && !cell.querySelector("button, .command")) cell.dataset.heading = heading;
  }
}

// <input data-filter="ID"> keeps those rows of table ID that hold its words. <select data-filter="ID"
// data-key="K"> keeps those whose data-K is its value. <output for="ID"> counts what is left.
for (const control of document.querySelectorAll("[data-filter]")) {
  control.addEventListener("input", () => filterRows(control.dataset.filter));
}

function filterRows(id) {
  const controls = [...document.querySelectorAll(`[data-filter="${id}"]`)].filter(c => c.value);
  const rows = [...document.getElementById(id).tBodies[0].rows];
  const admits = (row, { value, dataset }) => dataset.key
    ? row.dataset[dataset.key] === value
    : value.toLowerCase().split(/\s+/).every(word => row.textContent.toLowerCase().includes(word));
  rows.forEach(row => (row.hidden = !controls.every(control => admits(row, control))));
  const output = document.querySelector(`output[for="${id}"]`);
  if (output) output.value = `${rows.filter(row => !row.hidden).length} of ${rows.length} shown`;
}

// A legend's entry picks out its series while it is pointed at, or for as long as it is pressed.
for (const figure of document.querySelectorAll("figure")) {
  const entries = [...figure.querySelectorAll(".legend button")];
  const pickOut = pointed => {
    const picked = entries.filter(entry => entry === pointed || entry.ariaPressed === "true");
    for (const series of figure.querySelectorAll("g[data-series]")) {
      const isPicked = picked.some(entry => entry.dataset.series === series.dataset.series);
      series.classList.toggle("dimmed", picked.length > 0 && !isPicked);
    }
  };
  for (const entry of entries) {
    entry.addEventListener("pointerenter", () => pickOut(entry));
    entry.addEventListener("pointerleave", () => pickOut());
    entry.addEventListener("click", () => {
      entry.ariaPressed = entry.ariaPressed !== "true";
      pickOut();
    });
  }
}

// <div class="command"><code>…</code></div> gets a button that copies it.
for (const code of document.querySelectorAll(".command code")) {
  const button = Object.assign(document.createElement("button"), { textContent: "Copy" });
  code.before(button);
  // A line that broke at a hyphen would show "--" and "force" as two words.
  const piece = (text, index) =>
    index % 2 ? Object.assign(document.createElement("span"), { className: "tight", textContent: text }) : text;
  code.replaceChildren(...code.textContent.split(/(--[a-z-]+)/).map(piece));
  button.addEventListener("click", async () => {
    getSelection().selectAllChildren(code);
    try {
      await navigator.clipboard.writeText(code.textContent);
      button.textContent = "Copied";
    } catch {
      button.textContent = "Selected";
    }
    setTimeout(() => (button.textContent = "Copy"), 1500);
  });
}

// A link to a folded section unfolds it, and so does printing.
function unfold(hash) {
  document.getElementById(hash.slice(1))?.querySelector(".fold > details")?.setAttribute("open", "");
}
unfold(location.hash);
addEventListener("hashchange", () => unfold(location.hash));
addEventListener("click", ({ target }) => unfold(target.closest("a[href^='#']")?.hash ?? ""));
addEventListener("beforeprint", () => document.querySelectorAll(".fold > details").forEach(fold => (fold.open = true)));
