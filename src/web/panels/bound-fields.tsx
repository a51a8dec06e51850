import type { VNode } from "preact";
import { Checkbox, NumberInput, NumberListInput, Select } from "../ui/fields.js";

type KeyOf<Settings, Value> = { [Key in keyof Settings]: Settings[Key] extends Value ? Key : never }[keyof Settings];

/** Fields that each edit one key of some settings. A `placeholder` says what an empty field means. */
export interface BoundFields<Settings> {
  number(key: KeyOf<Settings, number | null>, label: string, unit?: string, placeholder?: string): VNode;
  list(key: KeyOf<Settings, number[] | null>, label: string, unit?: string, placeholder?: string): VNode;
  check(key: KeyOf<Settings, boolean>, label: string): VNode;
  select(key: KeyOf<Settings, string | number>, label: string, options: Record<string, string>): VNode;
}

export function boundFields<Settings>(
  settings: Settings,
  onChange: (settings: Settings) => void,
): BoundFields<Settings> {
  const bind = <Value,>(key: keyof Settings): { value: Value; onChange(value: Value): void } => ({
    value: settings[key] as Value,
    onChange: (value) => onChange({ ...settings, [key]: value }),
  });
  return {
    number: (key, label, unit, placeholder) => (
      <NumberInput {...bind<number | null>(key)} {...{ label, unit, placeholder }} />
    ),
    list: (key, label, unit, placeholder) => (
      <NumberListInput {...bind<number[] | null>(key)} {...{ label, unit, placeholder }} />
    ),
    check: (key, label) => <Checkbox {...bind<boolean>(key)} label={label} />,
    select(key, label, options) {
      const { value, onChange } = bind<string | number>(key);
      const choose = (option: string): void => onChange(typeof value === "number" ? Number(option) : option);
      return <Select label={label} options={options} value={String(value)} onChange={choose} />;
    },
  };
}
