// Front end of ChartView: embeds a spec once, then swaps named data into the live view.

// Stands in for vegaEmbed with the Vega-Lite 5 that JupyterLab and Voila carry.
function embedWithJupyter(rendermime) {
  const type = "application/vnd.vegalite.v5+json";
  return async (host, spec, options) => {
    const renderer = rendermime.createRenderer(type);
    const data = { [type]: { ...spec, $schema: undefined }, "image/png": "not wanted" };
    const metadata = { [type]: { embed_options: options } };
    await renderer.renderModel(rendermime.createModel({ data, metadata, trusted: true }));
    host.append(renderer.node.firstChild);
    return renderer._result; // Jupyter offers no other way to the live view
  };
}

async function loadVega(model) {
  const id = model.get("library").replace("IPY_MODEL_", "");
  const library = await model.widget_manager.get_model(id);
  if (!library.get("source").byteLength) return embedWithJupyter(model.widget_manager.rendermime);
  const url = URL.createObjectURL(new Blob([library.get("source")], { type: "text/javascript" }));
  await import(url);
  URL.revokeObjectURL(url);
  return window.vegaEmbed;
}

function decodeRows(json) {
  const { columns, dates } = JSON.parse(json);
  // Vega formats dates in the viewer's zone; shift them so that every viewer reads the same day.
  for (const name of dates) {
    columns[name] = columns[name].map((ms) => {
      return ms === null ? null : new Date(new Date(ms).toISOString().slice(0, -1)).getTime();
    });
  }
  const names = Object.keys(columns);
  return (columns[names[0]] ?? []).map((_, row) =>
    Object.fromEntries(names.map((name) => [name, columns[name][row]])),
  );
}

function readState(model) {
  const rows = model.get("names").map((name, slot) => [name, model.get(`rows${slot}`)]);
  return {
    spec: model.get("spec"),
    rows: new Map(rows),
    params: model.get("params"),
    height: model.get("height"),
  };
}

function fullSpec(state, width) {
  const spec = JSON.parse(state.spec);
  for (const param of spec.params ?? []) {
    if (param.name in state.params) param.value = state.params[param.name];
  }
  const datasets = { ...spec.datasets };
  for (const [name, json] of state.rows) datasets[name] = decodeRows(json);
  const autosize = { type: "fit", contains: "padding", resize: true };
  return { ...spec, datasets, width, height: state.height, autosize };
}

// A live view keeps categories in the order in which it first met them, so a chart whose
// categories change has to be embedded afresh.
function categories(vgSpec, rows) {
  const fields = (vgSpec.scales ?? [])
    .filter(({ type }) => ["ordinal", "band", "point"].includes(type))
    .flatMap(({ domain }) => domain?.fields ?? [domain])
    .map((source) => source?.field ?? source);
  return JSON.stringify(fields.map((field) => [...new Set(rows.map((row) => row[field]))]));
}

// Vega builds the shapes of new rows from nothing, but only adjusts those of a changed row.
function replaceRows({ view, vgSpec }, name, rows) {
  const present = view.data(name);
  const fields = Object.keys(rows[0] ?? {});
  if (present.length !== rows.length || `${Object.keys(present[0] ?? {})}` !== `${fields}`) {
    return view.data(name, rows);
  }
  const lineNames = (vgSpec.marks ?? []).flatMap((mark) => mark.from?.facet?.groupby ?? []);
  const changes = view.changeset();
  for (const [place, row] of rows.entries()) {
    const old = present[place];
    for (const field of fields.filter((field) => row[field] !== old[field])) {
      // A row that joins a line would come last in it, and not at its own place.
      if (old[field] === null || lineNames.includes(field)) return view.data(name, rows);
      changes.modify(old, field, () => row[field]);
    }
  }
  view.change(name, changes);
}

function element(tag, className, parent) {
  const node = Object.assign(document.createElement(tag), { className });
  parent?.append(node);
  return node;
}

async function save(model, format, width, basis) {
  const embed = await window.creditlabVega;
  const state = readState(model);
  state.spec = state.spec.replaceAll("currentColor", "#222");
  const spec = fullSpec(state, Math.max(width, 640));
  spec.title = { text: model.get("title"), subtitle: `Basis: ${basis}`, frame: "bounds" };
  spec.background = "white";
  spec.height += 44;
  const { view, finalize } = await embed(element("div", ""), spec, { actions: false });
  const link = element("a", "");
  link.href = await view.toImageURL(format, format === "png" ? 2 : 1);
  const stem = model.get("title").toLowerCase().replace(/[^\p{L}\p{N}]+/gu, "-").slice(0, 60);
  link.download = `${stem.replace(/^-|-$/g, "") || "chart"}.${format}`;
  link.click();
  finalize();
}

function reportDrags(model, canvas, currentView) {
  const report = (event) => {
    const view = currentView();
    if (!view) return;
    const box = canvas.getBoundingClientRect();
    const [left, top] = view.origin();
    const padding = view.padding();
    const value = (scale, pixel, size) =>
      Number(view.scale(scale).invert?.(Math.min(Math.max(pixel, 0), size)) ?? 0);
    model.set("pointer", {
      x: value("x", event.clientX - box.left - left - padding.left, view.width()),
      y: value("y", event.clientY - box.top - top - padding.top, view.height()),
      at: event.timeStamp, // a second press on the same spot is still a change
    });
    model.save_changes();
  };
  canvas.addEventListener("pointerdown", (event) => {
    if (!model.get("draggable") || event.button !== 0) return;
    canvas.setPointerCapture(event.pointerId);
    report(event);
  });
  canvas.addEventListener("pointermove", (event) => {
    if (canvas.hasPointerCapture(event.pointerId)) report(event);
  });
}

function render({ model, el }) {
  el.classList.add("cl-chart", "tex2jax_ignore", "mathjax_ignore");
  const header = element("header", "", el);
  const caption = element("div", "cl-chart-caption", header);
  const title = element("span", "cl-chart-title", caption);
  const badges = element("span", "", caption);
  const canvas = element("div", "cl-chart-canvas", el);
  for (const format of ["svg", "png"]) {
    const button = element("button", "", header);
    button.textContent = format.toUpperCase();
    button.title = `Save this chart as ${button.textContent}`;
    button.onclick = () => {
      const basis = [...badges.children].map((badge) => badge.textContent).join(", ");
      save(model, format, width, basis);
    };
  }

  let chart = null;
  let drawn = {};
  let width = 0;
  let busy = false;
  let stale = false;

  async function embed(state) {
    window.creditlabVega ??= loadVega(model);
    const vegaEmbed = await window.creditlabVega;
    const host = element("div", "");
    const options = { actions: false, renderer: "svg", defaultStyle: false };
    const spec = fullSpec(state, state.width);
    const next = await vegaEmbed(host, spec, options);
    const sets = Object.entries(spec.datasets);
    next.categories = new Map(sets.map(([name, rows]) => [name, categories(next.vgSpec, rows)]));
    chart?.finalize();
    canvas.replaceChildren(host); // only now, so that no frame is blank
    chart = next;
  }

  async function update(state) {
    const { view, vgSpec } = chart;
    const used = new Set(vgSpec.data.map((data) => data.name));
    const changed = [...state.rows]
      .filter(([name, json]) => used.has(name) && json !== drawn.rows.get(name))
      .map(([name, json]) => [name, decodeRows(json)]);
    if (changed.some(([name, rows]) => categories(vgSpec, rows) !== chart.categories.get(name))) {
      return embed(state);
    }
    for (const [name, rows] of changed) replaceRows(chart, name, rows);
    for (const [name, value] of Object.entries(state.params)) {
      // Vega takes any new list for a change, even an equal one.
      if (JSON.stringify(value) !== JSON.stringify(drawn.params[name])) view.signal(name, value);
    }
    if (state.width !== drawn.width || state.height !== drawn.height) {
      view.width(state.width).height(state.height);
    }
    await view.runAsync();
  }

  // Changes that arrive during a repaint collapse into one more, with the newest state.
  async function draw() {
    stale = true;
    if (busy) return;
    busy = true;
    await null; // let the other traits of the same message arrive
    try {
      while (stale) {
        stale = false;
        if (title.textContent !== model.get("title")) title.textContent = model.get("title");
        if (drawn.badges !== model.get("badges")) badges.innerHTML = model.get("badges");
        canvas.style.height = `${model.get("height")}px`;
        canvas.classList.toggle("cl-draggable", model.get("draggable"));
        const state = { ...readState(model), width, badges: model.get("badges") };
        if (!state.spec || !width) continue;
        await (state.spec === drawn.spec ? update(state) : embed(state));
        drawn = state;
      }
    } finally {
      busy = false;
    }
  }

  const resizes = new ResizeObserver(([entry]) => {
    const next = Math.floor(entry.contentRect.width);
    if (next === width) return;
    width = next;
    draw();
  });
  resizes.observe(canvas);
  reportDrags(model, canvas, () => chart?.view);
  model.on("change", draw);
  draw();
  return () => {
    resizes.disconnect();
    chart?.finalize();
  };
}

export default { render };
