// API keys. A secret is 256 random bits, so a plain SHA-256 keeps it as safe as a slow password hash would.
import { createHash, randomBytes } from "node:crypto";
import { quote } from "../twin/index.js";
import { batched } from "./batch.js";
import type { Database } from "./database.js";
import { Refusal } from "./errors.js";
import type { ApiKey } from "./generated/client.js";
import { checkName } from "./names.js";
import type { KeyRecord, Role } from "./records.js";

const hashOf = (secret: string): string => createHash("sha256").update(secret).digest("hex");

const toRecord = ({ hash: _hash, revokedAt, ...key }: ApiKey): KeyRecord => ({
  ...key,
  revokedAt: revokedAt ?? undefined,
});

export class Keys {
  private readonly readByHash = batched(async (hashes: string[]) => {
    const rows = await this.database.prisma.apiKey.findMany({ where: { hash: { in: hashes }, revokedAt: null } });
    const byHash = new Map(rows.map((row) => [row.hash, toRecord(row)]));
    return hashes.map((hash) => byHash.get(hash));
  });
  private readonly readCount = batched(async (_keys: "all"[]) => [await this.database.prisma.apiKey.count()]);

  constructor(private readonly database: Database) {}

  /** The secret is not kept, so this is the only time it can be seen. */
  async create(name: string, role: Role): Promise<{ key: KeyRecord; secret: string }> {
    checkName("name", name);
    const secret = `vlk_${randomBytes(32).toString("base64url")}`;
    const row = await this.database.transaction(async (tx) => {
      await tx.$executeRaw`SELECT pg_advisory_xact_lock(hashtext('voltlane keys'))`;
      if (await tx.apiKey.findFirst({ where: { name, revokedAt: null } }))
        throw new Refusal(
          "CONFLICT",
          "name",
          `A key is already named ${quote(name)}. Revoke it, or choose another name.`,
        );
      return tx.apiKey.create({ data: { name, role, hash: hashOf(secret) } });
    });
    return { key: toRecord(row), secret };
  }

  /** The key that has this secret, unless it has been revoked. */
  verify(secret: string): Promise<KeyRecord | undefined> {
    return this.readByHash(hashOf(secret));
  }

  /** Oldest first, revoked ones too. */
  async list(): Promise<KeyRecord[]> {
    return (await this.database.prisma.apiKey.findMany({ orderBy: { createdAt: "asc" } })).map(toRecord);
  }

  /** Revoking a key that is revoked already changes nothing. */
  async revoke(idOrName: string): Promise<KeyRecord> {
    const named = (await this.list()).filter(({ id, name }) => id === idOrName || name === idOrName);
    const key = named.find(({ revokedAt }) => !revokedAt) ?? named.at(-1);
    if (!key)
      throw new Refusal("NOT_FOUND", "key", `No key has the id or name ${quote(idOrName)}. List the keys to see them.`);
    if (key.revokedAt) return key;
    return toRecord(
      await this.database.prisma.apiKey.update({ where: { id: key.id }, data: { revokedAt: new Date() } }),
    );
  }

  /** True once a key has been made, even if it was revoked: revoking the last key must not open the server. */
  async any(): Promise<boolean> {
    return (await this.readCount("all")) > 0;
  }

  async anyActive(): Promise<boolean> {
    return (await this.database.prisma.apiKey.count({ where: { revokedAt: null } })) > 0;
  }
}
