// Keeps a live page up to date by changing only what differs, so the reader's scroll, focus and typing stay as they are.
const main = document.querySelector("main"), notice = document.querySelector("#notice");
const shortestWait = 2000, waitPerCost = 5;
let timer, latest = 0, unreachable = false;

/** @param {Node} old @param {Node} next */
function morph(old, next) {
  if (old.isEqualNode(next)) return;
  if (old.nodeName !== next.nodeName || old.nodeType !== Node.ELEMENT_NODE || old.nodeName === "svg") return old.replaceWith(next);
  for (const name of old.getAttributeNames()) if (!next.hasAttribute(name)) old.removeAttribute(name);
  for (const { name, value } of next.attributes) if (old.getAttribute(name) !== value) old.setAttribute(name, value);
  const olds = [...old.childNodes], nexts = [...next.childNodes];
  nexts.forEach((child, i) => i < olds.length ? morph(olds[i], child) : old.append(child));
  olds.slice(nexts.length).forEach(child => child.remove());
}

/** @param {number} wait */
function schedule(wait) {
  clearTimeout(timer);
  if (main.hasAttribute("data-changing")) timer = setTimeout(() => document.hidden ? schedule(wait) : update(), wait);
}

async function update() {
  const request = ++latest, began = performance.now();
  try {
    const response = await fetch(location.href);
    const page = new DOMParser().parseFromString(await response.text(), "text/html").querySelector("main");
    if (request !== latest) return;
    if (!page || response.status === 503) throw new Error();
    morph(main, page);
    if (unreachable) [notice.textContent, unreachable] = ["", false];
  } catch {
    [notice.textContent, unreachable] = ["This page is out of date: its silo has left, or cannot read the store. Trying again.", true];
  }
  schedule(Math.max(shortestWait, waitPerCost * (performance.now() - began)));
}

document.addEventListener("input", event => {
  if (event.target.name !== "filter") return;
  const address = new URL(location.href);
  address.searchParams.set("filter", event.target.value);
  address.searchParams.delete("skip");
  history.replaceState(null, "", address);
  clearTimeout(timer);
  timer = setTimeout(update, 250);
});

document.addEventListener("click", async event => {
  const button = event.target.closest("button[data-post]");
  if (!button || (button.dataset.confirm && !confirm(button.dataset.confirm))) return;
  [notice.textContent, unreachable] = [`${button.textContent}…`, false];
  try {
    // Another site's page cannot send this header.
    const response = await fetch(button.dataset.post, { method: "POST", headers: { "X-Sfls-Page": "1" } });
    notice.textContent = response.ok ? "" : await response.text();
  } catch {
    notice.textContent = "The silo did not answer.";
  }
  update();
});

schedule(shortestWait);
