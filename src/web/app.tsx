// The page: the header with the choice of twin, importing, and the API key.
import { Braces, KeyRound, Upload } from "lucide-preact";
import type { VNode } from "preact";
import { useEffect, useState } from "preact/hooks";
import { keyEvents, setApiKey } from "./client/http.js";
import { loadCatalogue, type TwinEntry } from "./client/twins.js";
import { ImportDialog, withFiles } from "./dialogs/import-dialog.js";
import { KeyDialog } from "./dialogs/key-dialog.js";
import logo from "./logo.svg";
import { useLoad } from "./state/use-load.js";
import { useView } from "./state/use-view.js";
import { parseView } from "./state/view.js";
import { Empty } from "./ui/states.js";
import { Pending, Workspace } from "./workspace.js";

export function App(): VNode {
  const [view, change] = useView();
  const catalogue = useLoad("catalogue", loadCatalogue);
  const [keyPrompt, setKeyPrompt] = useState<"needed" | "asked for">();
  /** The files in the import dialog, while it is open. */
  const [files, setFiles] = useState<File[]>();

  const twins = catalogue.value?.twins ?? [];
  const twinId = view.twin ?? twins[0]?.id;
  const twin = twins.find(({ id }) => id === twinId);
  const openTwin = (id: string): void => change({ ...parseView(""), twin: id }, { remember: true });

  useEffect(() => void (twinId && !view.twin && change({ twin: twinId })), [twinId, view.twin]);
  useEffect(() => void (document.title = twin ? `${twin.name} · Voltlane` : "Voltlane"), [twin?.name]);
  useEffect(() => {
    const controller = new AbortController();
    const { signal } = controller;
    keyEvents.addEventListener("needed", () => setKeyPrompt("needed"), { signal });
    addEventListener("dragover", (event) => event.preventDefault(), { signal });
    addEventListener(
      "drop",
      (event) => {
        const dropped = [...(event.dataTransfer?.files ?? [])];
        if (dropped.length === 0) return;
        event.preventDefault();
        setFiles((chosen = []) => withFiles(chosen, dropped));
      },
      { signal },
    );
    return () => controller.abort();
  }, []);

  function onKey(key: string | null): void {
    setApiKey(key);
    // Starting afresh leaves nothing on the page, and no socket open, that the earlier key had fetched.
    location.reload();
  }
  function onImported({ id }: TwinEntry): void {
    catalogue.reload();
    if (id !== twinId) openTwin(id);
  }

  function content(): VNode {
    if (keyPrompt === "needed") return <main />;
    if (!catalogue.value) return <Pending what="list of twins" loading={catalogue} />;
    if (twinId) return <Workspace key={twinId} {...{ twinId, view, change }} catalogue={catalogue.value} />;
    return (
      <main>
        <Empty icon={<Upload />} title="Bring your network">
          <p>
            Drop a grid, and roads and charging stations if you have them, anywhere on this page. Voltlane merges them
            into a twin and tells you what it read and assumed.
          </p>
          <button class="button primary" onClick={() => setFiles([])}>
            Choose files
          </button>
        </Empty>
      </main>
    );
  }

  const server = catalogue.value?.server;
  return (
    <>
      <header class="masthead">
        <h1>
          <img src={logo} alt="" width={26} height={26} />
          <span>Voltlane</span>
        </h1>
        {twins.length > 0 && (
          <select aria-label="Twin" value={twin?.id ?? ""} onChange={(event) => openTwin(event.currentTarget.value)}>
            {!twin && <option value="">Choose a twin</option>}
            {twins.map(({ id, name }) => (
              <option value={id}>{name}</option>
            ))}
          </select>
        )}
        <button class="button quiet" disabled={!server} onClick={() => setFiles([])}>
          <Upload size={15} /> <span>Import files</span>
        </button>
        <nav aria-label="Server">
          <a class="button quiet" href="graphql" target="_blank">
            <Braces size={15} /> <span>GraphQL API</span>
          </a>
          {server?.keyName && (
            <button class="button quiet" title="Change the API key" onClick={() => setKeyPrompt("asked for")}>
              <KeyRound size={15} /> <span>{server.keyName}</span>
            </button>
          )}
        </nav>
      </header>
      {content()}
      {files && server && (
        <ImportDialog
          {...{ files, onImported }}
          current={twin}
          maxBodyBytes={server.limits.maxBodyBytes}
          onFiles={setFiles}
          onClose={() => setFiles(undefined)}
        />
      )}
      {keyPrompt && (
        <KeyDialog onKey={onKey} onClose={keyPrompt === "needed" ? undefined : () => setKeyPrompt(undefined)} />
      )}
    </>
  );
}
