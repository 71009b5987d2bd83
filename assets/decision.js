// A click on the Decision page's map sets the selector of each axis.
window.dash_clientside = window.dash_clientside || {};
window.dash_clientside.decision = {
  // Cells are numbered with the last axis varying fastest. A selector's first option is no level.
  chooseCell(click, options) {
    let rest = click.points[0].customdata;
    const levels = [];
    for (const { length } of [...options].reverse()) {
      levels.unshift(String(rest % (length - 1)));
      rest = Math.floor(rest / (length - 1));
    }
    return levels;
  },
};
