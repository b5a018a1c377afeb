// Each panel is made when it is first shown.
function tabs(entries) {
  const panels = entries.map((_, index) => set(el("section"), { role: "tabpanel", "aria-labelledby": `tab-${index}` }));
  const buttons = entries.map(([name], index) => set(el("button", name), { role: "tab", id: `tab-${index}` }));
  let chosen = 0;
  const choose = (index) => {
    chosen = (index + entries.length) % entries.length;
    if (!panels[chosen].firstChild) panels[chosen].append(entries[chosen][1]());
    panels.forEach((panel, at) => (panel.hidden = at !== chosen));
    buttons.forEach((button, at) => set(button, { "aria-selected": at === chosen, tabindex: at === chosen ? 0 : -1 }));
    return buttons[chosen];
  };
  buttons.forEach((button, index) => button.addEventListener("click", () => choose(index)));
  const list = set(el("nav", buttons), { role: "tablist" });
  onKeys(list, { ArrowRight: () => choose(chosen + 1).focus(), ArrowLeft: () => choose(chosen - 1).focus() });
  choose(0);
  return [list, ...panels];
}

function explanationPanel() {
  const parts = data.explanation.map((part) => (typeof part === "number" ? link(part, placeName(part)) : part));
  return el("pre.explanation", parts);
}

document.title = `${data.title} · ${data.file}`;
document.body.append(
  el(
    "header.top",
    el("h1", el("code", data.title), el("span.dim", [data.file, ...data.facts].join(" · "))),
    el("p", el(`span.status.${data.status}`, data.status), prose(data.summary)),
  ),
  ...tabs(
    [
      data.explanation && ["Explanation", explanationPanel],
      data.started && [`Actions (${number(data.steps.length + data.skipped)})`, stepsPanel],
      data.started && data.steps.length && data.fluents.length && ["Timeline", timelinePanel],
      data.started && data.searches.length && ["Search tree", searchPanel],
    ].filter(Boolean),
  ),
);
