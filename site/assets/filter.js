// A box above each filterable table, which keeps the rows that hold every word typed.
"use strict";

for (const table of document.querySelectorAll(".filterable table")) {
  const word = (english) => JSON.parse(document.body.dataset.labels ?? "{}")[english] ?? english;
  const rows = [...table.tBodies[0].rows];
  const input = element("input", {
    type: "search",
    "aria-label": word("Filter the rows"),
    placeholder: word("Filter the rows by any words"),
  });
  const status = element("span", { role: "status" });

  function filter() {
    const terms = input.value.toLowerCase().split(/\s+/);
    for (const row of rows) {
      const text = row.textContent.toLowerCase();
      row.hidden = !terms.every((term) => text.includes(term));
    }
    const shown = rows.filter((row) => !row.hidden);
    status.textContent = word("{0} of {1} rows").replace("{0}", shown.length).replace("{1}", rows.length);
  }

  table.closest(".wide").before(element("div", { class: "filter" }, input, status));
  input.addEventListener("input", filter);
  addEventListener("hashchange", () => {
    const target = table.querySelector("tr[hidden] :target");
    if (!target) return;
    input.value = "";
    filter();
    target.scrollIntoView();
  });
  filter();
}
