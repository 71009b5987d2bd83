// Shows, under a numeric field, why the server refuses its text. The text itself is never touched.
(() => {
  const LONGEST = 200; // characters: far more than any number, and short enough for an address
  const clientside = (window.dash_clientside = window.dash_clientside || {});
  const shown = new WeakMap(); // by field: takes its refusal away

  function show(field, cause) {
    const note = Object.assign(document.createElement("p"), { textContent: cause });
    Object.assign(note, { className: "number-refusal", ariaLive: "assertive" });
    field.closest(".mantine-InputWrapper-root").append(note);
    field.setCustomValidity(cause);
    // The attribute follows the text, whether the visitor or the server changes it.
    const changes = new MutationObserver(() => shown.get(field)());
    changes.observe(field, { attributeFilter: ["value"] });
    shown.set(field, () => {
      changes.disconnect();
      note.remove();
      field.setCustomValidity("");
      shown.delete(field);
    });
  }

  // If the server cannot be asked, the callback that reads the field still refuses it.
  async function isRefused(field) {
    const text = field.value;
    const query = new URLSearchParams({ text: text.slice(0, LONGEST), rule: field.dataset.number });
    const answer = await fetch(`/number-refusal?${query}`).catch(() => null);
    const cause = answer?.ok ? await answer.text() : "";
    if (cause && field.value === text && !shown.has(field)) show(field, cause);
    return Boolean(cause);
  }

  const check = ({ target }) => target.dataset?.number && isRefused(target);
  document.addEventListener("focusout", check, true);
  document.addEventListener("keydown", (event) => event.key === "Enter" && check(event), true);

  clientside.numbers = { isRefused };

  // A table's cell is edited as text, with all its digits. Left as it was, it has not changed.
  const asTyped = (value) =>
    value?.toLocaleString(document.documentElement.lang, { maximumSignificantDigits: 17, useGrouping: false }) ?? "";
  Object.assign((window.dashAgGridFunctions ??= {}), {
    numberEditor: (value) => ({ value: asTyped(value) }),
    numberEdited: ({ oldValue, newValue }) => ((newValue ?? "") === asTyped(oldValue) ? oldValue : newValue),
  });
})();
