// A link that reproduces a view: the study, its version, the language, controls and choices.
(() => {
  const clientside = (window.dash_clientside = window.dash_clientside || {});
  const propsOf = (id) => window.dash_component_api.getLayout(id)?.props;

  const withView = (address, lang) => {
    const values = (propsOf("shell-title")?.data?.controls || [])
      .map((id) => [window.dash_component_api.stringifyId(id), propsOf(id)?.value])
      .filter(([_id, value]) => value != null);
    if (values.length) address.searchParams.set("view", JSON.stringify(Object.fromEntries(values)));
    address.searchParams.set("lang", lang);
    address.hash = "";
    return address;
  };

  // Unsaved choices need no place in this link: the tab keeps them.
  document.addEventListener("click", async (event) => {
    const link = event.target.closest(".language-switch a");
    if (!link) return;
    event.preventDefault();
    await clientside.shell.afterEdits();
    location.replace(withView(new URL(location.href), link.lang));
  });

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

    async copy(_clicks, copied, byHand) {
      await clientside.shell.afterEdits();
      const address = withView(new URL(location.href), document.documentElement.lang);
      const view = propsOf("shell-view")?.data || {};
      Object.entries(view).forEach(([key, value]) => address.searchParams.set(key, value));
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
