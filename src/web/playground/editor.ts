/** The editor of the program, and the read-only views of listings. */
import { closeBrackets, closeBracketsKeymap } from '@codemirror/autocomplete';
import { defaultKeymap, history, historyKeymap, indentWithTab } from '@codemirror/commands';
import { bracketMatching, HighlightStyle, indentOnInput, syntaxHighlighting } from '@codemirror/language';
import { lintGutter, lintKeymap, setDiagnostics, type Diagnostic } from '@codemirror/lint';
import { EditorState, type Extension } from '@codemirror/state';
import { EditorView, highlightActiveLine, highlightSpecialChars, keymap, lineNumbers } from '@codemirror/view';
import { tags } from '@lezer/highlight';
import type { CompileMessage } from '../../driver/types.js';
import { chapel, listing } from './languages.js';

const colours = HighlightStyle.define([
  { tag: tags.keyword, color: 'var(--keyword)' },
  { tag: [tags.typeName, tags.atom], color: 'var(--type)' },
  { tag: tags.string, color: 'var(--string)' },
  { tag: tags.number, color: 'var(--number)' },
  { tag: tags.comment, color: 'var(--faint)', fontStyle: 'italic' },
  { tag: tags.definition(tags.variableName), fontWeight: '650' },
]);

const theme = EditorView.theme({
  '&': { height: '100%', fontSize: '13px' },
  '&.cm-focused': { outline: 'none' },
  '.cm-scroller': { fontFamily: 'var(--mono)', lineHeight: '1.55', fontVariantLigatures: 'none' },
  '.cm-content': { padding: '12px 0', caretColor: 'var(--ink)' },
  '.cm-gutters': { background: 'var(--ground)', color: 'var(--faint)', border: 'none' },
  '.cm-lineNumbers .cm-gutterElement': { minWidth: '2.4em', paddingRight: '10px' },
  '.cm-activeLine': { background: 'none' },
  '&.cm-focused .cm-activeLine': { background: 'var(--wash)' },
  '.cm-tooltip, .cm-panels': { background: 'var(--raised)', color: 'var(--ink)', border: '1px solid var(--line)' },
});

const common = (label: string): Extension => [
  theme,
  syntaxHighlighting(colours),
  highlightSpecialChars(),
  EditorView.contentAttributes.of({ 'aria-label': label, tabindex: '0' }),
];

function replaceText(view: EditorView, insert: string): void {
  view.dispatch({
    changes: { from: 0, to: view.state.doc.length, insert },
    selection: { anchor: 0 },
    scrollIntoView: true,
  });
}

export class Editor {
  private readonly view: EditorView;

  constructor(parent: HTMLElement, onChange: () => void) {
    // The page runs the program on this key.
    const editing = defaultKeymap.filter(({ key }) => key !== 'Mod-Enter');
    const extensions = [
      common('Chapel program'),
      chapel,
      EditorView.lineWrapping,
      lintGutter(),
      lineNumbers(),
      history(),
      indentOnInput(),
      bracketMatching(),
      closeBrackets(),
      highlightActiveLine(),
      keymap.of([...closeBracketsKeymap, ...editing, ...historyKeymap, ...lintKeymap, indentWithTab]),
      EditorView.updateListener.of(({ docChanged }) => docChanged && onChange()),
    ];
    this.view = new EditorView({ parent, extensions });
  }

  get text(): string {
    return this.view.state.doc.toString();
  }

  /** It can be undone. */
  set text(text: string) {
    replaceText(this.view, text);
  }

  private lineAt(number: number) {
    const { doc } = this.view.state;
    return doc.line(Math.max(1, Math.min(number, doc.lines)));
  }

  goTo(line: number): void {
    this.view.dispatch({ selection: { anchor: this.lineAt(line).from }, scrollIntoView: true });
    this.view.focus();
  }

  /** A message marks the word at its column, or else its whole line. */
  mark(messages: readonly CompileMessage[]): void {
    const diagnostics = messages.flatMap(({ severity, message, location }): Diagnostic[] => {
      if (!location) return [];
      const line = this.lineAt(location.line);
      const column = Math.max(
        0,
        Math.min(line.length - 1, location.column ? location.column - 1 : line.text.search(/\S/)),
      );
      const word = location.column ? /^(?:[\w$]+|.)/.exec(line.text.slice(column))?.[0] : undefined;
      const from = line.from + column;
      return [
        { from, to: word ? from + word.length : line.to, message, severity: severity === 'note' ? 'info' : severity },
      ];
    });
    this.view.dispatch(setDiagnostics(this.view.state, diagnostics));
  }
}

/** Gives the function that sets its text, and scrolls to the program's own code. */
export function createListing(parent: HTMLElement, label: string): (text: string) => void {
  const extensions = [common(label), listing, lineNumbers(), EditorState.readOnly.of(true), keymap.of(defaultKeymap)];
  const view = new EditorView({ parent, extensions });
  return (text) => {
    if (view.state.doc.toString() === text) return;
    replaceText(view, text);
    const anchor = Math.max(0, text.search(/^ ?\(?func [@$]program\b/m));
    view.dispatch({ selection: { anchor }, effects: EditorView.scrollIntoView(anchor, { y: 'start' }) });
  };
}
