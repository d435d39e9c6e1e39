// <form data-upload> shows how far its files have gone, and keeps them if the form comes back.
const CARRIED = "carried-messages";

const fileInputs = (root) => [...root.querySelectorAll("input[type=file]")];

function showProgress(form) {
  form.querySelector(".upload-status")?.remove();
  const status = document.createElement("div");
  status.className = "upload-status progress";
  status.innerHTML = `<span role="status">Uploading…</span><span></span>
    <progress aria-label="Upload" value="0"></progress>`;
  form.append(status);
  status.scrollIntoView({ block: "nearest" });
  const [step, percent, bar] = status.children;
  return ({ loaded, total }) => {
    bar.value = loaded / total;
    percent.textContent = `${Math.round(100 * bar.value)}%`;
    if (loaded === total) step.textContent = "Reading the files…";
  };
}

function showFailure(form, cause) {
  const status = form.querySelector(".upload-status");
  status.className = "upload-status notice error";
  status.role = "alert";
  status.textContent = `${cause} What you entered is still here.`;
}

// The request has already followed the redirect and used up its messages: take them along.
function moveOn(url, page) {
  sessionStorage.setItem(CARRIED, page?.querySelector(".messages")?.innerHTML ?? "");
  location.assign(url);
}

function showAgain(form, page) {
  const chosen = new Map(fileInputs(form).map((input) => [input.name, input.files]));
  const main = page.querySelector("main");
  for (const input of fileInputs(main)) input.files = chosen.get(input.name) ?? null;
  document.querySelector("main").replaceWith(main);
  (main.querySelector("[aria-invalid=true]") ?? main).focus();
}

function finish(form, action, { status, response: page, responseURL }) {
  const hasForm = page?.querySelector("form[data-upload]");
  if (status === 413) showFailure(form, "The files are larger than this server accepts.");
  else if (status === 0) showFailure(form, "The connection was lost. Try again.");
  else if (responseURL !== action) moveOn(responseURL, page);
  else if (hasForm || status === 200) showAgain(form, page);
  else showFailure(form, `The server could not take the upload (error ${status}).`);
}

function send(form, submitter) {
  const target = submitter?.getAttribute("formaction") ?? form.getAttribute("action") ?? "";
  const action = new URL(target, location.href).href.split("#")[0];
  const request = new XMLHttpRequest();
  request.open("POST", action);
  request.responseType = "document";
  request.upload.onprogress = showProgress(form);
  request.onloadend = () => {
    form.ariaBusy = null;
    finish(form, action, request);
  };
  form.ariaBusy = "true";
  request.send(new FormData(form, submitter));
}

document.addEventListener("submit", (event) => {
  const form = event.target;
  if (event.defaultPrevented || !form.matches("[data-upload]")) return;
  if (!fileInputs(form).some((input) => input.files.length)) return;
  event.preventDefault();
  if (!form.ariaBusy) send(form, event.submitter);
});

const carried = sessionStorage.getItem(CARRIED);
if (carried) document.querySelector(".messages").innerHTML = carried;
sessionStorage.removeItem(CARRIED);
