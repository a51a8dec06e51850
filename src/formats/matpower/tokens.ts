// The tokens of the part of MATLAB that case files use, read one at a time.
import { type ProblemCode, quote } from "../../twin/index.js";
import { refuse } from "../reader.js";

export interface Token {
  kind: "number" | "name" | "text" | "symbol" | "newline" | "eof";
  text: string;
  line: number;
  /** Inside brackets, spaces separate values: `[1 -2]` has two, `[1 - 2]` one. */
  spaceBefore: boolean;
  spaceAfter: boolean;
}

const BLANK = /[^\S\n]+|\.\.\.[^\n]*\n?|[%#][^\n]*/y;
const BLOCK_MARK = /^[^\S\n]*[%#]([{}])[^\S\n]*$/gm;
const PATTERNS = [
  ["number", /(?:\d+(?:\.(?![*/^']|\.\.)\d*)?|\.\d+)(?:[ed][-+]?\d+)?/iy],
  ["name", /[a-z]\w*/iy],
  ["newline", /\n/y],
  ["symbol", /\.[*/^']|[-+*/^=()[\]{},;:.~]/y],
] as const;

export class Tokens {
  current: Token = { kind: "newline", text: "\n", line: 0, spaceBefore: false, spaceAfter: false };
  private at = 0;
  private line = 1;

  constructor(
    private readonly source: string,
    readonly file: string,
  ) {
    this.next();
  }

  /** Moves on, and returns the token that was current. */
  next(): Token {
    const previous = this.current;
    const spaceBefore = this.skipBlanks();
    const { line } = this;
    const [kind, text] = this.scan(previous, spaceBefore);
    this.current = { kind, text, line, spaceBefore, spaceAfter: /\s/.test(this.source[this.at] ?? "") };
    if (kind === "newline") this.line++;
    return previous;
  }

  is(symbol: string): boolean {
    return this.current.kind === "symbol" && this.current.text === symbol;
  }

  accept(symbol: string): boolean {
    return this.is(symbol) && Boolean(this.next());
  }

  expect(symbol: string): void {
    if (!this.accept(symbol)) this.unexpected(quote(symbol));
  }

  name(): string {
    return this.current.kind === "name" ? this.next().text : this.unexpected("a name");
  }

  unexpected(wanted: string): never {
    const { kind, text } = this.current;
    const found = kind === "eof" ? "the file ends" : kind === "newline" ? "the line ends" : `there is ${quote(text)}`;
    return this.cannotFollow(`${found} where ${wanted} should be`);
  }

  cannotFollow(reason: string, line = this.current.line): never {
    const cure = "Correct it, or load the case in MATPOWER and write it out as plain tables with savecase.";
    return this.fail("UNSUPPORTED", `This statement cannot be followed: ${reason}.`, cure, line);
  }

  fail(code: ProblemCode, fault: string, cure: string, line = this.current.line): never {
    return refuse({ file: this.file, line }, code, fault, cure);
  }

  private match(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.at;
    const text = pattern.exec(this.source)?.[0];
    this.at += text?.length ?? 0;
    return text;
  }

  private skipBlanks(): boolean {
    const start = this.at;
    const opensLine = this.current.kind === "newline";
    for (let blank = this.match(BLANK); blank !== undefined; blank = this.match(BLANK))
      if (blank.endsWith("\n")) this.line++;
      else if (opensLine && /^[%#]\{\s*$/.test(blank)) this.skipBlockComment();
    return this.at > start;
  }

  private skipBlockComment(): void {
    BLOCK_MARK.lastIndex = this.at;
    for (let depth = 1; depth > 0;) {
      const mark = BLOCK_MARK.exec(this.source);
      if (!mark) this.cannotFollow("the block comment that starts here is never closed", this.line);
      depth += mark[1] === "{" ? 1 : -1;
    }
    for (; this.at < BLOCK_MARK.lastIndex; this.at++) if (this.source[this.at] === "\n") this.line++;
  }

  private scan(previous: Token, spaceBefore: boolean): [Token["kind"], string] {
    const char = this.source[this.at];
    if (char === undefined) return ["eof", ""];
    const followsValue = previous.kind === "symbol" ? /[)\]}']$/.test(previous.text) : previous.kind !== "newline";
    if (char === "'" && followsValue && !spaceBefore) return ["symbol", this.source[this.at++]];
    if (char === "'" || char === '"') return ["text", this.quoted(char)];
    for (const [kind, pattern] of PATTERNS) {
      const text = this.match(pattern);
      if (text !== undefined) return [kind, text];
    }
    const whole = String.fromCodePoint(this.source.codePointAt(this.at)!);
    return this.cannotFollow(`the character ${quote(whole)} is not understood`, this.line);
  }

  /** A doubled quotation mark stands for one. */
  private quoted(mark: string): string {
    const start = ++this.at;
    for (; this.at < this.source.length && this.source[this.at] !== "\n"; this.at++)
      if (this.source[this.at] === mark && this.source[++this.at] !== mark)
        return this.source.slice(start, this.at - 1).replaceAll(mark + mark, mark);
    return this.cannotFollow("a quotation mark is not closed", this.line);
  }
}
