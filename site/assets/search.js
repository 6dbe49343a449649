// Search the sections of every page. The index is loaded at the first keystroke.
"use strict";

for (const form of document.querySelectorAll("form.search")) {
  const word = (english) => JSON.parse(document.body.dataset.labels ?? "{}")[english] ?? english;
  const MOST_RESULTS = 12;
  const root = document.body.dataset.root;
  const input = form.querySelector("input");
  const results = form.querySelector(".search-results");
  let index;

  const folded = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();

  function score(section, terms) {
    const title = folded(`${section.page} ${section.heading}`);
    const text = folded(section.text);
    const dilution = Math.sqrt(1 + text.length / 2000); // A long table holds almost any word.
    const weights = terms.map(
      (term) => 10 * title.includes(term) + Math.min(5, text.split(term).length - 1) / dilution,
    );
    return weights.includes(0) ? 0 : weights.reduce((sum, weight) => sum + weight);
  }

  function result(section, term) {
    const start = Math.max(0, folded(section.text).indexOf(term) - 50);
    const title = [section.page, section.heading].filter(Boolean).join(": ");
    const excerpt = `${start ? "…" : ""}${section.text.slice(start, start + 160)}…`;
    return element("li", {}, element("a", { href: root + section.address }, title), excerpt);
  }

  async function search() {
    const sections = await (index ??= loadData(`${root}search.js`));
    const terms = folded(input.value).split(/\s+/).filter(Boolean);
    results.hidden = !terms.length;
    if (!terms.length) return;
    const found = sections
      .map((section) => ({ section, score: score(section, terms) }))
      .filter((match) => match.score)
      .sort((a, b) => b.score - a.score);
    results.querySelector("p").textContent = word("Sections found: {0}").replace("{0}", found.length);
    results
      .querySelector("ol")
      .replaceChildren(...found.slice(0, MOST_RESULTS).map((m) => result(m.section, terms[0])));
  }

  form.hidden = false;
  input.addEventListener("input", search);
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    results.querySelector("a")?.focus();
  });
  form.addEventListener("keydown", (event) => {
    if (event.key === "Escape") results.hidden = true;
  });
  document.addEventListener("click", (event) => {
    if (event.target !== input) results.hidden = true;
  });
}
