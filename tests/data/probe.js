// Uses the report as a reader would, and writes what it finds into the page.
"use strict";
{
  /** @type {(selector: string) => Element[]} */
  const find = (selector) => Array.from(document.querySelectorAll(selector));
  /** @type {(selector: string) => string} */
  const text = (selector) => find(selector).map((element) => element.textContent).join(" ");
  /** @type {(element: Element, type: string) => void} */
  const fire = (element, type) => void element.dispatchEvent(new MouseEvent(type, { bubbles: true }));
  /** @type {(label: Element) => boolean} */
  const isCut = (label) => {
    const inner = label.getBoundingClientRect();
    const outer = label.closest("svg")?.getBoundingClientRect() ?? inner;
    return inner.left < outer.left || inner.right > outer.right || inner.top < outer.top || inner.bottom > outer.bottom;
  };
  const shown = ".design:not([hidden])";
  const findings = [`answer: ${text("#answer")}`];

  fire(find(".spot")[5], "pointerenter");
  findings.push(`tip: ${text("#tip:not([hidden])")}`);
  fire(find(".spot")[5], "click");
  findings.push(
    `shown: ${text(`${shown} h2`)}`,
    `satellites: ${find(`${shown} td`).filter((cell) => cell.textContent?.startsWith("sat-")).length}`,
    `margins: ${text(shown).includes("margin of")}`,
    `latitudes: ${text(`${shown} svg`).includes("latitude (deg)")}`,
    `study: ${text(`${shown} pre`).includes("planes: 6")}`,
  );
  fire(find("#front th").filter((heading) => heading.textContent === "max gap")[0], "click");
  findings.push(`sorted: ${text("#front td:first-child")}`);
  fire(find("#front tbody tr")[0], "click");
  findings.push(
    `row shows: ${text(`${shown} h2`)}`,
    `fetched: ${performance.getEntriesByType("resource").length}`,
    `images: ${document.images.length}`,
    `cut labels: ${find("svg text").filter((label) => label.textContent?.trim() && isCut(label)).length}`,
  );
  document.body.appendChild(document.createElement("output")).textContent = findings.join("\n");
}
