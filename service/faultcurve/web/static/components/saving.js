// A bar that stays in view while a save takes its time, whichever button began it.
import { savingSince } from "../lib/api.js";
import { useEvent } from "../lib/hooks.js";
import { html, useEffect, useState } from "../lib/ui.js";
import { Progress } from "./basics.js";

export function Saving() {
  const [now, setNow] = useState(0);
  const since = savingSince();
  useEvent("saving", () => setNow(performance.now()));
  useEffect(() => {
    const timer = since && setTimeout(() => setNow(performance.now()), 500);
    return () => clearTimeout(timer);
  }, [now]);
  const seconds = since ? Math.round((Date.now() - since) / 1000) : 0;
  return (
    seconds > 0 &&
    html`<div class="saving"><${Progress} label="Saving…" /><span aria-hidden="true">${seconds} s</span></div>`
  );
}
