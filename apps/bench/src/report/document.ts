/** A report, in a form that both Markdown and HTML can show. Every string is plain text, but `svg`. */
export interface Part {
  readonly heading: string;
  readonly text?: readonly string[];
  readonly charts?: readonly { readonly svg: string; readonly alt: string }[];
  readonly table?: Table;
}

export interface Table {
  readonly header: readonly string[];
  readonly rows: readonly (readonly Cell[])[];
  /** How many columns, from the left, hold words. The others align as numbers. */
  readonly textColumns?: number;
}

export type Cell = string | { readonly text: string; readonly note?: string; readonly tone?: 'good' | 'bad' };
