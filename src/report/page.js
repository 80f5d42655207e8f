// Shows a design when it is pointed at or chosen, and sorts the table of the front.
"use strict";

/**
 * @param {string} selector
 * @returns {HTMLElement[]}
 */
function all(selector) {
  return Array.from(document.querySelectorAll(selector));
}

/** @param {string | undefined} design */
function choose(design) {
  all(".design").forEach((section) => (section.hidden = section.dataset.design !== design));
  all(".spot, #front tbody tr").forEach((item) => item.classList.toggle("chosen", item.dataset.design === design));
}

/**
 * @param {HTMLElement} heading
 * @param {number} column
 */
function sortBy(heading, column) {
  const sign = heading.getAttribute("aria-sort") === "ascending" ? -1 : 1;
  all("#front th").forEach((other) => other.removeAttribute("aria-sort"));
  heading.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
  /** @type {(row: HTMLElement) => number} */
  const key = (row) => Number(row.children[column].getAttribute("data-key"));
  all("#front tbody")[0].append(...all("#front tbody tr").sort((a, b) => sign * (key(a) - key(b))));
}

const [tip] = all("#tip");
for (const spot of all(".spot")) {
  spot.addEventListener("pointerenter", (event) => {
    tip.textContent = spot.dataset.tip ?? "";
    tip.hidden = false;
    tip.style.left = `${Math.max(0, Math.min(event.clientX + 14, innerWidth - 380))}px`;
    tip.style.top = `${event.clientY + 14}px`;
  });
  spot.addEventListener("pointerleave", () => (tip.hidden = true));
  spot.addEventListener("click", () => choose(spot.dataset.design));
}
for (const row of all("#front tbody tr")) {
  row.addEventListener("click", () => {
    choose(row.dataset.design);
    all(".design:not([hidden])")[0].scrollIntoView({ block: "nearest" });
  });
  row.addEventListener("keydown", (event) => event.key === "Enter" && row.click());
}
all("#front th").forEach((heading, column) => heading.addEventListener("click", () => sortBy(heading, column)));
for (const button of all(".copy")) {
  button.addEventListener("click", () => {
    const study = all(".design:not([hidden]) pre")[0];
    // Where the clipboard is refused, the selection is left for the keyboard to copy.
    getSelection()?.selectAllChildren(study);
    navigator.clipboard?.writeText(study.textContent ?? "").then(
      () => (button.textContent = "Copied"),
      () => (button.textContent = "Selected"),
    );
  });
}
choose(all(".design:not([hidden])")[0]?.dataset.design);
