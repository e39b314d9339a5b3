// A popover's contents come from the server after it has opened, and a button in it may close it.
// Streamlit moves the focus in neither case, so a keyboard would have to start from the top.
if (!window.fuzzyportFocus) {
  window.fuzzyportFocus = true;
  const CONTROL = "input:not([type=hidden]), button:not(:disabled):not([tabindex='-1']), a[href]";
  let opener = null;
  let entered = false;

  const follow = () => {
    const body = document.querySelector("[data-testid=stPopoverBody]");
    if (body && !entered) {
      opener = document.querySelector("[data-testid=stPopoverButton][aria-expanded=true]");
      const first = body.querySelector(CONTROL);
      // Until its code has loaded, the first control is a blank.
      if (!first || body.querySelector("[data-testid=stSkeleton]")) return;
      entered = true;
      if (!body.contains(document.activeElement) || document.activeElement === body) first.focus();
    } else if (!body && opener) {
      if (document.activeElement === document.body) opener.focus({ preventScroll: true });
      [opener, entered] = [null, false];
    }
  };
  new MutationObserver(follow).observe(document.body, { childList: true, subtree: true });
}
