// A link that reproduces a view: the study, its version, the language, controls and choices.
(() => {
  const clientside = (window.dash_clientside = window.dash_clientside || {});
  const propsOf = (id) => window.dash_component_api.getLayout(id)?.props;

  clientside.links = {
    // Choices and controls apply once, so that reloading keeps later edits. The version stays in
    // the address until the page is rebuilt on the latest.
    read(rebuilding) {
      const address = new URL(location.href);
      const query = address.searchParams;
      const [study, choices, controls] = ["study", "choices", "view"].map((key) => query.get(key));
      if (study && choices) clientside.shell.remember({ study, choices });
      const spent = ["choices", "view", "lang", ...(rebuilding ? ["version"] : [])];
      if (spent.some((key) => query.has(key))) {
        spent.forEach((key) => query.delete(key));
        history.replaceState(history.state, "", address);
      }
      return { study, version: query.get("version"), controls };
    },

    async copy(_clicks, copied, byHand, shown) {
      await clientside.shell.afterEdits();
      const address = new URL(location.href);
      const view = propsOf("shell-view")?.data;
      const values = (shown.controls || [])
        .map((id) => [window.dash_component_api.stringifyId(id), propsOf(id)?.value])
        .filter(([_id, value]) => value != null);
      const parts = {
        ...view,
        lang: document.documentElement.lang,
        ...(values.length && { view: JSON.stringify(Object.fromEntries(values)) }),
      };
      Object.entries(parts).forEach(([key, value]) => address.searchParams.set(key, value));
      address.hash = "";
      try {
        await navigator.clipboard.writeText(address.href);
      } catch {
        // Browsers offer the clipboard only over HTTPS and on this computer.
        window.prompt(byHand, address.href);
        return;
      }
      const notice = { id: copied, action: "show", message: copied, color: "brand" };
      const look = { className: "notice", withCloseButton: false, withBorder: true };
      clientside.set_props("shell-notifications", { sendNotifications: [{ ...notice, ...look }] });
    },
  };
})();
