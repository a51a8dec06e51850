import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { apiKey } from "../client/http.js";
import { Dialog } from "../ui/controls.js";
import { Form } from "../ui/fields.js";
import { Notice } from "../ui/states.js";

interface KeyDialogProps {
  onKey(key: string | null): void;
  /** Absent when the server has refused, so that there is nothing to go back to. */
  onClose?(): void;
}

export function KeyDialog({ onKey, onClose }: KeyDialogProps): VNode {
  const [key, setKey] = useState("");
  return (
    <Dialog title={onClose ? "Change the API key" : "This server needs an API key"} onClose={onClose}>
      <Form onSubmit={() => onKey(key.trim())}>
        <p class="muted">
          Whoever runs the server can make one with <code>voltlane keys create</code>. It is kept until you close this
          tab.
        </p>
        {!onClose && apiKey() !== null && <Notice tone="error" title="That key is unknown or revoked" />}
        <label class="field">
          <span>API key</span>
          <input
            type="password"
            required
            autofocus
            autocomplete="off"
            pattern="\s*[!-~]+\s*"
            title="A key is one word of letters, digits and signs."
            onInput={(event) => setKey(event.currentTarget.value)}
          />
        </label>
        <div class="row">
          <button class="button primary">Continue</button>
          {onClose && (
            <button type="button" class="link" onClick={() => onKey(null)}>
              Forget the current key
            </button>
          )}
        </div>
      </Form>
    </Dialog>
  );
}
