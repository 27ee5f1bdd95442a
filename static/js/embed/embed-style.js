// How <glyphmap-pad> looks. Its colours are tints of the page's text, which suits light and dark.

// A constructed sheet is allowed even where the host page's policy forbids inline styles.
export const styles = new CSSStyleSheet();
styles.replaceSync(`
  :host { --tint: color-mix(in srgb, currentcolor 7%, transparent);
    --edge: color-mix(in srgb, currentcolor 28%, transparent);
    display: inline-grid; grid-template: 1fr auto / minmax(0, 1fr); box-sizing: border-box;
    width: 240px; max-width: 100%; height: 280px; overflow: hidden; vertical-align: top;
    border: 1px solid var(--edge); border-radius: 12px; font: 15px/1.3 system-ui, sans-serif; }
  :host([mode="text"]) { width: 100%; height: 200px; }
  :host([hidden]), [hidden] { display: none; }
  .paper { position: relative; }
  canvas { position: absolute; width: 100%; height: 100%; cursor: crosshair; }
  .note { position: absolute; inset: 0 0 auto; margin: 0; padding: 10px 12px; opacity: 0.75;
    font-size: 13px; pointer-events: none; }
  canvas[data-inked] + .note:not(.failure) { display: none; }
  .failure { margin: 6px; border-radius: 8px; opacity: 1; background: #a51d1d; color: #fff;
    overflow-wrap: anywhere; }
  .bar { display: flex; align-items: center; background: var(--tint); }
  output { flex: 1; min-width: 0; padding-left: 12px; overflow: hidden; font-size: 19px;
    text-overflow: ellipsis; white-space: nowrap; }
  button { display: grid; flex: none; place-items: center; width: 44px; height: 44px; padding: 0;
    border: 0; border-radius: 10px; background: none; color: inherit; cursor: pointer;
    touch-action: manipulation; }
  button:hover { background: var(--tint); }
  button[aria-pressed="true"] { background: var(--edge); }
  button:focus-visible { outline: 2px solid; outline-offset: -3px; }
  svg { width: 22px; fill: none; stroke: currentcolor; stroke-width: 1.7; stroke-linecap: round;
    stroke-linejoin: round; }
`);
