// The preview is fetched as soon as every source is given, and what needs an answer is shown.
function isGiven(source) {
  const filled = [...source.querySelectorAll("[name$=_files], [name=edges], [name=network], [name=record]")];
  return filled.some((input) => input.value) || source.querySelector(".staged-files");
}

// A file input forgets its files when it is given more, and a DYR often follows its RAW.
const inputs = [...document.querySelectorAll("[type=file]")];
const earlierFiles = new WeakMap(inputs.map((input) => [input, [...input.files]]));

function keepEarlierFiles({ target }) {
  if (!target.matches("[type=file][multiple]")) return;
  const files = [...(earlierFiles.get(target) ?? []), ...target.files];
  const all = new DataTransfer();
  for (const file of new Map(files.map((one) => [one.name, one])).values()) all.items.add(file);
  target.files = all.files;
  earlierFiles.set(target, [...all.files]);
}

document.addEventListener("change", keepEarlierFiles, { capture: true });
document.addEventListener("change", ({ target }) => {
  if (!target.closest("[data-source]") || !target.matches("[type=file], select")) return;
  const bringsItsNetwork = target.name === "record" && target.value;
  if (bringsItsNetwork || [...document.querySelectorAll("[data-source]")].every(isGiven)) {
    target.form.requestSubmit(document.getElementById("check"));
  }
});

history.scrollRestoration = "manual";
const unanswered = document.querySelector(".questions") ?? document.querySelector(".field-errors");
unanswered?.scrollIntoView({ block: "center" });
