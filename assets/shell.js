// The shell's callbacks that need no server.
(() => {
  const CHOICES = "alm-choices";
  const LOST_AFTER_MILLISECONDS = 20000;
  const clientside = (window.dash_clientside = window.dash_clientside || {});
  let editing = false;

  const pause = (milliseconds) => new Promise((resume) => setTimeout(resume, milliseconds));
  const keptChoices = () => JSON.parse(sessionStorage.getItem(CHOICES) || "{}");

  // For a slider's `label`.
  window.dashMantineFunctions = {
    ...window.dashMantineFunctions,
    localNumber: (value) => value?.toLocaleString(document.documentElement.lang),
  };

  clientside.shell = {
    pause,
    isEditing: () => editing,

    async route(_path, _search, reload) {
      const reloading = clientside.callback_context.triggered_id === "shell-reload";
      await clientside.shell.afterEdits();
      if (reloading && reload?.view) clientside.shell.remember(reload.view);
      const linked = clientside.links.read(reloading);
      return { path: location.pathname, ...linked, reload, choices: keptChoices() };
    },

    setEditing(running) {
      editing = running;
    },

    // One tap can both leave a field and press a link or a button. The edit must land first.
    async afterEdits(value) {
      const deadline = Date.now() + LOST_AFTER_MILLISECONDS;
      let quiet = 0;
      while (quiet < 3 && Date.now() < deadline) {
        await pause(15);
        quiet = editing ? 0 : quiet + 1;
      }
      editing = false;
      return value;
    },

    remember(view) {
      const choices = { ...keptChoices(), [view.study]: view.choices };
      sessionStorage.setItem(CHOICES, JSON.stringify(choices));
    },

    nothingUnsaved: (view) => view.choices === "{}",

    setTitle(shown) {
      document.title = shown.title;
    },

    openStudy(study, shown) {
      if (!study || study === shown.study) return;
      const href = `${location.pathname}?${new URLSearchParams({ study })}`;
      clientside.set_props("shell-location", { href });
    },

    reveal(_cause, id) {
      document.getElementById(id).scrollIntoView({ block: "nearest", behavior: "smooth" });
    },

    async afterPaint(value) {
      await pause(100);
      await new Promise(requestAnimationFrame);
      return value;
    },
  };
})();
