// A box sends its text a moment after it is left. A quick click or a tap would overtake that, and
// leave the page without it, so such a click waits until the page has taken the text.
if (!window.fuzzyportLastBox) {
  window.fuzzyportLastBox = true;
  const SENDING_MS = 250;
  let unsent = null;
  let leftAt = -Infinity;

  const on = (kind, handle) => document.addEventListener(kind, handle, true);
  on("input", ({ target }) => {
    if (target.closest(".stTextInput") && !target.closest(".stForm")) unsent = target;
  });
  on("keydown", ({ key }) => key === "Enter" && (unsent = null));
  on("focusout", ({ target }) => target === unsent && ([unsent, leftAt] = [null, performance.now()]));
  on("click", (event) => {
    const control = event.target.closest("a[href], .stButton button, .stDownloadButton button");
    if (!control || !event.isTrusted) return;
    unsent?.blur();
    if (performance.now() - leftAt > SENDING_MS) return;
    event.preventDefault();
    event.stopPropagation();
    const clickWhenAtRest = () =>
      document.querySelector("[data-test-script-state=notRunning]")
        ? control.click()
        : setTimeout(clickWhenAtRest, 50);
    setTimeout(clickWhenAtRest, SENDING_MS);
  });
}
