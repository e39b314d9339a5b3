// The page is redrawn between the two clicks of a double click, so the second would land on
// whichever button has moved under the pointer. Undo and Redo are meant to be clicked quickly.
if (!window.fuzzyportOneClick) {
  window.fuzzyportOneClick = true;
  document.addEventListener(
    "click",
    (event) => {
      const button = event.target.closest(".stButton button, .stFormSubmitButton button");
      if (event.detail > 1 && button && !button.closest(".st-key-toolbar")) event.stopPropagation();
    },
    true,
  );
}
