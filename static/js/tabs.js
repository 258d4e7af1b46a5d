// The tabs of a result. The address's fragment picks the tab that holds its target, so links to a
// panel or a table keep working.

const tabs = [...document.querySelectorAll("[role=tab]")];
const paneOf = (tab) => document.getElementById(tab.getAttribute("aria-controls"));

function select(chosen) {
  for (const tab of tabs) {
    tab.ariaSelected = String(tab === chosen);
    tab.tabIndex = tab === chosen ? 0 : -1;
    paneOf(tab).hidden = tab !== chosen;
  }
  document.dispatchEvent(new Event("tab-shown"));
}

function followTheAddress() {
  const target = document.getElementById(location.hash.slice(1));
  select(tabs.find((tab) => paneOf(tab).contains(target)) ?? tabs[0]);
  target?.scrollIntoView();
}

tabs.forEach((tab, place) => {
  tab.addEventListener("click", () => {
    history.replaceState(null, "", `#${paneOf(tab).id}`);
    select(tab);
  });
  tab.addEventListener("keydown", ({ key }) => {
    const step = { ArrowLeft: -1, ArrowRight: 1 }[key];
    if (!step) return;
    const next = tabs.at((place + step) % tabs.length);
    next.focus();
    next.click();
  });
});
window.addEventListener("hashchange", followTheAddress);
followTheAddress();
