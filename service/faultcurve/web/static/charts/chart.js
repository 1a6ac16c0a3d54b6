// An interactive chart: values at the cursor, zoom, a legend that hides series, and handles to drag.

import { useEvent } from "../lib/hooks.js";
import { html, uPlot, useLayoutEffect, useMemo, useRef, useState } from "../lib/ui.js";
import { Handle } from "./handle.js";
import { aligned, plotOptions } from "./plot.js";
import { Swatch, Tooltip } from "./tooltip.js";

/** A line at a moment, such as the ship day. `x` is the chart's own. */
function Mark({ plot, x, label }) {
  const left = plot.valToPos(x, "x");
  if (!(left >= 0 && left <= plot.over.clientWidth)) return null;
  return html`<div class="mark ${left > plot.over.clientWidth / 2 ? "late" : ""}" style=${{ left: `${left}px` }}><span>${label}</span></div>`;
}

/** It is drawn anew whenever `series` is a new list, so callers memoise that. Lines above `atMost` leave the chart. */
export function Chart({ title, series: offered, axis, handles = [], marks = [], atLeast, atMost, height = 320 }) {
  const holder = useRef();
  const [hidden, setHidden] = useState([]);
  const [theme, setTheme] = useState(0);
  const [view, setView] = useState({});
  const [index, setIndex] = useState(null);
  const series = useMemo(() => offered.filter((each) => !hidden.includes(each.label)), [offered, hidden]);
  useEvent("themechange", () => setTheme(theme + 1));

  useLayoutEffect(() => {
    const { data, firsts } = aligned(series, axis);
    const size = () => ({ width: holder.current.clientWidth, height: Math.min(height, 0.85 * innerWidth) });
    const hooks = {
      draw: [(plot) => setView({ plot, series, firsts })],
      setCursor: [(plot) => setIndex(plot.cursor.idx)],
    };
    const plot = new uPlot(plotOptions({ series, firsts, axis, atLeast, atMost }, size(), hooks), data, holder.current);
    const observer = new ResizeObserver(() => plot.setSize(size()));
    observer.observe(holder.current);
    return () => {
      observer.disconnect();
      plot.destroy();
      setView({});
    };
  }, [series, theme]);

  const { plot } = view;
  const xs = plot?.data[0] ?? [];
  const zoomed = plot && (plot.scales.x.min > xs[0] || plot.scales.x.max < xs.at(-1));
  const area =
    plot && Object.fromEntries(Object.entries(plot.bbox).map(([side, value]) => [side, `${value / uPlot.pxRatio}px`]));

  function zoom(factor) {
    const { min, max } = plot.scales.x;
    const centre = xs[index] ?? max;
    plot.setScale("x", {
      min: Math.max(xs[0], centre - factor * (centre - min)),
      max: Math.min(xs.at(-1), centre + factor * (max - centre)),
    });
  }
  function onKeyDown(event) {
    const step = { ArrowRight: 1, ArrowLeft: -1 }[event.key];
    if (event.key === "+" || event.key === "-") zoom(event.key === "+" ? 0.5 : 2);
    if (!step) return;
    event.preventDefault();
    const [first, last] = plot.series[0].idxs;
    const next = Math.min(Math.max((index ?? last) + step * Math.ceil((last - first) / 200), first), last);
    plot.setCursor({ left: plot.valToPos(xs[next], "x"), top: 0 });
  }
  const toggle = (label) =>
    setHidden(hidden.includes(label) ? hidden.filter((each) => each !== label) : [...hidden, label]);

  return html`
    <figure class="chart">
      <figcaption>
        <span>${title}</span>
        <span class="legend">
          ${offered.map(
            (each) =>
              html`<button aria-pressed=${!hidden.includes(each.label)} onClick=${() => toggle(each.label)}><${Swatch} series=${each} />${each.label}</button>`,
          )}
          ${
            zoomed
              ? html`<button class="zoom" onClick=${() => plot.setScale("x", { min: xs[0], max: xs.at(-1) })}>Show all</button>`
              : html`<button class="zoom" title="Or drag across the chart" onClick=${() => zoom(0.4)}>Zoom in</button>`
          }
        </span>
      </figcaption>
      <div class="plot">
        <div ref=${holder} tabindex="0" role="img" onKeyDown=${onKeyDown} onBlur=${() => plot?.setCursor({ left: -10, top: -10 })}
          aria-label="${title}. Arrow keys read the values, and plus and minus zoom." />
        <div class="overlay" style=${area}>
          ${plot && marks.map((mark) => html`<${Mark} plot=${plot} ...${mark} />`)}
          ${plot && handles.map((handle) => html`<${Handle} key=${handle.label} plot=${plot} axis=${axis} handle=${handle} />`)}
          <div aria-live="polite">${xs[index] != null && html`<${Tooltip} ...${view} index=${index} axis=${axis} />`}</div>
        </div>
      </div>
    </figure>`;
}
