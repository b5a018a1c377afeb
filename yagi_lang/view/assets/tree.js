const PLAN_ROWS_AT_ONCE = 200;
const ROWS_OPEN_AT_FIRST = 48;
const NOTES = {
  goal: "the plan ends here",
  otherGoal: "could end here too",
  duplicate: "same state as another branch",
  unexplored: "not explored: a plan was found first",
  noPlan: "has no plan",
  cut: "not shown in full",
};
const MARKS = { dead: "✕", noPlan: "✕", duplicate: "=", goal: "✓" };

// Rows are made when their parent opens. The plan runs straight down, so that a long one does not drift to the
// right: each of its rows opens to the other branches from there.
function searchTree(rows) {
  const tree = set(el("ul.tree"), { role: "tree", "aria-label": "Search tree" });
  const parents = new Map(rows.flatMap((row, index) => (row.children ?? []).map((child) => [child, index])));
  const planChild = (row) => row.children?.find((child) => rows[child].onPlan);
  const actions = new WeakMap();

  function item(classes, content, { fill, activate }) {
    const line = el("div.line", el("span.twisty"), content);
    const li = set(el("li" + classes, line), { role: "treeitem", tabindex: -1 });
    if (fill) set(li, { "aria-expanded": false });
    actions.set(li, { fill, activate });
    line.addEventListener("click", (event) => {
      focus(li);
      if (!event.target.closest("a")) fill ? toggle(li) : li.matches(".more") && activate?.();
    });
    return li;
  }

  function route(index) {
    const names = [];
    for (let at = index; parents.has(at); at = parents.get(at)) names.unshift(text(rows[at].text));
    return names.length ? (names.length > 3 ? "…; " : "") + names.slice(-3).join("; ") : "the start";
  }

  function branch(index) {
    const row = rows[index];
    const others = (row.children ?? []).filter((child) => !row.onPlan || !rows[child].onPlan);
    const dead = row.state === "dead";
    const name = text(row.text);
    const label = "text" in row ? rowLink(row.place, dead ? prose(name) : el("code", name)) : "Start";
    const count = others.length + (row.omitted ?? 0);
    const notes = [
      "values" in row && text(row.values),
      row.times && `${row.times} times`,
      row.onPlan && count > 0 && `${number(count)} other ${count === 1 ? "branch" : "branches"}`,
      "twin" in row ? `same state as ${parents.has(row.twin) ? "after " : ""}${route(row.twin)}` : NOTES[row.state],
    ].filter(Boolean);
    const mark = el("span.mark", MARKS[row.state] ?? (row.onPlan ? "●" : "○"));
    set(mark, row.onPlan ? { role: "img", "aria-label": "on the plan" } : { "aria-hidden": true });
    const fill = () => [
      "inner" in row && nested(row.inner),
      others.map(branch),
      row.omitted && item(".more", el("span.dim", `${number(row.omitted)} more, not shown`), {}),
    ];
    const content = [mark, el("span", label, stepTags(row), notes.length > 0 && el("span.note", notes.join(" · ")))];
    return item(`${row.onPlan ? ".plan" : ""}${row.state ? "." + row.state : ""}`, content, {
      fill: (count > 0 || "inner" in row) && fill,
      activate: () => "place" in row && openPlace(row.place),
    });
  }

  function nested(root) {
    const li = item(".nested", el("span.dim", "Inside this search"), { fill: () => from(root) });
    toggle(li);
    return li;
  }

  // The plan from this row on, or just the row if it is not on one.
  function from(first) {
    const items = [];
    let index = first;
    for (; index !== undefined && items.length < PLAN_ROWS_AT_ONCE; index = planChild(rows[index])) {
      items.push(branch(index));
    }
    if (!rows[first].onPlan) toggle(items[0]);
    if (index === undefined) return items;
    const activate = () => {
      const rest = from(index);
      more.replaceWith(...rest);
      focus(rest[0]);
    };
    const more = item(".more", el("span.button", "Show more of the plan"), { activate });
    return [...items, more];
  }

  const isOpen = (li) => li.getAttribute("aria-expanded") === "true";

  function toggle(li) {
    const { fill } = actions.get(li);
    if (!fill) return;
    if (isOpen(li)) li.lastChild.remove();
    else li.append(set(el("ul", fill()), { role: "group" }));
    set(li, { "aria-expanded": !isOpen(li) });
  }

  function focus(li) {
    if (!li) return;
    tree.querySelector("[tabindex='0']")?.setAttribute("tabindex", -1);
    set(li, { tabindex: 0 }).focus({ preventScroll: true });
    li.firstChild.scrollIntoView({ block: "nearest" });
  }

  const current = () => document.activeElement.closest("li");
  const all = () => [...tree.querySelectorAll("li")];
  const move = (by) => () => focus(all()[all().indexOf(current()) + by]);
  onKeys(tree, {
    ArrowDown: move(1),
    ArrowUp: move(-1),
    ArrowRight: () => (isOpen(current()) ? move(1)() : toggle(current())),
    ArrowLeft: () => (isOpen(current()) ? toggle(current()) : focus(current().parentElement.closest("li"))),
    Home: () => focus(all()[0]),
    End: () => focus(all().at(-1)),
    " ": () => toggle(current()),
    Enter: () => actions.get(current()).activate?.(),
  });
  tree.append(...from(0));
  // A small search is shown with the branches beside its plan, and a failed one a few levels deep.
  for (let round = 0; round < 4; round++) {
    const closed = all().filter((li) => !isOpen(li) && (li.matches(".plan") || !rows[0].onPlan));
    for (const li of closed) if (all().length < ROWS_OPEN_AT_FIRST) toggle(li);
  }
  set(tree.firstChild, { tabindex: 0 });
  return tree;
}

function searchPanel() {
  const omitted = data.searchCount - data.searches.length;
  const sections = data.searches.map((search, index) => {
    const name = search.text === null ? "The search" : link(search.place, el("code", search.text));
    const shown = `The tree has the beginning of this search${search.rows[0].onPlan ? ", and its plan" : ""}.`;
    const partial = !search.isComplete && el("p.dim", shown);
    const gap = omitted > 0 && index === data.searches.length - 1 && el("p.dim", `${number(omitted)} more, not shown`);
    return [gap, el("h2", name, " ", search.summary), partial, searchTree(search.rows)];
  });
  const key = (classes, mark, meaning) => el("span" + classes, el("span.mark", mark), meaning);
  const keys = [
    key(".plan", "●", "plan"),
    key("", "○", "other branch"),
    key(".dead", "✕", "dead end"),
    key("", "=", "duplicate"),
  ];
  return el("div.searches", el("p.legend", keys), sections);
}
