"use strict";
const [verdict, clause, text, shown] = ["verdict", "clause", "text", "shown"].map((id) => document.getElementById(id));
const requirements = [...document.querySelectorAll(".requirement")];
const words = new Map(requirements.map((element) => [element, element.textContent.toLowerCase()]));

// 29.060/11.1 takes in 11.1.9-1 but not 11.10-1; a bare 11.1 does so in any standard.
function inClause(id, wanted) {
  const startsWith = (name) => name.startsWith(wanted) && /^$|^[./-]/.test(name.slice(wanted.length));
  return !wanted || startsWith(id) || startsWith(id.split("/")[1]);
}

function filter() {
  const wanted = clause.value.trim().replace(/[./-]$/, "");
  for (const element of requirements) {
    element.hidden = !(
      (!verdict.value || element.dataset.verdict.split(" ").includes(verdict.value)) &&
      (inClause(element.id, wanted) || inClause(element.dataset.in, wanted)) &&
      words.get(element).includes(text.value.trim().toLowerCase())
    );
  }
  for (const section of document.querySelectorAll(".list")) {
    section.hidden = !section.querySelector(".requirement:not([hidden])");
  }
  shown.textContent = `${requirements.filter((element) => !element.hidden).length} of ${requirements.length} requirements`;
}

function openLinked(hash) {
  const linked = hash && document.getElementById(hash.slice(1));
  if (!(linked instanceof HTMLDetailsElement)) return;
  if (linked.closest("[hidden]")) {
    form.reset();
    filter();
  }
  for (let element = linked; element; element = element.parentElement.closest("details")) element.open = true;
  linked.scrollIntoView();
}

const form = document.getElementById("filters");
form.addEventListener("input", filter);
form.addEventListener("submit", (event) => event.preventDefault());
for (const cell of document.querySelectorAll("[data-clause]")) {
  cell.addEventListener("click", () => {
    form.reset();
    clause.value = cell.dataset.clause;
    filter();
    openLinked(cell.hash);
  });
}

let openedForPrint = [];
addEventListener("beforeprint", () => {
  openedForPrint = [...document.querySelectorAll(".has-findings:not([open]), .finding[open] .packet:not([open])")];
  for (const element of openedForPrint) element.open = true;
});
addEventListener("afterprint", () => {
  for (const element of openedForPrint) element.open = false;
});
addEventListener("hashchange", () => openLinked(location.hash));
// A second click on a link changes no hash.
document.getElementById("groups")?.addEventListener("click", (event) => openLinked(event.target.hash ?? ""));
openLinked(location.hash);
filter();
