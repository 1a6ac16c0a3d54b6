// What people call the project and the dataset in the address, once their pages know.
import { useEffect } from "./ui.js";

const titles = new Map();

export const titleAt = (...place) => titles.get(place.join("/")) ?? place.at(-1);

export function useTitle(title, ...place) {
  useEffect(() => {
    if (!title) return;
    titles.set(place.join("/"), title);
    dispatchEvent(new Event("titled"));
  }, [title]);
}
