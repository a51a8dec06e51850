// Runs operations that came over a socket. Subscribers who ask the same of the same event share one answer, which is
// sound because nothing below a subscription's root field depends on who is calling.
import { createSourceEventStream, type DocumentNode, execute, type ExecutionArgs, type ExecutionResult } from "graphql";
import type { Context } from "../context.js";
import { tooCostly } from "../limits/operation.js";
import { signatureOf } from "../limits/signature.js";

/** An answer lives as long as its event, so only a few are kept for each, and only small ones. */
const KEPT_ANSWERS = 16;
const KEPT_VALUES = 1000;

interface Shared {
  document: DocumentNode;
  signature: string;
  answer: Promise<ExecutionResult>;
}

const sharedByEvent = new WeakMap<object, Set<Shared>>();

/** The answer, or a refusal if it turns out to cost too much. */
export async function executeWithinBudget(args: ExecutionArgs): Promise<ExecutionResult> {
  const { budget, limits } = args.contextValue as Context;
  budget.renew();
  const answer = await execute(args);
  return budget.exceeded ? { data: null, errors: [tooCostly(limits)] } : answer;
}

async function answerEvent(event: object, args: ExecutionArgs, signature?: string): Promise<ExecutionResult> {
  const { document } = args;
  const known = sharedByEvent.get(event) ?? new Set();
  for (const other of known) if (other.document === document && other.signature === signature) return other.answer;
  const answer = executeWithinBudget({ ...args, rootValue: event });
  if (signature === undefined || known.size >= KEPT_ANSWERS) return answer;
  const shared = { document, signature, answer };
  sharedByEvent.set(event, known.add(shared));
  const { errors } = await answer;
  if (errors || (args.contextValue as Context).budget.spent > KEPT_VALUES) known.delete(shared);
  return answer;
}

/** In place of GraphQL's own `subscribe`. */
export async function subscribeSharing(
  args: ExecutionArgs,
): Promise<AsyncIterableIterator<ExecutionResult> | ExecutionResult> {
  const source = await createSourceEventStream(args);
  if (!(Symbol.asyncIterator in source)) return source;
  const [events, signature] = [source[Symbol.asyncIterator](), signatureOf(args)];
  const answers: AsyncIterableIterator<ExecutionResult> = {
    [Symbol.asyncIterator]: () => answers,
    async next() {
      const { done, value } = await events.next();
      return done ? { done, value: undefined } : { value: await answerEvent(value as object, args, signature) };
    },
    async return() {
      await events.return?.();
      return { done: true, value: undefined };
    },
  };
  return answers;
}
