// The map's search box: suggestions while typing, and `onFound(node)` on Enter or a suggestion.
const MOST_SUGGESTIONS = 12;
let boxes = 0;

function matches({ names, labels }, typed) {
  const wanted = typed.trim().toLowerCase();
  const rank = (node) => {
    const texts = [names[node], labels[node] ?? ""].map((text) => text.toLowerCase());
    const tests = [(text) => text === wanted, (text) => text.startsWith(wanted), (text) => text.includes(wanted)];
    return names[node] === typed ? 0 : tests.findIndex((test) => texts.some(test)) + 1 || Infinity;
  };
  const ranks = wanted ? names.map((_, node) => rank(node)) : [];
  return [...ranks.keys()].filter((node) => ranks[node] < Infinity).sort((a, b) => ranks[a] - ranks[b]);
}

export function connectSearch(toolbar, currentMap, onFound) {
  const [input, list, status] = ["input", "datalist", "[role=status]"].map((part) => toolbar.querySelector(part));
  list.id = `map-nodes-${++boxes}`;
  input.setAttribute("list", list.id);

  function find(how) {
    const [node] = matches(currentMap(), input.value);
    status.textContent = node === undefined && input.value ? `No node is called “${input.value}”.` : "";
    if (node !== undefined) onFound(node, how);
  }

  input.addEventListener("input", ({ inputType }) => {
    if (!inputType || inputType === "insertReplacementText") return find("suggestion");
    const map = currentMap();
    const found = matches(map, input.value).slice(0, MOST_SUGGESTIONS);
    list.replaceChildren(...found.map((node) => new Option(map.labels[node] ?? "", map.names[node])));
  });
  input.addEventListener("keydown", (event) => {
    if (event.key !== "Enter") return;
    event.preventDefault(); // The map may stand in a form.
    find("enter");
  });
}
