// Shows a viewer which controls are an analyst's. It is a courtesy: the server refuses them anyway.
(() => {
  const LOCKED = "[data-locked]";
  const FIELD = ".mantine-InputWrapper-root";
  const OPERABLE = "button, input, textarea, select, [role=slider], [role=button]";
  const FREE_KEYS = ["Tab", "Escape", "Shift", "Control", "Alt", "Meta", "PageUp", "PageDown"];
  const account = () => document.getElementById("account")?.dataset;

  function lock() {
    const { locks, reason } = account() || {};
    if (!locks) return;
    for (const control of document.querySelectorAll(locks)) {
      const whole = control.matches("input, textarea") ? control.closest(FIELD) || control : control;
      Object.assign(whole, { title: reason }).dataset.locked = "";
      for (const part of [whole, ...whole.querySelectorAll(OPERABLE)]) {
        if (part.matches(OPERABLE)) part.setAttribute("aria-disabled", "true");
      }
    }
  }
  new MutationObserver(lock).observe(document.documentElement, { childList: true, subtree: true });

  function refuse(event) {
    if (!event.target.closest?.(LOCKED)) return;
    if (event.type === "keydown" && (FREE_KEYS.includes(event.key) || event.ctrlKey || event.metaKey)) {
      return;
    }
    event.stopImmediatePropagation();
    // Left to the browser, a press still scrolls the page and selects text.
    if (["pointerdown", "mousedown", "touchstart", "focusin"].includes(event.type)) return;
    event.preventDefault();
    const message = account().reason;
    const notice = { id: message, action: "show", message, className: "notice", withCloseButton: false };
    window.dash_clientside.set_props("shell-notifications", { sendNotifications: [notice] });
  }
  const GESTURES = "pointerdown mousedown touchstart focusin click dblclick keydown beforeinput drop";
  for (const type of GESTURES.split(" ")) addEventListener(type, refuse, true);

  // A session that has ended, or a role that has changed, calls for another page.
  const plainFetch = window.fetch;
  window.fetch = async (...request) => {
    const response = await plainFetch(...request);
    const [shown, role] = [account()?.role, response.headers.get("X-Alm-Role")];
    if (response.status !== 401 && !(shown && role && role !== shown)) return response;
    location.reload();
    return new Promise(() => {});
  };

  // The next person at this browser starts without these unsaved choices.
  addEventListener("submit", ({ target }) => target.closest("#account") && sessionStorage.clear());
})();
