// Holding back somebody else's form until what has been written is in its field.

/**
 * `writer` has the `form`, says whether it `isBusy`, and can `finish()`, which resolves to whether
 * all went well. The hold lasts until `signal` ends it.
 */
export function holdForms(root, writer, signal) {
  let isHolding = false;

  async function hold(event, form, again) {
    if (!form || form !== writer.form() || !(isHolding || writer.isBusy())) return;
    // The page's own handlers would read the field too soon.
    event.preventDefault();
    event.stopImmediatePropagation();
    if (isHolding) return;
    isHolding = true;
    const isWhole = await writer.finish().finally(() => (isHolding = false));
    if (isWhole && form.isConnected) again();
  }

  // A required field that is still empty stops the form before any "submit", but after the click.
  function onClick(event) {
    const button = event.target.closest?.("button, input");
    if (["submit", "image"].includes(button?.type)) hold(event, button.form, () => button.click());
  }

  function onSubmit(event) {
    const { target: form, submitter } = event;
    hold(event, form, () => form.requestSubmit(submitter?.form === form ? submitter : null));
  }

  root.addEventListener("click", onClick, { capture: true, signal });
  root.addEventListener("submit", onSubmit, { capture: true, signal });
}
