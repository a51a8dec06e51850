import { Search } from "lucide-preact";
import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { type ElementRef, LAYER_NAMES, nameOf, type Network } from "../client/gis.js";
import { LAYER_WORDS } from "../vocabulary.js";

const MOST_MATCHES = 7;

type Match = ElementRef & { name: string };

function search(network: Network, text: string): Match[] {
  const wanted = text.trim().toLowerCase();
  const [exact, partial]: Match[][] = [[], []];
  for (const layer of wanted ? LAYER_NAMES : [])
    for (const element of network[layer]) {
      const { id } = element;
      const names = [id, nameOf(element), `${LAYER_WORDS[layer].one} ${id}`].map((name) => name.toLowerCase());
      if (names.some((name) => name.includes(wanted)))
        (names.includes(wanted) ? exact : partial).push({ layer, id, name: nameOf(element) });
    }
  return [...exact, ...partial].slice(0, MOST_MATCHES);
}

/** Selects an element by id or name: the keyboard's way to what a click on the map does. */
export function Finder({ network, onSelect }: { network: Network; onSelect(element: ElementRef): void }): VNode {
  const [text, setText] = useState("");
  const [active, setActive] = useState(0);
  const matches = search(network, text);

  function choose({ layer, id }: ElementRef): void {
    setText("");
    onSelect({ layer, id });
  }
  function onKeyDown(event: KeyboardEvent): void {
    const move = { ArrowDown: 1, ArrowUp: matches.length - 1 }[event.key];
    if (move !== undefined && matches.length > 0) setActive((active + move) % matches.length);
    else if (event.key === "Enter" && matches[active]) choose(matches[active]);
    else if (event.key === "Escape") setText("");
  }

  return (
    <div class="finder">
      <Search size={15} />
      <input
        role="combobox"
        aria-label="Find an element"
        aria-controls="matches"
        aria-expanded={text !== ""}
        aria-activedescendant={matches[active] && `match-${active}`}
        placeholder="Find an element"
        value={text}
        onInput={(event) => {
          setText(event.currentTarget.value);
          setActive(0);
        }}
        onKeyDown={onKeyDown}
        onBlur={() => setText("")}
      />
      <ul id="matches" role="listbox" hidden={text === ""}>
        {matches.map((match, at) => (
          <li id={`match-${at}`} role="option" aria-selected={at === active} onPointerDown={() => choose(match)}>
            <span>{match.name}</span> <small>{LAYER_WORDS[match.layer].one}</small>
          </li>
        ))}
        {matches.length === 0 && <li>Nothing has this name.</li>}
      </ul>
    </div>
  );
}
