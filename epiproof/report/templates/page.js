"use strict";

const all = (selector) => [...document.querySelectorAll(selector)];

function show(verdict) {
  for (const button of all("[data-show]")) button.setAttribute("aria-pressed", button.dataset.show === verdict);
  for (const card of all(".cards > article")) card.hidden = verdict !== "" && card.dataset.verdict !== verdict;
}

// A page that is not served securely has no clipboard interface, but may still copy a selection.
function copySelected(text) {
  const field = Object.assign(document.createElement("textarea"), { value: text, readOnly: true });
  field.style.cssText = "position: fixed; top: 0; opacity: 0";
  document.body.append(field);
  field.select();
  const done = document.execCommand("copy");
  field.remove();
  return done;
}

async function copy(button) {
  let done = true;
  try {
    await navigator.clipboard.writeText(button.dataset.latex);
  } catch {
    done = copySelected(button.dataset.latex);
  }
  button.textContent = done ? "copied" : "failed";
  setTimeout(() => (button.textContent = "LaTeX"), 1500);
}

// A link may lead to a claim that the filter hides.
function reveal(hash) {
  const target = document.getElementById(hash.slice(1));
  if (target?.closest("[hidden]")) {
    show("");
    target.scrollIntoView();
  }
}

document.addEventListener("click", (event) => {
  const control = event.target.closest("button, a");
  if (control?.hash) reveal(control.hash);
  else if (control?.dataset.latex !== undefined) copy(control);
  else if (control?.dataset.show !== undefined) {
    show(control.dataset.show);
    const cards = document.querySelector(".cards");
    if (cards.getBoundingClientRect().top < 0) cards.scrollIntoView();
  }
});
addEventListener("hashchange", () => reveal(location.hash));

let opened = [];
addEventListener("beforeprint", () => {
  opened = all("details:not([open])");
  for (const fold of opened) fold.open = true;
});
addEventListener("afterprint", () => {
  for (const fold of opened) fold.open = false;
});
