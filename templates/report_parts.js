// Sorts, filters and pages the parts table, and opens a line to its calculation.
// Text from the BOM enters the page only as text nodes.
(() => {
  "use strict";
  const byId = (id) => document.getElementById(id);
  const data = JSON.parse(byId("parts-data").textContent);
  const table = byId("parts-table"), body = table.tBodies[0];
  const filter = byId("parts-filter"), show = byId("parts-show");
  const previous = byId("parts-previous"), next = byId("parts-next");
  const headings = [...table.tHead.rows[0].cells];
  const FILTERED = ["name", "refs", "description", "block", "rated_as", "remark", "marks"];

  // A column is [entries, codes]: each distinct entry once, and which one each line has.
  const at = ([entries, codes], position) => entries[codes[position] ?? 0];
  const cell = (name, line) => at(data.columns[name], line);
  const isNumber = (heading) => heading.classList.contains("number");

  function make(tagAndClass, ...children) {
    const [tag, className] = tagAndClass.split(".");
    const element = document.createElement(tag);
    if (className) element.className = className;
    element.append(...children);
    return element;
  }

  function grid(columns, rows) {
    const head = make("tr", ...columns.map(([name, kind]) => make(`th.${kind ?? ""}`, name)));
    const row = (texts) => make("tr", ...texts.map((text, i) => make(`td.${columns[i][1] ?? ""}`, text)));
    return make("table", make("thead", head), make("tbody", ...rows.map(row)));
  }

  function working(batch, position, isRated) {
    const factors = batch.factors.map((factor) => {
      const [value, row, filled] = at(factor.worked, position);
      const steps = [[factor.title, row].filter(Boolean).join("; ")];
      if (filled) steps.push(factor.formula, filled === factor.formula ? "" : `= ${filled}`);
      return [factor.symbol, value, steps.filter(Boolean).join("\n"), factor.section];
    });
    const inputs = batch.inputs.map((input) => {
      const [origin, source] = at(input.origin, position);
      const value = `${at(input.value, position)} ${input.unit}`.trim();
      return [input.name, value, origin, source + (input.rows?.[position] || "")];
    });
    const result = `\n   = ${at(batch.filled, position)}\n   = ${at(batch.result, position)} FPMH`;
    return [
      make("p", make("strong", batch.model), batch.section ? ` (${batch.section})` : ""),
      make("code", `λp = ${batch.equation}${isRated ? result : ""}`),
      factors.length ? grid([["Factor"], ["Value", "number"], ["From", "working"], ["Section"]], factors) : "",
      grid([["Input"], ["Value"], ["Origin"], ["From", "working"]], inputs),
    ];
  }

  function phases(line) {
    const rows = data.phases.map((phase) => [
      phase.name + (phase.shown ? " (worked above)" : ""), phase.share, at(phase.running, line), at(phase.multiplier, line),
    ]);
    return grid([["Phase"], ["Time", "number"], ["Running FPMH", "number"], ["Multiplier", "number"]], rows);
  }

  function calculation(line) {
    const text = (name) => cell(name, line)[0];
    const batch = data.batches[data.batch[line]], isRated = cell("status", line) === "rated";
    const place = text("row") && `${cell("file", line)}, row ${text("row")}. `;
    const paragraphs = (...texts) => texts.filter(Boolean).map((each) => make("p", each));
    const whole = make(
      "td",
      ...paragraphs(cell("refs", line), place + cell("recognised", line), cell("remark", line)),
      ...(batch ? working(batch, data.position[line], isRated) : []),
      isRated && data.phases.length ? phases(line) : "",
      isRated ? make("p", make("strong", `${text("quantity")} × ${text("each")} = ${text("fpmh")} FPMH`)) : "",
      ...paragraphs(...cell("notes", line).map((note) => data.notes[note])),
    );
    whole.colSpan = headings.length;
    return make("tr.calculation", whole);
  }

  // For a line beyond the first page; report_parts.html writes the others in the same form.
  function newRow(line) {
    const status = cell("status", line);
    const factors = (status === "rated" ? data.batches[data.batch[line]].factors : [])
      .filter((factor) => factor.in_row)
      .map((factor) => `${factor.symbol}\u00a0${at(factor.worked, data.position[line])[0]}`);
    const row = make(`tr.${status}`, ...headings.map((heading) => {
      const name = heading.dataset.column, entry = cell(name, line);
      if (isNumber(heading)) return make("td.number", entry[0]);
      if (name === "name") return Object.assign(make("th", entry), { scope: "row" });
      if (name !== "rated_as") return make("td", entry);
      const marks = cell("marks", line).flatMap((mark) => [" ", make("mark", mark)]);
      return make("td", entry, ...marks, make("small", factors.join(", ")), make("small", cell("remark", line)));
    }));
    row.dataset.line = line;
    return withOpener(row);
  }

  function buttonIn(element, action) {
    const button = make("button", ...element.childNodes);
    button.type = "button";
    button.addEventListener("click", () => action(button));
    element.append(button);
    return button;
  }

  const opened = new Map();
  function withOpener(row) {
    const line = Number(row.dataset.line);
    buttonIn(row.querySelector("th"), (button) => {
      opened.get(line)?.remove();
      if (!opened.delete(line)) row.after(opened.set(line, calculation(line)).get(line));
      button.setAttribute("aria-expanded", opened.has(line));
    }).setAttribute("aria-expanded", opened.has(line));
    return row;
  }

  const written = new Map([...body.rows].map((row) => [Number(row.dataset.line), withOpener(row)]));
  const order = Array.from({ length: data.count }, (_, line) => line);
  let matching = order, first = 0, searched;

  function draw() {
    const lines = matching.slice(first, first + data.page);
    body.replaceChildren(...lines.flatMap((line) => [written.get(line) ?? newRow(line), opened.get(line) ?? []].flat()));
    const count = (number) => number.toLocaleString("en");
    const all = `${count(data.count)} line${data.count === 1 ? "" : "s"}`;
    const terms = [filter.value.trim(), show.value].filter(Boolean).map((term) => `"${term}"`).join(" and ");
    const found = terms ? `${count(matching.length)} of ${all} match ${terms}.` : `${all}.`;
    const page = ` Showing ${count(first + 1)} to ${count(first + lines.length)}.`;
    byId("parts-count").textContent = found + (lines.length < matching.length ? page : "");
    // Not `disabled`, which would drop the keyboard's focus on the last page.
    previous?.setAttribute("aria-disabled", first === 0);
    next?.setAttribute("aria-disabled", first + data.page >= matching.length);
  }

  const kinds = (line) => [cell("status", line).replace("_", " "), ...cell("marks", line)];
  function select() {
    const words = filter.value.toLowerCase().split(/\s+/).filter(Boolean);
    if (words.length) {
      searched ??= Array.from(order, (_, line) => FILTERED.map((name) => cell(name, line)).join(" ").toLowerCase());
    }
    matching = order.filter((line) =>
      words.every((word) => searched[line].includes(word)) && (!show.value || kinds(line).includes(show.value)));
    first = 0;
    draw();
  }

  const collator = new Intl.Collator("en", { numeric: true });
  function sortBy(heading) {
    const name = heading.dataset.column, was = heading.getAttribute("aria-sort");
    const descending = was ? was === "ascending" : isNumber(heading) && name !== "row";
    const sign = descending ? -1 : 1;
    const keys = Array.from(order, (_, line) => isNumber(heading) ? cell(name, line)[1] : cell(name, line) || null);
    const compare = isNumber(heading) ? (a, b) => a - b : collator.compare;
    // A line with no value comes last either way, and equal lines keep the BOM's order.
    order.sort((a, b) => (keys[a] === null) - (keys[b] === null) || sign * compare(keys[a], keys[b]) || a - b);
    headings.forEach((each) => each.removeAttribute("aria-sort"));
    heading.setAttribute("aria-sort", descending ? "descending" : "ascending");
    select();
  }

  function turn(pages) {
    const to = first + pages * data.page;
    if (to >= 0 && to < matching.length) first = to;
    draw();
  }

  const statuses = data.columns.status[0].map((status) => status.replace("_", " "));
  show.append(...[...new Set([...statuses, ...data.columns.marks[0].flat()])].map((kind) => new Option(kind, kind)));
  headings.forEach((heading) => buttonIn(heading, () => sortBy(heading)));
  filter.addEventListener("input", select);
  show.addEventListener("change", select);
  previous?.addEventListener("click", () => turn(-1));
  next?.addEventListener("click", () => turn(1));
  filter.closest(".controls").hidden = false;
  if (data.page < data.count) sortBy(headings.find((heading) => heading.dataset.column === "share"));
})();
