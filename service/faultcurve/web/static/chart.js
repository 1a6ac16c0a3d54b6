// The service draws each chart at the width that it has here, so that its text stays legible on a phone.

import { send } from "./api.js";
import { failure, fill, h, newest } from "./dom.js";

const REDRAW_AT = 0.15;

export function chart(path, { caption, description = caption, query = {} }) {
  const holder = h("div");
  const figure = h("figure", {}, caption && h("figcaption", {}, caption), holder);
  let width = 0;

  async function image() {
    const reply = await send("GET", path, { query: { ...query, width } });
    const element = h("img", { alt: description, src: URL.createObjectURL(await reply.blob()) });
    await element.decode();
    URL.revokeObjectURL(element.src);
    return element;
  }
  const draw = newest(() => image().catch(failure), (element) => fill(holder, element));

  new ResizeObserver(() => {
    const room = Math.min(Math.max(figure.clientWidth, 280), 2400);
    if (!figure.clientWidth || Math.abs(room - width) < REDRAW_AT * room) return;
    width = room;
    draw();
  }).observe(figure);

  figure.update = (changes) => {
    query = { ...query, ...changes };
    if (width) draw();
  };
  return figure;
}
