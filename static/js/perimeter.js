// Drop-down lists of tick boxes: their search box, their summary, and closing them.

const plain = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
const openPickers = () => document.querySelectorAll(".picker[open]");

function ticked(fieldset) {
  const names = [...fieldset.querySelectorAll("label:has(:checked)")].map((label) => label.textContent.trim());
  return `${fieldset.dataset.prefix} ${names.join(", ")}`.trim();
}

document.addEventListener("input", ({ target }) => {
  const picker = target.closest(".picker");
  if (!picker) return;
  if (target.type === "search") {
    for (const label of picker.querySelectorAll("label")) {
      label.hidden = !plain(label.textContent).includes(plain(target.value));
    }
  } else {
    const summary = picker.querySelector("[data-empty]");
    const phrases = [...picker.querySelectorAll("fieldset:has(:checked)")].map(ticked);
    summary.textContent = phrases.join(" · ") || summary.dataset.empty;
  }
});

document.addEventListener("click", ({ target }) => {
  for (const picker of openPickers()) picker.open = picker.contains(target);
});

document.addEventListener("keydown", ({ key }) => {
  if (key !== "Escape") return;
  for (const picker of openPickers()) {
    picker.open = false;
    picker.querySelector("summary").focus();
  }
});

// `toggle` does not bubble, so it is caught on its way down.
document.addEventListener(
  "toggle",
  ({ target }) => {
    if (!target.matches(".picker[open]")) return;
    const list = target.querySelector(".picker-list");
    const room = document.documentElement.clientWidth - target.getBoundingClientRect().left;
    list.classList.toggle("leftwards", list.offsetWidth > room);
  },
  true,
);
