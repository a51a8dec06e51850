import { useCallback, useEffect, useState } from "preact/hooks";

/** Something being loaded. With neither `value` nor `error`, it is on its way, or was not asked for. */
export interface Loading<Value> {
  value?: Value;
  error?: Error;
  /** Loads it again; the value at hand stays until a new one is there, even if that fails. */
  reload(): void;
}

/** Loads whenever `key` changes, and nothing while it is undefined. A value is never given for another key. */
export function useLoad<Value>(key: string | undefined, load: (signal: AbortSignal) => Promise<Value>): Loading<Value> {
  const [outcome, setOutcome] = useState<{ key?: string; value?: Value; error?: Error }>({});
  const [attempt, setAttempt] = useState(0);

  useEffect(() => {
    if (key === undefined) return;
    const controller = new AbortController();
    const { signal } = controller;
    load(signal).then(
      (value) => signal.aborted || setOutcome({ key, value }),
      (error: Error) => signal.aborted || setOutcome((last) => ({ ...(last.key === key && last), key, error })),
    );
    return () => controller.abort();
  }, [key, attempt]);

  const reload = useCallback(() => {
    // A failure with nothing else to show gives way to the loading state.
    setOutcome((last) => (last.value === undefined ? {} : last));
    setAttempt((attempts) => attempts + 1);
  }, []);
  return outcome.key === key ? { value: outcome.value, error: outcome.error, reload } : { reload };
}

export interface Action {
  busy: boolean;
  error?: Error;
  start(work: () => Promise<unknown>): void;
}

/** Something the user sets off, such as a solve, with its failure kept for showing. */
export function useAction(): Action {
  const [state, setState] = useState<Omit<Action, "start">>({ busy: false });
  return {
    ...state,
    start(work) {
      setState({ busy: true });
      work().then(
        () => setState({ busy: false }),
        (error: Error) => setState({ busy: false, error }),
      );
    },
  };
}
