// Small behaviours that the content security policy forbids writing inline.

document.addEventListener("submit", (event) => {
  const question = event.submitter?.dataset.confirm ?? event.target.dataset.confirm;
  if (question && !window.confirm(question)) event.preventDefault();
});

// A job that ends reloads the page, which would drop the files that the user has just chosen.
document.addEventListener("htmx:beforeRequest", (event) => {
  const inputs = [...document.querySelectorAll("input[type=file]")];
  if (inputs.some((input) => input.files.length)) event.preventDefault();
});

// Nor may that reload cancel the link that the user has just followed. A download also counts as
// leaving, hence the time limit.
const LEAVING_MS = 10_000;
let leftAt = -Infinity;
window.addEventListener("beforeunload", () => (leftAt = performance.now()));
document.addEventListener("htmx:beforeOnLoad", (event) => {
  const reloads = event.detail.xhr.getResponseHeader("HX-Refresh");
  if (reloads && performance.now() - leftAt < LEAVING_MS) event.preventDefault();
});

// Figures that could not be renewed must not pass for the answer to the controls.
for (const name of ["htmx:sendError", "htmx:responseError", "htmx:afterSwap"]) {
  document.addEventListener(name, () => {
    document.querySelector("#unanswered")?.toggleAttribute("hidden", name === "htmx:afterSwap");
  });
}
document.addEventListener("htmx:beforeOnLoad", (event) => {
  const signIn = document.querySelector("#unanswered")?.dataset.signIn;
  if (new URL(event.detail.xhr.responseURL).pathname !== signIn) return;
  event.preventDefault();
  location.reload();
});
