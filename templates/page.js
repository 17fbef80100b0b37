// Shows a figure's values at once, and on touch. Without this script they are the browser's own tooltips.
const tip = document.body.appendChild(document.createElement("div"));
tip.className = "tip";
tip.hidden = true;

function showValues(event) {
  const target = event.target;
  const title = target instanceof SVGElement && target.querySelector(":scope > title");
  if (title) {
    target.dataset.values = title.textContent;
    title.remove();
  }
  tip.hidden = !target.dataset?.values;
  if (tip.hidden) return;
  tip.textContent = target.dataset.values;
  const beside = (at, size, room) => Math.max(4, at + 14 + size > room ? at - 14 - size : at + 14) + "px";
  tip.style.left = beside(event.clientX, tip.offsetWidth, document.documentElement.clientWidth);
  tip.style.top = beside(event.clientY, tip.offsetHeight, innerHeight);
}

addEventListener("pointermove", showValues);
addEventListener("pointerdown", showValues);
addEventListener("scroll", () => (tip.hidden = true), true);

// The last years matter most, so a table by year that scrolls opens at its end.
for (const scroller of document.querySelectorAll(".scroll")) {
  if (scroller.querySelector("th")?.textContent === "Year") scroller.scrollTop = scroller.scrollHeight;
}
