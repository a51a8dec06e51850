// Notices, and the empty, loading and failed states.
import { CircleAlert, Info, TriangleAlert } from "lucide-preact";
import type { ComponentChildren, VNode } from "preact";
import { ApiError } from "../client/http.js";

const ICONS = { info: Info, warning: TriangleAlert, error: CircleAlert };

export function Notice(props: { tone: keyof typeof ICONS; title?: string; children?: ComponentChildren }): VNode {
  const Icon = ICONS[props.tone];
  return (
    <div class={`notice ${props.tone}`} role={props.tone === "error" ? "alert" : "note"}>
      <Icon size={16} />
      <div>
        {props.title && <strong>{props.title}</strong>}
        {props.children}
      </div>
    </div>
  );
}

export function Lines({ lines }: { lines: string[] }): VNode {
  if (lines.length === 1) return <p>{lines[0]}</p>;
  return (
    <ul class="lines">
      {lines.map((line) => (
        <li>{line}</li>
      ))}
    </ul>
  );
}

export function Failure({ title, error, retry }: { title?: string; error?: Error; retry?(): void }): VNode | null {
  if (!error) return null;
  return (
    <Notice tone="error" title={title}>
      <Lines lines={error instanceof ApiError ? error.reasons : [error.message]} />
      {retry && (
        <button type="button" class="link" onClick={retry}>
          Try again
        </button>
      )}
    </Notice>
  );
}

export function Warnings({ warnings }: { warnings: string[] }): VNode | null {
  if (warnings.length === 0) return null;
  return (
    <Notice tone="warning" title={warnings.length === 1 ? "Warning" : `${warnings.length} warnings`}>
      <Lines lines={warnings} />
    </Notice>
  );
}

export function Waiting({ children }: { children: string }): VNode {
  return (
    <p class="waiting" role="status">
      <span class="spinner" />
      {children}
    </p>
  );
}

export function Empty({ icon, title, children }: { icon: VNode; title: string; children: ComponentChildren }): VNode {
  return (
    <div class="empty">
      <span class="empty-icon">{icon}</span>
      <h2>{title}</h2>
      {children}
    </div>
  );
}
