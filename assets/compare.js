// The address always reproduces the comparison on screen.
(() => {
  const clientside = (window.dash_clientside = window.dash_clientside || {});

  clientside.compare = {
    readAddress() {
      const asked = new URLSearchParams(location.search);
      return { pins: asked.get("pins"), show: asked.get("show") };
    },

    writeAddress(pins, show, view) {
      if (pins == null || !location.pathname.startsWith("/compare")) return clientside.no_update;
      const query = new URLSearchParams({ study: view.study, ...(pins && { pins, show }) });
      history.replaceState(history.state, "", `${location.pathname}?${query}`);
      return location.href;
    },
  };
})();
