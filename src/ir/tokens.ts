/** The tokens of the IR's text. A `//` comment runs to the end of its line. */

const TOKEN = /\/\/.*|\n|->|@?"(?:[^"\\\n]|\\.)*"|[%^@][\w.$#]+|-?\d[\d.]*(?:e[+-]?\d+)?|-?\w+|\S/g;

export class Tokens {
  private readonly tokens: string[];
  private at = 0;

  constructor(text: string) {
    this.tokens = (text.match(TOKEN) ?? []).filter((token) => !token.startsWith('//'));
  }

  /** The next token, or the empty string at the end. */
  get peek(): string {
    return this.tokens[this.at] ?? '';
  }

  get mark(): number {
    return this.at;
  }

  seek(mark: number): void {
    this.at = mark;
  }

  fail(message: string): never {
    const line = this.tokens.slice(0, this.at).filter((token) => token === '\n').length + 1;
    throw new Error(`IR line ${line}: ${message}`);
  }

  unexpected(wanted: string): never {
    return this.fail(`expected ${wanted}, found ${this.peek ? JSON.stringify(this.peek) : 'the end'}`);
  }

  take(): string {
    if (this.peek === '') this.unexpected('more');
    return this.tokens[this.at++];
  }

  accept(token: string): boolean {
    if (this.peek !== token) return false;
    this.at++;
    return true;
  }

  expect(token: string): void {
    if (!this.accept(token)) this.unexpected(JSON.stringify(token));
  }

  skipLines(): void {
    while (this.peek === '\n') this.at++;
  }

  oneOf<T extends string>(wanted: string, test: (token: string) => token is T): T {
    const token = this.peek;
    if (!test(token)) this.unexpected(wanted);
    this.at++;
    return token;
  }

  integer(): number {
    if (!/^-?\d+$/.test(this.peek)) this.unexpected('an integer');
    return Number(this.take());
  }

  string(): string {
    if (!/^".*"$/.test(this.peek)) this.unexpected('a string');
    return String(JSON.parse(this.take()));
  }

  /** The name of a function or a global. */
  symbol(): string {
    if (!this.peek.startsWith('@')) this.unexpected('a name that starts with @');
    const name = this.take().slice(1);
    return name.startsWith('"') ? String(JSON.parse(name)) : name;
  }

  /** One or more items with commas between them. */
  list<T>(item: () => T): T[] {
    const items = [item()];
    while (this.accept(',')) items.push(item());
    return items;
  }

  /** A list in parentheses, which may be empty. */
  parenthesized<T>(item: () => T): T[] {
    this.expect('(');
    const items = this.peek === ')' ? [] : this.list(item);
    this.expect(')');
    return items;
  }
}
