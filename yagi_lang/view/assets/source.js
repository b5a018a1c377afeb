const editor = typeof acquireVsCodeApi === "function" ? acquireVsCodeApi() : null;

function placeName(index) {
  const { file, start } = data.places[index];
  return `${data.files[file].name}:${start[0] + 1}`;
}

function link(place, ...label) {
  const anchor = set(el("a", ...label), { href: "#", title: placeName(place) });
  anchor.addEventListener("click", (event) => {
    event.preventDefault();
    openPlace(place);
  });
  return anchor;
}

// A link in a list or a tree, whose row takes the focus and opens it with Enter.
const rowLink = (place, ...label) => set(link(place, ...label), { tabindex: -1 });

function openPlace(index) {
  const place = data.places[index];
  if (editor && place.location) editor.postMessage({ type: "open", ...place.location });
  else showSource(place, placeName(index));
}

function showSource({ file, start, end }, name) {
  const lines = data.files[file].lines.map(([line, source]) => {
    const gutter = el("span.gutter", line + 1);
    if (line < start[0] || line > end[0]) return el("div", gutter, source);
    const characters = [...source];
    const from = line === start[0] ? start[1] : 0;
    const to = line === end[0] ? end[1] : characters.length;
    const part = (...range) => characters.slice(...range).join("");
    return el("div.here", gutter, part(0, from), el("mark", part(from, to)), part(to));
  });
  const close = el("button", "Close");
  const code = set(el("pre", lines), { tabindex: 0, autofocus: "" });
  const dialog = set(el("dialog", el("header", el("strong", name), close), code), { "aria-label": name });
  close.addEventListener("click", () => dialog.close());
  dialog.addEventListener("click", (event) => event.target === dialog && dialog.close());
  dialog.addEventListener("close", () => dialog.remove());
  document.body.append(dialog);
  dialog.showModal();
  dialog.querySelector(".here")?.scrollIntoView({ block: "center" });
}
