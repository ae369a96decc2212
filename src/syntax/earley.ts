/**
 * Runs Nearley with one token of lookahead. It predicts only the rules that can start at the next token and completes
 * only those that the next token can follow. That loses no parse, and spares most of the work.
 */
import nearley from 'nearley';
import { rules, terminals } from './generated/grammar.js';
import { rejected, type Context, type Rule } from './grammar/rule.js';
import type { Token } from './lexer.js';
import type { SourceTree } from './tree.js';

type Predictions = nearley.Grammar['byName'];
type Chart = ReturnType<nearley.Parser['save']>;

/** Nearley's own report walks the whole chart, which is slow, and speaks of rules. */
class QuietParser extends nearley.Parser {
  reportError(): string {
    return refusal;
  }
}

const refusal = 'no rule takes this token';

export class Earley {
  private readonly terminalIndex = new Map(terminals.map((type, index) => [type, index]));
  private readonly grammar: nearley.Grammar;
  private readonly predictions: (Predictions | undefined)[] = [];
  private readonly parser: nearley.Parser;
  private readonly context: { file: string; next: Token };
  private tokens: readonly Token[];
  /** The index of the token that the parser will be given next, and the index of that token's type. */
  private position = 0;
  private lookahead = 0;
  /** The charts before the last two tokens given. */
  private chart: Chart | undefined;
  private earlierChart: Chart | undefined;

  constructor(
    private readonly source: readonly Token[],
    file: string,
  ) {
    this.tokens = source;
    this.context = { file, next: source[0] };
    this.grammar = new nearley.Grammar(rules.map((rule) => this.bind(rule, this.context)));
    this.lookAt(0);
    const lexer: nearley.Lexer = {
      next: () => this.next(),
      reset: () => undefined,
      save: () => ({}),
      formatError: () => refusal,
    };
    this.parser = new QuietParser(this.grammar, { lexer });
  }

  /** Every parse of the source, or the index of the first token that no program can have there. */
  run(): SourceTree[] | number {
    return this.feed() ? this.parser.results : this.position - 1;
  }

  /** After `run` has stopped at `index`: tells how many of these tokens could have stood there instead. */
  prober(index: number): (replacement: readonly Token[]) => number {
    // The chart just before the token was built looking at it, so a probe starts one token earlier.
    const chart = this.earlierChart;
    return (replacement) => {
      if (!chart) return new Earley(replacement, this.context.file).countAccepted();
      this.tokens = this.source.slice(0, index).concat(replacement);
      this.position = index - 1;
      this.parser.restore(chart);
      return this.countAccepted() - index;
    };
  }

  private countAccepted(): number {
    return this.feed() ? this.position : this.position - 1;
  }

  private feed(): boolean {
    try {
      this.parser.feed('');
      return true;
    } catch (error) {
      if (error instanceof Error && error.message === refusal) return false;
      throw error;
    }
  }

  private next(): (Token & { value: string }) | undefined {
    const token = this.tokens.at(this.position);
    if (!token) return undefined;
    this.earlierChart = this.chart;
    this.chart = this.parser.save();
    this.lookAt(++this.position);
    return { type: token.type, text: token.text, at: token.at, value: token.text };
  }

  private lookAt(position: number): void {
    const next = this.tokens.at(position);
    if (next) this.context.next = next;
    this.lookahead = this.terminalIndex.get(next?.type ?? 'end') ?? terminals.length;
    this.grammar.byName = this.predictions[this.lookahead] ??= this.predict(this.lookahead);
  }

  private predict(terminal: number): Predictions {
    const byName: Predictions = {};
    rules.forEach((rule, index) => {
      if (rule.starts[terminal] === '1') (byName[rule.name] ??= []).push(this.grammar.rules[index]);
    });
    return byName;
  }

  private bind(rule: Rule, context: Context): nearley.Rule {
    return new nearley.Rule(rule.name, rule.symbols, (parts: unknown[], start = 0, fail) => {
      if (rule.follows[this.lookahead] !== '1') return fail;
      const value = rule.build(parts, (this.tokens.at(start) ?? context.next).at, context);
      return value === rejected ? fail : value;
    });
  }
}
