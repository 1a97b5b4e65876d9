// Draws the sliders of nb.Explore, and reports their position to the kernel over
// a connection of their own.
function (kernel, id, tracks) {
  const root = document.getElementById("sliders-" + id);
  if (!root || root.hasChildNodes()) return;
  const values = tracks.map((track) => track.Value);
  const unique = () => id + "-" + Math.random().toString(36).slice(2);

  // JupyterLab and Notebook 7 keep their settings in the first place, Notebook 6 in the second.
  const page = JSON.parse(document.getElementById("jupyter-config-data")?.textContent ?? "{}");
  const base = page.wsUrl || page.baseUrl || document.body.dataset.baseUrl || "/";
  const address = new URL(base.replace(/\/?$/, "/api/kernels/" + kernel + "/channels"), location.href);
  const session = unique();
  address.protocol = address.protocol.replace("http", "ws");
  address.searchParams.set("session_id", session);
  if (page.token) address.searchParams.set("token", page.token);
  const socket = new WebSocket(address);

  function send(done) {
    if (socket.readyState != WebSocket.OPEN) return;
    socket.send(JSON.stringify({
      channel: "shell", parent_header: {}, metadata: {},
      header: { msg_id: unique(), msg_type: "comm_msg", session, username: "", version: "5.3", date: new Date().toISOString() },
      content: { comm_id: id, data: { sliders: id, values, done } },
    }));
  }
  socket.onopen = () => send(false);
  addEventListener("pagehide", () => send(true));
  socket.onmessage = (event) => {
    const message = typeof event.data == "string" && JSON.parse(event.data);
    if (message.header?.msg_type == "comm_close" && message.content.comm_id == id) socket.close();
  };

  function add(parent, tag, properties) {
    return parent.appendChild(Object.assign(document.createElement(tag), properties));
  }
  root.style.cssText = "display:grid;grid-template-columns:max-content 20em 6em;gap:.3em 1em;align-items:center";
  tracks.forEach((track, i) => {
    const name = "slider-" + id + "-" + i;
    add(root, "label", { textContent: track.Label, htmlFor: name, style: "margin:0;font-weight:normal" });
    const input = add(root, "input", { type: "range", id: name, min: track.Min, max: track.Max, step: track.Step, value: track.Position });
    const shown = add(root, "span", { textContent: +track.Value.toPrecision(6) });
    input.addEventListener("input", () => {
      values[i] = track.Log ? +(10 ** input.valueAsNumber).toPrecision(3) : input.valueAsNumber;
      shown.textContent = +values[i].toPrecision(6);
      send(false);
    });
  });
  add(root, "button", { textContent: "Done", onclick: () => send(true), style: "justify-self:start" });
  // A label must not move without its figure.
  socket.onclose = () => root.querySelectorAll("input, button").forEach((control) => (control.disabled = true));
}
