// Defines <glyphmap-pad>. This file works as a plain script and as a module; only a plain
// script has a currentScript, and only a module resolves imports against its own address.
import(
  document.currentScript
    ? new URL("js/embed/embed.js", document.currentScript.src).href
    : "./js/embed/embed.js"
);
