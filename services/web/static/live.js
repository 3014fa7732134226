// Every page works without this. It keeps a page up to date, and opens a charge's explanation in place.
"use strict";

const SHORTEST_WAIT_MS = 2000;
const LONGEST_ANSWER_MS = 60000;
// What the reader is typing into or reading must hold still.
const HELD = "form, .charges:has(details[open])";

async function load(url) {
  const answer = await fetch(url, { signal: AbortSignal.timeout(LONGEST_ANSWER_MS) });
  if (answer.redirected) location.reload(); // The token was revoked.
  if (!answer.ok || answer.redirected) throw new Error(`${url} answered ${answer.status}`);
  return new DOMParser().parseFromString(await answer.text(), "text/html");
}

// Changes only what differs, so that focus, selection and scroll positions survive.
function patch(old, fresh) {
  if (old.nodeType !== Node.ELEMENT_NODE) {
    if (old.nodeValue !== fresh.nodeValue) {
      old.nodeValue = fresh.nodeValue;
      highlight(old.parentElement.closest(".number"));
    }
    return;
  }
  if (old.matches(HELD) || old.isEqualNode(fresh)) return;
  for (const name of new Set([...old.getAttributeNames(), ...fresh.getAttributeNames()])) {
    if (fresh.hasAttribute(name)) old.setAttribute(name, fresh.getAttribute(name));
    else if (name !== "open") old.removeAttribute(name);
  }
  const named = new Map([...old.children].map((child) => [child.id, child]));
  const unnamed = [...old.childNodes].filter((child) => !child.id);
  const wanted = [...fresh.childNodes].map((child) => {
    const same = child.id ? named.get(child.id) : unnamed.shift();
    if (same?.nodeName !== child.nodeName) return child;
    patch(same, child);
    return same;
  });
  [...old.childNodes].filter((child) => !wanted.includes(child)).forEach((child) => child.remove());
  wanted.forEach((child, index) => {
    if (old.childNodes[index] !== child) old.insertBefore(child, old.childNodes[index] ?? null);
  });
}

function highlight(element) {
  if (!element || matchMedia("(prefers-reduced-motion: reduce)").matches) return;
  element.animate({ backgroundColor: ["#f5b83d66", "transparent"] }, 2500);
}

async function keepUpToDate(button) {
  let updated = new Date();
  const paused = () => button.dataset.state === "paused";
  const show = (state) => {
    const time = updated.toLocaleTimeString("en-GB");
    button.dataset.state = state;
    button.textContent = { live: "Live", paused: `Paused at ${time}`, lost: `No answer since ${time}` }[state];
    button.title = state === "paused" ? "Resume updates" : "Pause updates";
  };
  button.addEventListener("click", () => show(paused() ? "live" : "paused"));
  button.hidden = false;
  show("live");
  for (let took = 0; ; ) {
    await new Promise((wake) => setTimeout(wake, Math.max(SHORTEST_WAIT_MS, 5 * took)));
    if (paused() || document.hidden) continue;
    const began = performance.now();
    const fresh = await load(location.href).catch(() => null);
    took = fresh ? performance.now() - began : 0;
    if (paused()) continue;
    if (fresh) {
      const focused = document.activeElement;
      patch(document.querySelector("main"), fresh.querySelector("main"));
      if (focused !== document.activeElement) focused.focus({ preventScroll: true }); // Its row moved.
      updated = new Date();
    }
    show(fresh ? "live" : "lost");
  }
}

async function explain({ target }) {
  const place = target.open && target.querySelector(":scope > [data-from]");
  if (!place) return;
  // On a failure the link to the charge's own page stays, and that page says what is wrong.
  const page = await load(place.dataset.from).catch(() => null);
  if (page) place.replaceChildren(...page.querySelector(".working").childNodes);
}

document.addEventListener("toggle", explain, true);
const liveButton = document.querySelector("button.live");
if (liveButton) keepUpToDate(liveButton);
