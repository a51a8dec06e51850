import { useCallback, useEffect, useRef, useState } from "preact/hooks";
import { formatView, parseView, type View } from "./view.js";

/** Browsers refuse more than a few changes of address a second. */
const SETTLE_MS = 300;

/** With `remember`, the browser's Back button returns to the view before the change. */
export type ChangeView = (change: Partial<View>, options?: { remember?: boolean }) => void;

/** The view, kept in step with the address in both directions. */
export function useView(): [View, ChangeView] {
  const [view, setView] = useState(() => parseView(location.search));
  const latest = useRef(view);
  const timer = useRef(0);

  useEffect(() => {
    const follow = (): void => {
      clearTimeout(timer.current);
      setView((latest.current = parseView(location.search)));
    };
    addEventListener("popstate", follow);
    return () => removeEventListener("popstate", follow);
  }, []);

  const change = useCallback<ChangeView>((change, { remember = false } = {}) => {
    const write = (): void => history.replaceState(null, "", formatView(latest.current));
    clearTimeout(timer.current);
    if (remember) write();
    setView((latest.current = { ...latest.current, ...change }));
    if (remember) history.pushState(null, "", formatView(latest.current));
    else timer.current = window.setTimeout(write, SETTLE_MS);
  }, []);

  return [view, change];
}
