// The preview is fetched as soon as every source is given, and what needs an answer is shown.
function isGiven(source) {
  const filled = [...source.querySelectorAll("[name$=_files], [name=edges], [name=network], [name=record]")];
  return filled.some((input) => input.value) || source.querySelector(".staged-files");
}

document.addEventListener("change", ({ target }) => {
  if (!target.closest("[data-source]") || !target.matches("[type=file], select")) return;
  const bringsItsNetwork = target.name === "record" && target.value;
  if (bringsItsNetwork || [...document.querySelectorAll("[data-source]")].every(isGiven)) {
    target.form.requestSubmit(document.getElementById("check"));
  }
});

history.scrollRestoration = "manual";
document.querySelector(".questions, .field-errors")?.scrollIntoView({ block: "center" });
