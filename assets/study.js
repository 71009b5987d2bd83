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

  // Dash leaves out a file that is too large without a word.
  const refuseLargeFiles = (event) => {
    const zone = event.target.closest?.("[data-most-bytes]");
    if (!zone) return;
    const files = [...((event.dataTransfer || event.target).files || [])];
    const sendNotifications = files
      .filter((file) => file.size > Number(zone.dataset.mostBytes))
      .map((file) => zone.dataset.refusal.replace("{file}", () => file.name))
      .map((message) => ({ id: message, action: "show", message, color: "red", className: "notice" }));
    if (sendNotifications.length) clientside.set_props("shell-notifications", { sendNotifications });
  };
  document.addEventListener("change", refuseLargeFiles, true);
  document.addEventListener("drop", refuseLargeFiles, true);

  const gridFunctions = (window.dashAgGridFunctions = window.dashAgGridFunctions || {});
  gridFunctions.studyNumber = (value, language, unit) => {
    const amount = { minimumFractionDigits: 2, maximumFractionDigits: 2 };
    const other = { maximumFractionDigits: 4, useGrouping: false };
    return value == null ? "" : value.toLocaleString(language, unit === "amount" ? amount : other);
  };
})();
