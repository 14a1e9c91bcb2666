// Suggestions for the inputs of a search, and a click anywhere on a row. The page works without both.

for (const [n, input] of document.querySelectorAll("input[data-suggest]").entries()) {
  const list = document.createElement("datalist");
  list.id = `suggestions-${n}`;
  input.form.append(list);
  input.setAttribute("list", list.id);

  let asking;
  input.addEventListener("input", async () => {
    asking?.abort();
    asking = new AbortController();
    try {
      const response = await fetch(`${input.dataset.suggest}&start=${encodeURIComponent(input.value)}`, { signal: asking.signal });
      const { counts = [] } = await response.json();
      list.replaceChildren(...counts.map(({ value, count }) => new Option(count === 1 ? "1 record" : `${count.toLocaleString("en")} records`, value)));
    } catch {
      // A newer request has replaced this one, or the server is gone, as the search itself will show.
    }
  });
}

document.querySelector(".records tbody")?.addEventListener("click", (event) => {
  if (!event.target.closest("a") && getSelection().isCollapsed) {
    event.target.closest("tr").querySelector("a").click();
  }
});
