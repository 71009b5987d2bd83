// The address always reproduces the comparison on screen.
(() => {
  const clientside = (window.dash_clientside = window.dash_clientside || {});

  clientside.compare = {
    readAddress() {
      const asked = new URLSearchParams(location.search);
      return { pins: asked.get("pins"), show: asked.get("show") };
    },

    writeAddress(pins, show, view) {
      if (pins == null || !location.pathname.startsWith("/compare")) return;
      const address = new URL(location.href);
      const query = address.searchParams;
      query.set("study", view.study);
      for (const [key, value] of Object.entries({ pins, show })) {
        if (pins) query.set(key, value);
        else query.delete(key);
      }
      history.replaceState(history.state, "", address);
    },
  };
})();
