// Controls built on the browser's own elements, which bring their keyboard handling with them.
import { X } from "lucide-preact";
import type { ComponentChildren, VNode } from "preact";
import { useEffect, useId, useRef } from "preact/hooks";

export function IconButton(props: { label: string; onClick(): void; children: VNode; class?: string }): VNode {
  const { label, onClick, children } = props;
  return (
    <button type="button" class={`icon-button ${props.class ?? ""}`} title={label} aria-label={label} onClick={onClick}>
      {children}
    </button>
  );
}

export interface ChoiceProps<Value extends string> {
  label: string;
  options: Record<Value, string>;
  value: Value;
  onChange(value: Value): void;
}

export const entries = <Value extends string>(options: Record<Value, string>): [Value, string][] =>
  Object.entries(options) as [Value, string][];

export function Segmented<Value extends string>({ label, options, value, onChange }: ChoiceProps<Value>): VNode {
  const name = useId();
  return (
    <div class="segmented" role="radiogroup" aria-label={label}>
      {entries(options).map(([option, words]) => (
        <label>
          <input type="radio" name={name} checked={option === value} onChange={() => onChange(option)} />
          {words}
        </label>
      ))}
    </div>
  );
}

export function Tabs<Value extends string>({ label, options, value, onChange }: ChoiceProps<Value>): VNode {
  const tabs = entries(options);
  function onKeyDown(event: KeyboardEvent): void {
    const at = tabs.findIndex(([tab]) => tab === value);
    const next = { ArrowRight: at + 1, ArrowLeft: at - 1, Home: 0, End: -1 }[event.key];
    if (next === undefined) return;
    event.preventDefault();
    const [tab] = tabs.at(next % tabs.length)!;
    onChange(tab);
    document.getElementById(`tab-${tab}`)?.focus();
  }
  return (
    <div class="tabs" role="tablist" aria-label={label} onKeyDown={onKeyDown}>
      {tabs.map(([tab, words]) => (
        <button
          id={`tab-${tab}`}
          role="tab"
          aria-selected={tab === value}
          tabIndex={tab === value ? 0 : -1}
          onClick={() => onChange(tab)}
        >
          {words}
        </button>
      ))}
    </div>
  );
}

/** Without `onClose`, it cannot be dismissed. */
export function Dialog(props: { title: string; onClose?(): void; children: ComponentChildren }): VNode {
  const { title, onClose, children } = props;
  const dialog = useRef<HTMLDialogElement>(null);
  useEffect(() => dialog.current!.showModal(), []);
  return (
    <dialog ref={dialog} aria-label={title} onClose={onClose ?? (() => dialog.current?.showModal())}>
      <header>
        <h2>{title}</h2>
        {onClose && (
          <IconButton label="Close" onClick={() => dialog.current!.close()}>
            <X size={18} />
          </IconButton>
        )}
      </header>
      {children}
    </dialog>
  );
}
