// Forms and their fields.
import type { ComponentChildren, VNode } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import { type ChoiceProps, entries } from "./controls.js";

export function Select<Value extends string>({ label, options, value, onChange }: ChoiceProps<Value>): VNode {
  return (
    <label class="field">
      <span>{label}</span>
      <select value={value} onChange={(event) => onChange(event.currentTarget.value as Value)}>
        {entries(options).map(([option, words]) => (
          <option value={option}>{words}</option>
        ))}
      </select>
    </label>
  );
}

interface InputProps<Value> {
  label: string;
  value: Value;
  onChange(value: Value): void;
  unit?: string;
  /** Says what an empty field means, and so allows one. */
  placeholder?: string;
}

function Field({ label, unit, children }: { label: string; unit?: string; children: ComponentChildren }): VNode {
  return (
    <label class="field">
      <span>
        {label} {unit && <small>{unit}</small>}
      </span>
      {children}
    </label>
  );
}

export function TextInput({ value, onChange, placeholder, ...field }: InputProps<string>): VNode {
  return (
    <Field {...field}>
      <input
        value={value}
        placeholder={placeholder}
        required={placeholder === undefined}
        onInput={(event) => onChange(event.currentTarget.value)}
      />
    </Field>
  );
}

/**
 * A field that keeps the text as it was typed. While `parse` gives undefined, the browser refuses the form with
 * `expected`, so a value that cannot be read is never replaced by the one before it.
 */
export function ParsedInput<Value>(
  props: InputProps<Value> & { format(value: Value): string; parse(text: string): Value | undefined; expected: string },
): VNode {
  const { value, onChange, placeholder, format, parse, expected, ...field } = props;
  const input = useRef<HTMLInputElement>(null);
  const text = format(value);
  useLayoutEffect(() => {
    const typed = parse(input.current!.value);
    if (typed !== undefined && format(typed) === text) return;
    input.current!.value = text;
    input.current!.setCustomValidity("");
  }, [text]);
  return (
    <Field {...field}>
      <input
        ref={input}
        placeholder={placeholder}
        required={placeholder === undefined}
        onInput={({ currentTarget }) => {
          const missing = placeholder === undefined && parse(currentTarget.value) === null;
          const parsed = missing ? undefined : parse(currentTarget.value);
          currentTarget.setCustomValidity(parsed === undefined ? expected : "");
          if (parsed !== undefined) onChange(parsed);
        }}
        // A field inside a closed section could not show why the form is refused.
        onInvalid={({ currentTarget }) => currentTarget.closest("details")?.setAttribute("open", "")}
      />
    </Field>
  );
}

const readNumber = (text: string): number | undefined => (Number.isFinite(Number(text)) ? Number(text) : undefined);

/** With the unit `%`, the value is a fraction. */
export function NumberInput(props: InputProps<number | null>): VNode {
  const scale = props.unit === "%" ? 100 : 1;
  const tidy = (value: number): number => Number(value.toPrecision(14));
  return (
    <ParsedInput
      {...props}
      format={(value) => (value === null ? "" : String(tidy(value * scale)))}
      parse={(text) => (text.trim() === "" ? null : readNumber(text) && tidy(Number(text) / scale))}
      expected="Enter a number, with a point for decimals."
    />
  );
}

export function NumberListInput(props: InputProps<number[] | null>): VNode {
  function parse(text: string): number[] | null | undefined {
    // A comma between two digits could be a decimal comma, so it is not taken as a separator.
    const numbers = text
      .split(/[;\s]+|,(?!\d)/)
      .filter(Boolean)
      .map(readNumber);
    if (numbers.length === 0) return null;
    return numbers.every((value) => value !== undefined) ? numbers : undefined;
  }
  const expected = "Enter numbers with spaces between them, and a point for decimals.";
  return <ParsedInput {...props} format={(values) => values?.join(", ") ?? ""} parse={parse} expected={expected} />;
}

export function Checkbox({ label, value, onChange }: InputProps<boolean>): VNode {
  return (
    <label class="check">
      <input type="checkbox" checked={value} onChange={(event) => onChange(event.currentTarget.checked)} />
      {label}
    </label>
  );
}

export function Form(props: { onSubmit(): void; class?: string; children: ComponentChildren }): VNode {
  return (
    <form
      class={props.class ?? "stack"}
      onSubmit={(event) => {
        event.preventDefault();
        props.onSubmit();
      }}
    >
      {props.children}
    </form>
  );
}
