import { autocompletion, closeBrackets } from '@codemirror/autocomplete';
import { defaultKeymap, history, historyKeymap } from '@codemirror/commands';
import { bracketMatching, HighlightStyle, indentOnInput, syntaxHighlighting } from '@codemirror/language';
import { EditorState, type Extension } from '@codemirror/state';
import { EditorView, keymap, lineNumbers } from '@codemirror/view';
import { tags } from '@lezer/highlight';
import { type ReactNode, useEffect, useRef } from 'react';

const COLOURS = HighlightStyle.define([
  { tag: [tags.keyword, tags.definitionKeyword, tags.modifier], color: 'var(--code-keyword)' },
  { tag: tags.propertyName, color: 'var(--link)' },
  { tag: [tags.string, tags.special(tags.name)], color: 'var(--code-text)' },
  { tag: [tags.number, tags.bool, tags.null, tags.variableName, tags.atom], color: 'var(--code-value)' },
  { tag: [tags.comment, tags.punctuation], color: 'var(--quiet)' },
]);

const THEME = EditorView.theme({
  '&': { height: '100%' },
  '&.cm-focused': { outline: 'none' },
  '.cm-scroller': { font: '13px / 1.65 var(--mono)' },
  '.cm-content': { padding: '10px 0', caretColor: 'var(--text)' },
  '.cm-gutters': { border: 'none', padding: '0 6px', background: 'var(--card)', color: 'var(--quiet)' },
  // Its own underline is an image in a data URL, which the policy forbids.
  '.cm-content .cm-lintRange': { backgroundImage: 'none', textDecoration: 'underline wavy #d9453d' },
  '.cm-tooltip': {
    border: '1px solid var(--edge)',
    borderRadius: '6px',
    background: 'var(--card)',
    boxShadow: 'var(--lift)',
  },
});

const EDITING = [history(), closeBrackets(), indentOnInput(), autocompletion({ icons: false })];
/** Mod-Enter runs the query. */
const KEYS = keymap.of([...defaultKeymap.filter(({ key }) => key !== 'Mod-Enter'), ...historyKeymap]);

interface Props {
  readonly label: string;
  readonly value: string;
  readonly language: Extension;
  /** Without it, the text can only be read. */
  readonly onChange?: (text: string) => void;
}

/** In a shadow root, where CodeMirror adopts its styles. Elsewhere it adds an element that the policy forbids. */
export function Editor({ label, value, language, onChange }: Props): ReactNode {
  const host = useRef<HTMLDivElement>(null);
  const view = useRef<EditorView>(null);
  const text = useRef(value);
  useEffect(() => {
    const root = host.current?.shadowRoot ?? host.current?.attachShadow({ mode: 'open' });
    const extensions = [
      [THEME, KEYS, EditorView.lineWrapping, language, lineNumbers(), bracketMatching(), syntaxHighlighting(COLOURS)],
      EditorView.contentAttributes.of({ 'aria-label': label }),
      onChange ? EDITING : EditorState.readOnly.of(true),
      EditorView.updateListener.of(({ docChanged, state }) => {
        if (!docChanged) return;
        text.current = state.doc.toString();
        onChange?.(text.current);
      }),
    ];
    const editor = new EditorView({ doc: text.current, extensions, root, parent: root });
    view.current = editor;
    return () => editor.destroy();
  }, [label, language, onChange]);
  useEffect(() => {
    if (value !== text.current)
      view.current?.dispatch({ changes: { from: 0, to: view.current.state.doc.length, insert: value } });
  }, [value]);
  return <div className="editor" ref={host} />;
}
