/** A request that the client can mend. It is answered as the exception document of OGC API – Features. */
export class RequestError extends Error {
  override readonly name = "RequestError";

  constructor(
    readonly status: 400 | 404 | 405,
    message: string,
  ) {
    super(message);
  }

  toJSON(): { code: string; description: string } {
    const code = { 400: "InvalidParameterValue", 404: "NotFound", 405: "MethodNotAllowed" }[this.status];
    return { code, description: this.message };
  }
}
