// data-confirm="Question?" on a form or its button asks first; data-autosubmit sends on change.
function confirmFirst(event) {
  const question = event.submitter?.dataset.confirm ?? event.target.dataset.confirm;
  if (question && !confirm(question)) event.preventDefault();
}

// A browser cannot point at an invalid field while it is folded away.
function unfold({ target }) {
  target.closest("details")?.setAttribute("open", "");
}

document.addEventListener("submit", confirmFirst, { capture: true });
document.addEventListener("invalid", unfold, { capture: true });
document.addEventListener("change", ({ target }) => {
  if (target.closest("[data-autosubmit]")) target.form?.requestSubmit();
});
