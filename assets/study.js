// The Study page's callbacks that need no server.
(() => {
  const BROWSER = "alm-browser";
  const TAB = "alm-study-tab";
  const UNFINISHED = "alm-study-unfinished";
  const clientside = (window.dash_clientside = window.dash_clientside || {});

  // Edits to a saved study belong to one browser, which goes by this name.
  const browser = () => {
    if (!localStorage.getItem(BROWSER)) {
      localStorage.setItem(BROWSER, crypto.getRandomValues(new Uint32Array(3)).join(""));
    }
    return localStorage.getItem(BROWSER);
  };

  clientside.study = {
    desk(opened) {
      const draft = new URLSearchParams(location.search).get("draft");
      const tab = opened.study || draft ? sessionStorage.getItem(TAB) || "overview" : "library";
      if (draft) sessionStorage.setItem(UNFINISHED, draft);
      const unfinished = sessionStorage.getItem(UNFINISHED);
      return [{ ...opened, draft, unfinished, browser: browser() }, tab];
    },

    // Only what changes is set, since each setting wakes every component of the page.
    showFaults({ causes, counts }, ...shown) {
      const [fields, faults, counters] = clientside.callback_context.outputs_list;
      const wanted = [
        fields.map(({ id }) => causes[id.field] || null),
        faults.map(({ id }) => causes[id.fault] || null),
        counters.map(({ id }) => counts[id.count] || null),
      ];
      const keep = clientside.no_update;
      return wanted.map((all, k) => all.map((each, n) => (each === (shown[k][n] ?? null) ? keep : each)));
    },

    followEdit(typed, tab) {
      const shown = document.getElementById(JSON.stringify(typed.id))?.offsetParent;
      if (!shown && tab !== "assumptions") clientside.set_props("study-redraw", { data: typed.token });
    },

    closeWhenDone: (checking) => (checking ? clientside.no_update : false),

    rememberTab(tab) {
      sessionStorage.setItem(TAB, tab);
    },
  };

  const warn = (text, files) => {
    const sendNotifications = files
      .map((file) => text.replace("{file}", () => file.name))
      .map((message) => ({ id: message, action: "show", message, color: "red", className: "notice" }));
    if (sendNotifications.length) clientside.set_props("shell-notifications", { sendNotifications });
  };

  const contentOf = (file) =>
    new Promise((resolve, reject) => {
      const reader = Object.assign(new FileReader(), { onload: () => resolve(reader.result), onerror: reject });
      reader.readAsDataURL(file);
    });

  // Dash's own zone loses a file if it is redrawn, or busy, before the file has been sent. So files
  // wait here, in turn, until a zone of that id stands still.
  const [GLANCE, SETTLING, PATIENCE] = [40, 1500, 20000]; // milliseconds
  const settledZone = async (id) => {
    for (let waited = 0, gone = 0; gone < PATIENCE; waited += GLANCE) {
      const zone = [...document.querySelectorAll("[data-zone]")].find((each) => each.dataset.zone === id);
      const checking = document.querySelector(".study-choices")?.offsetParent;
      const busy = waited < SETTLING && window.dash_stores?.[0].getState().isLoading;
      const redrawing = zone?.closest("[data-dash-is-loading=true]");
      if (zone && !redrawing && !busy && !checking) return true;
      gone = zone ? 0 : gone + GLANCE;
      await new Promise((resolve) => setTimeout(resolve, GLANCE));
    }
    return false;
  };

  let deliveries = Promise.resolve();
  const take = (event, zone) => {
    const given = [...((event.dataTransfer || event.target).files || [])];
    if (!zone || !given.length) return;
    event.preventDefault();
    event.stopImmediatePropagation();
    const { zone: id, several, mostBytes, refusal, lost } = zone.dataset;
    warn(refusal, given.filter((file) => file.size > Number(mostBytes)));
    const files = given.filter((file) => file.size <= Number(mostBytes)).slice(0, several ? undefined : 1);
    const read = Promise.all(files.map(contentOf));
    if (event.dataTransfer) {
      event.target.dispatchEvent(new DragEvent("dragleave", { bubbles: true }));
    } else {
      event.target.value = ""; // so that the same file can be chosen again
    }
    if (!files.length) return;
    const deliver = async () => {
      const [contents, names] = [await read, files.map((file) => file.name)];
      if (!(await settledZone(id))) throw new Error("no zone");
      const one = (all) => (several ? all : all[0]);
      clientside.set_props(JSON.parse(id), { contents: one(contents), filename: one(names) });
      await new Promise((resolve) => setTimeout(resolve, 5 * GLANCE));
    };
    deliveries = deliveries.then(deliver).catch(() => warn(lost, files));
  };
  for (const type of ["change", "drop"]) {
    document.addEventListener(type, (event) => take(event, event.target.closest?.("[data-zone]")), true);
  }
  // A zone redrawn while its file picker is open is out of the document when the choice comes.
  const watchPicker = ({ target }) => {
    const zone = target.type === "file" && target.closest("[data-zone]");
    if (zone) target.addEventListener("change", (event) => take(event, zone), { once: true });
  };
  document.addEventListener("click", watchPicker, true);

  const gridFunctions = (window.dashAgGridFunctions = window.dashAgGridFunctions || {});
  gridFunctions.studyNumber = (value, language, unit) => {
    const amount = { minimumFractionDigits: 2, maximumFractionDigits: 2 };
    const other = { maximumFractionDigits: 4, useGrouping: false };
    return value == null ? "" : value.toLocaleString(language, unit === "amount" ? amount : other);
  };
})();
