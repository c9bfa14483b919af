// Colours the source of the HTML report, applies its filters, and explains what the pointer is on.
"use strict";

const WORST_FIRST = [
  "error", "alarm", "unanalyzed", "information", "suppressed", "conditional", "unreachable", "proved",
  "invariant", "function",
];
const MAX_SHOWN = 6;
const GAP = 6;

const marks = JSON.parse(document.getElementById("marks").textContent)
  .map(([style, kind, lines]) => ({ style, kind, lines }));
const tip = document.getElementById("tip");
let passes = () => true;

function marksOf(part) {
  return part.dataset.marks.split(" ")
    .map((number) => marks[number])
    .filter(passes)
    .sort((a, b) => WORST_FIRST.indexOf(a.style) - WORST_FIRST.indexOf(b.style));
}

function applyFilters() {
  const hidden = new Set([...document.querySelectorAll("header input:not(:checked)")].map((box) => box.value));
  const wanted = document.getElementById("kind").value;
  passes = ({ style, kind }) => !hidden.has(style) && (!wanted || !kind || kind === wanted);
  for (const row of document.querySelectorAll("#findings tr")) row.hidden = !passes(row.dataset);
  for (const part of document.querySelectorAll("[data-marks]")) {
    const [worst] = marksOf(part);
    if (worst) part.className = worst.style;
    else part.removeAttribute("class");
  }
}

function paragraph(mark) {
  const label = Object.assign(document.createElement("b"), { className: mark.style, textContent: mark.style });
  const result = document.createElement("p");
  result.append(label, " " + mark.lines.join("\n"));
  return result;
}

function showTip(event) {
  const part = event.target.closest?.("[data-marks]");
  const found = part ? marksOf(part) : [];
  tip.hidden = found.length === 0;
  if (tip.hidden) return;
  tip.replaceChildren(...found.slice(0, MAX_SHOWN).map(paragraph));
  if (found.length > MAX_SHOWN) tip.append(`and ${found.length - MAX_SHOWN} more`);
  tip.style.left = "0";
  const box = part.getBoundingClientRect();
  const fitsBelow = box.bottom + GAP + tip.offsetHeight <= innerHeight;
  tip.style.top = `${fitsBelow ? box.bottom + GAP : Math.max(box.top - GAP - tip.offsetHeight, 0)}px`;
  tip.style.left = `${Math.max(Math.min(box.left, innerWidth - tip.offsetWidth - 4 * GAP), 0)}px`;
}

document.querySelector("header").addEventListener("change", applyFilters);
document.addEventListener("mouseover", showTip);
document.addEventListener("scroll", () => { tip.hidden = true; }, { passive: true });
applyFilters();
