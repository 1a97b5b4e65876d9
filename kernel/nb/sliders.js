// Draws the sliders of nb.Explore and reports their state to the running cell.
function (id, tracks) {
  const root = document.getElementById("sliders-" + id);
  if (!root || !globalThis.gonb_comm) return;
  const values = tracks.map((track) => track.Value);
  let serial = 0, lastSent = 0, done = false;

  function send() {
    lastSent = Date.now();
    globalThis.gonb_comm?.send("/pricingkernel/" + id, JSON.stringify({ serial: ++serial, values, done }));
  }
  function finish() {
    if (done) return;
    done = true;
    clearInterval(timer);
    send();
  }
  function add(parent, tag, properties) {
    return parent.appendChild(Object.assign(document.createElement(tag), properties));
  }

  // The kernel runs one cell at a time, so step aside when another is waiting.
  const notebook = root.closest(".jp-Notebook, #notebook") ?? document;
  const cell = root.closest(".jp-Cell, .cell");
  function otherCellWaits() {
    return [...notebook.querySelectorAll(".jp-InputPrompt, .input_prompt")]
      .some((prompt) => prompt.textContent.includes("*") && !cell?.contains(prompt));
  }
  const timer = setInterval(() => {
    if (!root.isConnected || otherCellWaits()) finish();
    else if (Date.now() - lastSent > 1000) send();
  }, 100);
  if (otherCellWaits()) return finish();

  root.style.cssText = "display:grid;grid-template-columns:max-content 20em 6em;gap:.3em 1em;align-items:center";
  tracks.forEach((track, i) => {
    const name = "slider-" + id + "-" + i;
    add(root, "label", { textContent: track.Label, htmlFor: name, style: "margin:0;font-weight:normal" });
    const input = add(root, "input", { type: "range", id: name, min: track.Min, max: track.Max, step: track.Step, value: track.Position });
    const shown = add(root, "span", { textContent: +track.Value.toPrecision(6) });
    input.addEventListener("input", () => {
      if (done) return;
      values[i] = track.Log ? +(10 ** input.valueAsNumber).toPrecision(3) : input.valueAsNumber;
      shown.textContent = +values[i].toPrecision(6);
      send();
    });
  });
  add(root, "button", { textContent: "Done", onclick: finish, style: "justify-self:start" });
  send();
}
