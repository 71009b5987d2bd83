// Makes a click on any chart select what is under it.
//
// Plotly reports the point last hovered, and looks at the pointer at most once in 50 ms. A click
// just after a move or a redraw would get an earlier point, or none. Ending the hover lifts the
// wait, so that plotly looks again as it handles the click.
(() => {
  let pressed = null; // by the release, a cover over the whole page is the target

  const listen = (type, handle) => document.addEventListener(type, handle, true);
  listen("pointerdown", ({ target }) => {
    pressed = target.closest?.(".nsewdrag")?.closest(".js-plotly-plot");
  });
  listen("pointerup", () => {
    if (pressed?.isConnected) window.Plotly.Fx.unhover(pressed);
    pressed = null;
  });
})();
