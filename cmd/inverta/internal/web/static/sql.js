// The editor: runs a query without leaving the page, so that it can be cancelled, and completes names.
// The server renders every result, and the form works without this script.

const [form, query, result, status, cancel, completions] =
  ["editor", "query", "result", "status", "cancel", "completions"].map((id) => document.getElementById(id));
document.getElementById("keys").hidden = false;

let running;

form.addEventListener("submit", async (event) => {
  event.preventDefault();
  closeCompletions();
  running?.abort();
  const own = (running = new AbortController());
  const address = `/sql?${new URLSearchParams(new FormData(form, event.submitter))}`;
  showProgress("Running…", true);
  try {
    const response = await fetch(address, { signal: own.signal });
    const page = new DOMParser().parseFromString(await response.text(), "text/html");
    const answer = page.getElementById("result");
    if (!answer) { // such as the form to log in again
      location.assign(address);
      return;
    }
    result.replaceChildren(...answer.childNodes);
    history.pushState(null, "", address);
    showProgress("", false);
    showFault();
  } catch {
    if (running === own) {
      result.replaceChildren();
      showProgress(own.signal.aborted ? "The query was cancelled." : "The server did not answer.", false);
    }
  }
});

cancel.addEventListener("click", () => running.abort());
addEventListener("popstate", (event) => event.state === null && !location.hash && location.reload());

function showProgress(text, busy) {
  status.textContent = text;
  if (document.activeElement === cancel) query.focus();
  cancel.hidden = !busy;
  result.setAttribute("aria-busy", busy);
}

function showFault() {
  const fault = result.querySelector("[data-start]");
  if (fault) {
    query.focus();
    query.setSelectionRange(fault.dataset.start, fault.dataset.end);
  }
}

showFault();

let vocabulary = { tables: {}, words: [] };
fetch("/sql/words.json").then((response) => response.ok && response.json()).then((known) => (vocabulary = known || vocabulary));
query.setAttribute("aria-autocomplete", "list");
query.setAttribute("aria-controls", completions.id);

let chosen = 0;
let moved = false; // only then does Enter complete, and not start a line

const typedWord = () => /"?[\p{L}\p{N}_]*$/u.exec(query.value.slice(0, query.selectionStart).slice(-200))[0];

// candidates puts first what fits the place: tables after FROM and JOIN, and else the columns of the tables in the query.
function candidates(word) {
  const before = query.value.slice(0, query.selectionStart - word.length);
  if (before.split("'").length % 2 === 0) return []; // within a string
  const tables = Object.keys(vocabulary.tables);
  const text = query.value.toLowerCase();
  const mentioned = tables.filter((name) => text.includes(name.toLowerCase()));
  const offer = (names, kind) => names.map((name) => ({ name, kind }));
  const columns = (mentioned.length ? mentioned : tables).flatMap((name) => offer(vocabulary.tables[name], name));
  const all = /\b(from|join)\s+$/i.test(before.slice(-200))
    ? offer(tables, "table")
    : [...(mentioned.length ? columns : []), ...offer(vocabulary.words, ""), ...offer(tables, "table"), ...columns];
  const bare = (name) => name.replace(/^"/, "").toLowerCase();
  const seen = new Set([word.toLowerCase()]);
  return all.filter(({ name }) => bare(name).startsWith(bare(word)) && !seen.has(name.toLowerCase()) && seen.add(name.toLowerCase())).slice(0, 8);
}

function openCompletions(word) {
  completions.replaceChildren(...candidates(word).map(({ name, kind }, n) => {
    const option = document.createElement("li");
    Object.assign(option, { id: `completion-${n}`, role: "option", textContent: name });
    option.dataset.kind = kind;
    return option;
  }));
  if (!completions.children.length) return closeCompletions();
  const lines = query.value.slice(0, query.selectionStart - word.length).split("\n");
  completions.style.setProperty("--row", lines.length);
  completions.style.setProperty("--column", lines.at(-1).length);
  completions.style.translate = `${-query.scrollLeft}px ${-query.scrollTop}px`;
  completions.hidden = moved = false;
  choose(0);
}

function closeCompletions() {
  completions.hidden = true;
  query.removeAttribute("aria-activedescendant");
}

function choose(n) {
  const options = [...completions.children];
  chosen = (n + options.length) % options.length;
  options.forEach((option, i) => option.setAttribute("aria-selected", i === chosen));
  query.setAttribute("aria-activedescendant", options[chosen].id);
}

function complete(option) {
  query.setRangeText(option.textContent, query.selectionStart - typedWord().length, query.selectionEnd, "end");
  closeCompletions();
}

query.addEventListener("input", () => (typedWord().length >= 2 ? openCompletions(typedWord()) : closeCompletions()));
query.addEventListener("blur", closeCompletions);
query.addEventListener("click", closeCompletions);
completions.addEventListener("mousedown", (event) => {
  event.preventDefault();
  if (event.target.role === "option") complete(event.target);
});

query.addEventListener("keydown", (event) => {
  const open = !completions.hidden;
  if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) {
    form.requestSubmit();
  } else if (event.key === " " && event.ctrlKey) {
    openCompletions(typedWord());
  } else if (open && (event.key === "ArrowDown" || event.key === "ArrowUp")) {
    moved = true;
    choose(chosen + (event.key === "ArrowDown" ? 1 : -1));
  } else if (open && (event.key === "Tab" && !event.shiftKey || event.key === "Enter" && moved)) {
    complete(completions.children[chosen]);
  } else if (event.key === "Escape" && !open && !cancel.hidden) {
    running.abort();
  } else {
    if (["Escape", "ArrowLeft", "ArrowRight", "Home", "End"].includes(event.key)) closeCompletions();
    return;
  }
  event.preventDefault();
});
