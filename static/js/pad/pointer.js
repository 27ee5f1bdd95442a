// Turns pointer events into strokes: one pointer at a time, and a pen beats a resting palm.

// People stop to think with the pen in the air and the hand on the glass.
const PEN_IN_USE_MILLISECONDS = 60_000;
const ERASER_BUTTON = 5;

export const isEraserEnd = (event) => event.pointerType === "pen" && event.button === ERASER_BUTTON;

/** `listener` has begin(event), extend(event), end() and cancel(). */
export function followPointer(element, listener) {
  let active = null;
  let penSeenAt = -Infinity;

  const notePen = (event) => {
    if (event.pointerType === "pen") penSeenAt = event.timeStamp;
  };
  const finish = (event, keep) => {
    if (event.pointerId !== active?.pointerId) return;
    notePen(event);
    active = null;
    if (keep) listener.end();
    else listener.cancel();
  };

  element.style.touchAction = "none";
  element.style.userSelect = "none";
  element.addEventListener("pointerdown", (event) => {
    notePen(event);
    const isPenInUse = event.timeStamp - penSeenAt < PEN_IN_USE_MILLISECONDS;
    if (event.pointerType === "touch" && isPenInUse) return;
    if (event.button !== 0 && !isEraserEnd(event)) return;
    if (event.pointerType === "pen" && active?.pointerType === "touch") finish(active, false);
    if (active) return;
    active = event;
    element.setPointerCapture(event.pointerId);
    listener.begin(event);
  });
  element.addEventListener("pointermove", (event) => {
    notePen(event);
    if (event.pointerId !== active?.pointerId) return;
    // Browsers deliver one event a frame and keep the rest here, but only on secure pages.
    const between = event.getCoalescedEvents?.() ?? [];
    for (const point of between.length ? between : [event]) listener.extend(point);
  });
  element.addEventListener("pointerup", (event) => finish(event, true));
  // The system cancels a touch when it has recognised a palm.
  element.addEventListener("pointercancel", (event) =>
    finish(event, event.pointerType !== "touch"),
  );
  element.addEventListener("lostpointercapture", (event) => finish(event, true));
  // Chromium takes a quick stroke for a fling, and would swallow the next tap to stop it.
  element.addEventListener("touchstart", (event) => event.preventDefault(), { passive: false });
  // A long press would open a menu in the middle of a slow stroke.
  element.addEventListener("contextmenu", (event) => active && event.preventDefault());
}
