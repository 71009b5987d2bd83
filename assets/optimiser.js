// The Optimiser page: lays the server's frames on the page, and sends a visitor's edits.
(() => {
  const SHARED_CONTROLS = ["optimiser-criteria", "optimiser-constraints"];
  const MINOR_PARTS = ["optimiser-volume", "optimiser-weights"];
  const MINOR_MILLISECONDS = 1000; // between two drawings of those, while the search runs
  const KEYS_SETTLE_MILLISECONDS = 300;
  const RETRY_MILLISECONDS = 250; // for the parts that a frame could not change yet
  const CLICK_MILLISECONDS = 80;
  const REPORT_MILLISECONDS = 2000;
  const LOST_AFTER_MILLISECONDS = 10000;
  const clientside = (window.dash_clientside = window.dash_clientside || {});
  const visits = new WeakMap();
  const holds = { pointer: null, typing: null }; // what is being dragged, and typed in
  let lastKey = 0;

  // What this visit to the page has drawn and sent.
  function visit() {
    const page = document.getElementById("optimiser") || document.body;
    if (!visits.has(page)) {
      visits.set(page, { drawn: {}, waiting: {}, values: {}, edits: [], batch: null, sentAt: 0 });
    }
    return visits.get(page);
  }

  const plot = () => document.querySelector("#optimiser-chart .js-plotly-plot");
  const unanswered = (state) => Date.now() - state.sentAt < LOST_AFTER_MILLISECONDS;

  function isHeld(id, state) {
    const element = document.getElementById(id);
    if (Object.values(holds).some((hold) => hold && element?.contains(hold.target))) return true;
    return SHARED_CONTROLS.includes(id) && state.edits.length > 0;
  }

  function flush() {
    const state = visit();
    clearTimeout(state.retry);
    if (Object.keys(state.waiting).length) state.retry = setTimeout(flush, RETRY_MILLISECONDS);
    if (unanswered(state)) return; // a frame from before the edit would only delay its answer
    const minorDue = !state.moving || !(Date.now() - state.minorAt < MINOR_MILLISECONDS);
    for (const [id, props] of Object.entries(state.waiting)) {
      if (!document.getElementById("optimiser") || isHeld(id, state)) continue;
      if (MINOR_PARTS.includes(id)) {
        if (!minorDue) continue;
        state.minorAt = Date.now();
      }
      delete state.waiting[id];
      const text = JSON.stringify(props);
      if (text === state.drawn[id]) continue;
      state.drawn[id] = text;
      if (SHARED_CONTROLS.includes(id)) state.values[id] = {};
      clientside.set_props(id, props);
    }
  }

  // One batch at a time, so that edits arrive in the order in which they were made.
  function send() {
    const state = visit();
    clearTimeout(state.timer);
    if (!state.edits.length) return;
    if (unanswered(state) || Date.now() - lastKey < KEYS_SETTLE_MILLISECONDS) {
      state.timer = setTimeout(send, 30);
      return;
    }
    state.batch = state.sentAt = Date.now();
    clientside.set_props("optimiser-edits", {
      data: { batch: state.batch, edits: state.edits.splice(0) },
    });
  }

  function queue(edit, region) {
    const state = visit();
    delete state.drawn[region]; // if the edit is refused, the same frame must put it back
    state.edits.push(edit);
    for (const kind in holds) if (holds[kind]?.over) holds[kind] = null;
    send();
  }

  // A text that is no number stays in its field, with the reason under it, to be corrected.
  async function queueLevel({ key, type }, edit, region) {
    const field = document.getElementById(JSON.stringify({ key, type }));
    if (!(await clientside.numbers.isRefused(field))) queue(edit, region);
  }

  // Only a thumb that moved is sent: the other may stand for a level between two steps.
  function rangeEdit(key, value, before) {
    const slider = document.getElementById(JSON.stringify({ key, type: "optimiser-control" }));
    const edges = JSON.parse(slider.dataset.ends);
    const edit = {};
    ["minimum", "maximum"].forEach((end, side) => {
      if (value[side] !== before[side]) edit[end] = value[side] === edges[side] ? null : value[side];
    });
    return edit;
  }

  function changeCriteria(id, criteria) {
    const tooFew = document.querySelector("#optimiser-criteria [data-too-few]").dataset.tooFew;
    clientside.set_props(id, { error: criteria.length < 2 ? tooFew : null });
    if (criteria.length >= 2) queue({ criteria }, "optimiser-criteria");
  }

  // A control reports its value some time after it is let go; a redraw before then would lose it.
  function letGo(kind) {
    const hold = holds[kind];
    if (!hold) return;
    hold.over = true;
    const reports = hold.target.closest?.(".range");
    setTimeout(() => {
      if (holds[kind] === hold) holds[kind] = null;
      flush();
    }, reports ? REPORT_MILLISECONDS : CLICK_MILLISECONDS);
  }

  const listen = (type, handle) => document.addEventListener(type, handle, true);
  listen("pointerdown", ({ target }) => (holds.pointer = { target }));
  listen("pointerup", () => letGo("pointer"));
  listen("pointercancel", () => letGo("pointer"));
  listen("contextmenu", () => letGo("pointer"));
  listen("input", ({ target }) => {
    if (target.closest("#optimiser-constraints")) holds.typing = { target };
  });
  listen("focusout", () => letGo("typing"));
  listen("keydown", (event) => {
    if (event.key === "Enter") letGo("typing");
    if (event.key?.startsWith("Arrow")) lastKey = Date.now();
  });

  clientside.optimiser = {
    draw(frame) {
      if (!document.getElementById("optimiser")) return;
      const state = visit();
      if (frame.batch === state.batch) state.sentAt = 0;
      state.moving = frame.moving;
      Object.assign(state.waiting, frame.parts);
      flush();
    },

    // Also called when controls are redrawn, which leaves their values as shown.
    edit(values, shown) {
      const state = visit();
      clientside.callback_context.inputs_list[0].forEach(({ id }, place) => {
        const [role, indicator] = id.key.split(" ");
        const region = role === "criteria" ? "optimiser-criteria" : "optimiser-constraints";
        const known = (state.values[region] ??= {});
        const value = values[place];
        const before = id.key in known ? known[id.key] : JSON.parse(shown[place]);
        if (JSON.stringify(value) === JSON.stringify(before)) return;
        known[id.key] = value;
        if (role === "criteria") changeCriteria(id, value);
        else if (role === "range") queue({ indicator, ...rangeEdit(id.key, value, before) }, region);
        else queueLevel(id, { indicator, [role]: value }, region);
      });
    },

    box(selection) {
      const axes = plot()?.layout.meta.axes;
      if (!selection?.range || !axes) return;
      const box = { [axes[0]]: selection.range.x, [axes[1]]: selection.range.y };
      window.Plotly.update(plot(), { selectedpoints: null }, { selections: [] });
      queue({ box }, "optimiser-constraints");
    },

    inspect(click) {
      const row = click?.points[0]?.customdata?.[0];
      if (!(row >= 0)) return clientside.no_update;
      const columns = Object.entries(plot().layout.meta.rows);
      return Object.fromEntries(columns.map(([key, values]) => [key, values[row]]));
    },

    open: () => true,
    isPreset: (choice) => choice !== "own",
  };
})();
