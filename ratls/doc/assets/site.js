// The theme, the sidebar, the search and the copy buttons. Every page can be read without them.
// Text from the index is only ever added as text, never as HTML.

"use strict";

const MOST_RESULTS = 50;
const THEME_KEY = "ratls-doc-theme";
const ORIGIN_HEADINGS = { dependency: "Dependencies", bundled: "Bundled library" };

const html = document.documentElement;
const systemIsDark = matchMedia("(prefers-color-scheme: dark)");

html.classList.add("has-script");
withStorage((storage) => (html.dataset.theme = storage.getItem(THEME_KEY) ?? ""));

document.addEventListener("DOMContentLoaded", () => {
  setUpTheme(document.querySelector("button.theme"));
  setUpSidebar(document.getElementById("Sidebar"), document.querySelector("button.menu"));
  setUpSearch(document.querySelector(".search"));
  if (navigator.clipboard) document.querySelectorAll(".copyable").forEach(addCopyButton);
});

/** Uses the browser's storage, if it allows that. */
function withStorage(action) {
  try {
    action(localStorage);
  } catch {
    // The choice then lasts for this page only.
  }
}

function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

function linkTo(entry, ...children) {
  return element("a", { href: html.dataset.root + entry.address }, ...children);
}

function setUpTheme(button) {
  const isDark = () => (html.dataset.theme ? html.dataset.theme === "dark" : systemIsDark.matches);
  const showState = () => button.setAttribute("aria-pressed", isDark());
  button.addEventListener("click", () => {
    // Going back to the system's theme means following it from then on.
    const other = isDark() ? "light" : "dark";
    html.dataset.theme = isDark() === systemIsDark.matches ? other : "";
    withStorage((storage) => storage.setItem(THEME_KEY, html.dataset.theme));
    showState();
  });
  systemIsDark.addEventListener("change", showState);
  showState();
}

function setUpSidebar(sidebar, button) {
  let group, previous;
  for (const entry of window.ratFunctions) {
    const isNewOrigin = entry.origin !== previous?.origin;
    if (isNewOrigin && entry.origin in ORIGIN_HEADINGS) {
      sidebar.append(element("p", { className: "note" }, ORIGIN_HEADINGS[entry.origin]));
    }
    if (isNewOrigin || entry.group !== previous.group) {
      const summary = element("summary", {}, entry.group);
      group = sidebar.appendChild(
        element("details", { open: entry.origin === "project" }, summary),
      );
    }
    const link = group.appendChild(linkTo(entry, entry.name));
    if (html.dataset.page === entry.address) {
      link.setAttribute("aria-current", "page");
      group.open = true;
    }
    previous = entry;
  }
  if (!html.dataset.page) sidebar.firstElementChild.setAttribute("aria-current", "page");

  const reveal = () => {
    const current = sidebar.querySelector("[aria-current]");
    if (current) sidebar.scrollTop = current.offsetTop - sidebar.clientHeight / 2;
  };
  const setOpen = (isOpen) => {
    button.setAttribute("aria-expanded", isOpen);
    sidebar.classList.toggle("open", isOpen);
    reveal();
  };
  button.addEventListener("click", () => setOpen(!sidebar.classList.contains("open")));
  document.addEventListener("keydown", ({ key }) => {
    if (key === "Escape" && sidebar.classList.contains("open")) setOpen(false);
  });
  reveal();
}

/** How far a function is from a word of the query: 0 is its very name, and Infinity no match. */
function distance(entry, word) {
  const name = entry.name.toLowerCase();
  const tests = [
    () => name === word,
    () => name.startsWith(word),
    () => name.includes(word),
    () => word.includes("/") && `${entry.group.toLowerCase()}/${name}`.includes(word),
    () => entry.summary.toLowerCase().includes(word),
    () => entry.details.toLowerCase().includes(word),
    () => hasLettersInOrder(name, word),
  ];
  const first = tests.findIndex((test) => test());
  return first < 0 ? Infinity : first;
}

function hasLettersInOrder(name, word) {
  let next = 0;
  return [...word].every((letter) => (next = name.indexOf(letter, next) + 1) > 0);
}

/** The functions that match every word, the closest first. Ties keep the project's own first. */
function search(query) {
  const words = query
    .toLowerCase()
    .split(/[\s(),`]+/)
    .filter(Boolean);
  return window.ratFunctions
    .map((entry) => ({ entry, total: words.reduce((sum, word) => sum + distance(entry, word), 0) }))
    .filter(({ total }) => total < Infinity)
    .sort((a, b) => a.total - b.total)
    .map(({ entry }) => entry);
}

function resultFor(entry, index) {
  const name = element("b", {}, entry.name);
  const call = element("code", {}, `${entry.group}/`, name, `(${entry.parameters.join(", ")})`);
  const result = linkTo(entry, call, element("span", {}, entry.summary));
  result.setAttribute("role", "option");
  return Object.assign(result, { id: `Result${index}`, tabIndex: -1 });
}

function setUpSearch(box) {
  const input = box.querySelector("input");
  const panel = box.querySelector(".found");
  const list = box.querySelector("[role=listbox]");
  const status = box.querySelector("[role=status]");
  let chosen = 0;

  function setOpen(isOpen) {
    panel.hidden = !isOpen;
    input.setAttribute("aria-expanded", isOpen);
  }

  function choose(index) {
    const results = [...list.children];
    chosen = results.length && (index + results.length) % results.length;
    results.forEach((result, at) => result.setAttribute("aria-selected", at === chosen));
    input.setAttribute("aria-activedescendant", results[chosen]?.id ?? "");
    results[chosen]?.scrollIntoView({ block: "nearest" });
  }

  function update() {
    const query = input.value.trim();
    const found = query ? search(query) : [];
    list.replaceChildren(...found.slice(0, MOST_RESULTS).map(resultFor));
    const count = `${found.length} ${found.length === 1 ? "function" : "functions"}`;
    const shown = found.length > MOST_RESULTS ? `The first ${MOST_RESULTS} of ${count}` : count;
    status.textContent = found.length ? shown : `No function matches “${query}”`;
    setOpen(query !== "");
    choose(0);
  }

  const actions = {
    ArrowDown: () => choose(chosen + 1),
    ArrowUp: () => choose(chosen - 1),
    Enter: () => list.children[chosen]?.click(),
    Escape() {
      input.value = "";
      update();
      input.blur();
    },
  };
  input.addEventListener("input", update);
  input.addEventListener("focus", update);
  input.addEventListener("blur", () => setOpen(false));
  // Otherwise a press on a result would close the list before it became a click.
  panel.addEventListener("mousedown", (event) => event.preventDefault());
  input.addEventListener("keydown", (event) => {
    if (event.isComposing || !Object.hasOwn(actions, event.key)) return;
    event.preventDefault();
    actions[event.key]();
  });
  document.addEventListener("keydown", (event) => {
    const keys = event.ctrlKey || event.metaKey ? ["k"] : ["/", "s", "S"];
    if (event.target === input || event.altKey || !keys.includes(event.key)) return;
    event.preventDefault();
    input.focus();
    input.select();
  });
}

function addCopyButton(holder) {
  const button = element("button", { type: "button" }, "Copy");
  button.addEventListener("click", async () => {
    await navigator.clipboard.writeText(holder.querySelector("code").textContent);
    button.textContent = "Copied";
  });
  button.addEventListener("blur", () => (button.textContent = "Copy"));
  holder.querySelector("code").after(button);
}
