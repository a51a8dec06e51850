// Who is calling, and whether they may: keys, roles and the request rate.
import { RateLimiterMemory, RateLimiterRes } from "rate-limiter-flexible";
import type { AuthChecker } from "type-graphql";
import { type Role, ROLES, type Store } from "../../store/index.js";
import { refusal } from "../errors.js";

export interface Caller {
  /** What limits are counted by: the key's id or, without a key, the address. */
  id: string;
  role: Role;
  /** Absent while the server needs no key. */
  keyName?: string;
}

export interface Credentials {
  /** `Bearer KEY`, if the client sent it. */
  authorization?: string;
  address: string;
}

export class Callers {
  private readonly requests: RateLimiterMemory;

  /** With `keysNeeded` false, anyone may do anything until the first key is made. */
  constructor(
    private readonly store: Store,
    private keysNeeded: boolean,
    private readonly maxRequestsPerMinute: number,
  ) {
    this.requests = new RateLimiterMemory({ points: maxRequestsPerMinute, duration: 60 });
  }

  /** Undefined when a key is needed and there is no valid one. Keys are not cached, so revocation is immediate. */
  async identify({ authorization, address }: Credentials): Promise<Caller | undefined> {
    this.keysNeeded ||= await this.store.keys.any();
    if (!this.keysNeeded) return { id: address, role: "ADMIN" };
    const secret = /^Bearer +(\S+) *$/i.exec(authorization ?? "")?.[1];
    const key = secret === undefined ? undefined : await this.store.keys.verify(secret);
    return key && { id: key.id, role: key.role, keyName: key.name };
  }

  /** Identifies the caller and counts one request, or refuses it. */
  async admit(credentials: Credentials): Promise<Caller> {
    const caller = await this.identify(credentials);
    await this.count(caller?.id ?? credentials.address);
    if (caller) return caller;
    const fault = credentials.authorization ? "The API key is unknown or revoked." : "This server needs an API key.";
    throw refusal("UNAUTHENTICATED", `${fault} Send "Authorization: Bearer KEY"; \`voltlane keys create\` makes one.`);
  }

  async count(callerId: string): Promise<void> {
    try {
      await this.requests.consume(callerId);
    } catch (state) {
      if (!(state instanceof RateLimiterRes)) throw state;
      const retryAfterSeconds = Math.ceil(state.msBeforeNext / 1000);
      const fault = `More than ${this.maxRequestsPerMinute} requests came within a minute (maxRequestsPerMinute).`;
      throw refusal("RATE_LIMITED", `${fault} Wait ${retryAfterSeconds} s.`, { extensions: { retryAfterSeconds } });
    }
  }
}

/** Enforces `@Authorized(role)`, which every root field has. */
export const checkRole: AuthChecker<{ caller: Caller }, Role> = ({ context: { caller }, info }, [needed]) => {
  if (ROLES.indexOf(caller.role) >= ROLES.indexOf(needed)) return true;
  throw refusal("FORBIDDEN", `${info.fieldName} needs a key with the role ${needed}, and this one has ${caller.role}.`);
};
