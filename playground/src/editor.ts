// A CodeMirror editor with the generator's marks in it, and the list of its problems under it.

import { HighlightStyle, syntaxHighlighting } from "@codemirror/language";
import { lintGutter, setDiagnostics } from "@codemirror/lint";
import { type Extension, StateEffect, StateField, type TransactionSpec } from "@codemirror/state";
import { Decoration, type DecorationSet, EditorView } from "@codemirror/view";
import { tags } from "@lezer/highlight";
import { basicSetup } from "codemirror";

import { byId, element } from "./dom";
import type { Highlight, Problem, Span } from "./protocol";

/** The list has no more problems than this. The editor marks them all. */
const LISTED = 50;

/** The classes are those of an input's highlights, so that `style.css` colours both alike. */
const STYLE = HighlightStyle.define([
  { tag: tags.keyword, class: "keyword" },
  { tag: tags.comment, class: "comment" },
  { tag: tags.string, class: "string" },
  { tag: tags.number, class: "number" },
  { tag: tags.meta, class: "operator" },
]);

/** Marks that move with the text until they are replaced. */
class Layer {
  #replace = StateEffect.define<DecorationSet>();
  readonly field = StateField.define<DecorationSet>({
    create: () => Decoration.none,
    update: (marks, { effects, changes }) =>
      effects.find((effect) => effect.is(this.#replace))?.value ?? marks.map(changes),
    provide: (field) => EditorView.decorations.from(field),
  });

  set(view: EditorView, highlights: Highlight[]): void {
    const marks = highlights
      .filter(({ from, to }) => from < to && to <= view.state.doc.length)
      .map((it) => Decoration.mark({ class: it.class }).range(it.from, it.to));
    view.dispatch({ effects: this.#replace.of(Decoration.set(marks, true)) });
  }
}

export class Editor {
  onEdit = (): void => {};
  onMove = (): void => {};
  #view: EditorView;
  #list: HTMLElement;
  #colours = new Layer();
  #chosen = new Layer();

  constructor(id: string, language: Extension = []) {
    this.#list = byId(`${id}-problems`, HTMLElement);
    const listener = EditorView.updateListener.of((update) => {
      if (update.docChanged) this.onEdit();
      else if (update.selectionSet) this.onMove();
    });
    this.#view = new EditorView({
      parent: byId(id, HTMLElement),
      extensions: [
        [basicSetup, lintGutter(), language, syntaxHighlighting(STYLE), listener],
        [this.#colours.field, this.#chosen.field],
        EditorView.contentAttributes.of({ "aria-labelledby": `${id}-title` }),
      ],
    });
  }

  get text(): string {
    return this.#view.state.doc.toString();
  }

  /** Replacing the text is an edit like any other, so it can be undone. */
  set text(insert: string) {
    const changes = { from: 0, to: this.#view.state.doc.length, insert };
    this.#view.dispatch({ changes, selection: { anchor: 0 }, scrollIntoView: true });
  }

  get cursor(): number {
    return this.#view.state.selection.main.head;
  }

  colour(highlights: Highlight[]): void {
    this.#colours.set(this.#view, highlights);
  }

  /** Shades the span of the tree's chosen row. */
  shade(span: Span | undefined): void {
    this.#chosen.set(this.#view, span ? [{ ...span, class: "chosen" }] : []);
  }

  reveal({ from }: Span): void {
    const offset = Math.min(from, this.#view.state.doc.length);
    this.#view.dispatch({ effects: EditorView.scrollIntoView(offset) });
  }

  /** Shows the problems of the present text. */
  mark(problems: Problem[]): void {
    this.#view.dispatch(setDiagnostics(this.#view.state, problems));
    this.#list.replaceChildren(...problems.slice(0, LISTED).map((it) => this.#item(it)));
  }

  #item({ from, severity, message, fixes }: Problem): HTMLElement {
    const { doc } = this.#view.state;
    const button = (text: string, action: TransactionSpec): HTMLElement => {
      const made = element("button", "", text);
      made.onclick = () => {
        // After an edit the offsets are wrong, and a new list is on its way.
        if (this.#view.state.doc === doc) this.#view.dispatch(action);
        this.#view.focus();
      };
      return made;
    };
    const line = doc.lineAt(from);
    const place = `${line.number}:${from - line.from + 1}`;
    return element(
      "li",
      severity,
      button(place, { selection: { anchor: from }, scrollIntoView: true }),
      element("pre", "", `${severity}: ${message}`),
      ...fixes.map(({ title, changes }) => button(title, { changes })),
    );
  }
}
