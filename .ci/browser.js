// What browser.py asks of a loaded report.

const all = (selector, within = document) => [...within.querySelectorAll(selector)];
const settled = () => new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)));
const nameOf = (element) => element.closest("figure")?.id ?? element.tagName;

function* sidewaysOverflow() {
  const page = document.documentElement;
  if (page.scrollWidth > page.clientWidth) yield `the page is ${page.scrollWidth - page.clientWidth} px too wide`;
  if (!matchMedia("print").matches) return;
  for (const table of all("table")) {
    if (table.getBoundingClientRect().right > page.clientWidth + 1) yield `${nameOf(table)} runs off the page`;
  }
}

function* untidyText(panel) {
  const frame = panel.getBoundingClientRect();
  const texts = all("text", panel).map((text) => [text.textContent, text.getBoundingClientRect()]);
  const shared = (a, b) =>
    Math.min(Math.min(a.right, b.right) - Math.max(a.left, b.left), Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top));
  for (const [position, [words, box]] of texts.entries()) {
    const outside = Math.max(frame.left - box.left, box.right - frame.right, frame.top - box.top, box.bottom - frame.bottom);
    if (outside > 1) yield `"${words}" is clipped in ${nameOf(panel)}`;
    for (const [other, otherBox] of texts.slice(0, position)) {
      // A line's box is a little taller than its letters.
      if (shared(box, otherBox) > 2.5) yield `"${words}" overlaps "${other}" in ${nameOf(panel)}`;
    }
  }
}

// An advice sheet shows every table whole. Elsewhere a table may scroll, but the names of its rows must stay.
function* hiddenColumns() {
  for (const scroller of all(".scroll").filter((own) => own.scrollWidth > own.clientWidth + 1)) {
    if (document.body.matches(".sheet") && !scroller.matches(".own")) yield `${nameOf(scroller)} is cut off`;
    if (matchMedia("print").matches) continue;
    scroller.scrollLeft = scroller.scrollWidth;
    const [frame, name] = [scroller, scroller.querySelector("td, th")].map((own) => own.getBoundingClientRect());
    if (Math.abs(name.left - frame.left) > 1) yield `scrolling hides the names of the rows of ${nameOf(scroller)}`;
    if (name.width > 0.75 * frame.width) yield `the names of the rows of ${nameOf(scroller)} hide its values`;
    scroller.scrollLeft = 0;
  }
}

function layoutFaults() {
  return [...sidewaysOverflow(), ...hiddenColumns(), ...all(".panels > svg").flatMap((panel) => [...untidyText(panel)])];
}

function* brokenAnchors() {
  const ids = all("[id]").map((element) => element.id);
  for (const id of ids.filter((id, position) => ids.indexOf(id) < position)) yield `the id ${id} is used twice`;
  for (const link of all("a[href^='#']")) {
    if (!ids.includes(decodeURIComponent(link.hash.slice(1)))) yield `the link to ${link.hash} is broken`;
  }
}

function* tableFaults(figure) {
  const csv = atob(figure.querySelector("a[download]").href.split(",")[1]);
  if (csv.trim().split("\n").length < all("tr", figure).length) yield `the CSV of ${figure.id} lacks rows`;
  const scroller = figure.querySelector(".scroll");
  scroller.scrollTop = 200;
  const drift = figure.querySelector("th").getBoundingClientRect().top - scroller.getBoundingClientRect().top;
  if (Math.abs(drift) > 3) yield `the header of ${figure.id} does not stay in view`;
}

function contentFaults() {
  const unlabelled = all(".panels > svg, img").filter((image) => !(image.ariaLabel || image.alt));
  const words = all("main :is(p, li, td, th, figcaption, text, title)").map((element) => element.textContent);
  const stray = words.join("\n").match(/.{0,30}(\bNaN\b|\binf\b|[\ufdd0\ufdd1]).{0,30}/g) ?? [];
  return [
    ...brokenAnchors(),
    ...all("figure.table").flatMap((figure) => [...tableFaults(figure)]),
    ...unlabelled.map((image) => `${nameOf(image)} has no alternative text`),
    ...stray.map((text) => `it says "${text}"`),
  ];
}

// The middle of the first target that has values, once any scrolling has ended.
async function hoverPoint() {
  const target = document.querySelector(".values > *");
  if (!target) return null;
  target.scrollIntoView({ block: "center" });
  await settled();
  const box = target.getBoundingClientRect();
  return { x: box.left + box.width / 2, y: box.top + box.height / 2 };
}

// Where the first label of a figure lies on the page, once it is in view.
async function labelArea() {
  const label = document.querySelector(".panels > svg text");
  if (!label) return null;
  label.scrollIntoView({ block: "center" });
  await settled();
  const box = label.getBoundingClientRect();
  return { x: box.left + scrollX, y: box.top + scrollY, width: box.width, height: box.height, scale: 1 };
}

// From the darkest pixel of a PNG to the lightest, as a share of the way from black to white.
async function contrastIn(png) {
  const image = Object.assign(new Image(), { src: `data:image/png;base64,${png}` });
  await image.decode();
  const canvas = new OffscreenCanvas(image.width, image.height).getContext("2d");
  canvas.drawImage(image, 0, 0);
  const greens = canvas.getImageData(0, 0, image.width, image.height).data.filter((_, place) => place % 4 === 1);
  return (Math.max(...greens) - Math.min(...greens)) / 255;
}

function shownTip() {
  return document.querySelector(".tip:not([hidden])")?.textContent ?? "";
}
