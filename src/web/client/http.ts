// Every request goes through here: it carries the API key, and a refusal for want of one is announced.

const STORED_KEY = "voltlane.apiKey";

/** Something that went wrong, with each of the server's reasons as a line of its own. */
export class ApiError extends Error {
  constructor(readonly reasons: string[]) {
    super(reasons.join("\n"));
  }
}

/** Fires `needed` when the server refuses a request for want of a valid key. */
export const keyEvents = new EventTarget();

/** The key lasts as long as the browser's tab, and never enters the address. */
export function apiKey(): string | null {
  return sessionStorage.getItem(STORED_KEY);
}

export function setApiKey(key: string | null): void {
  if (key === null) sessionStorage.removeItem(STORED_KEY);
  else sessionStorage.setItem(STORED_KEY, key);
}

export function authorization(key = apiKey()): Record<string, string> {
  return key === null ? {} : { authorization: `Bearer ${key}` };
}

export function serverUrl(path: string): URL {
  return new URL(path, location.href);
}

export async function request(path: string, init: RequestInit = {}): Promise<Response> {
  const response = await fetch(serverUrl(path), { ...init, headers: { ...authorization(), ...init.headers } }).catch(
    (error: unknown) => {
      throw init.signal?.aborted ? error : new ApiError(["The server cannot be reached."]);
    },
  );
  if (response.ok) return response;
  if (response.status === 401) keyEvents.dispatchEvent(new Event("needed"));
  const body: { description?: string; errors?: { message: string }[] } = await response.json().catch(() => ({}));
  throw new ApiError(
    body.errors?.map(({ message }) => message) ?? [body.description ?? `The server answered ${response.status}.`],
  );
}

/** A plain link could not send the key, so the file is fetched and then handed to the browser. */
export async function download(path: string, fileName: string): Promise<void> {
  const href = URL.createObjectURL(await (await request(path)).blob());
  Object.assign(document.createElement("a"), { href, download: fileName }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
