type Row = readonly [guards: string, text: string, replacement: string, harmless?: string];

/** By file, under `compiler/`. */
export type Rows = Readonly<Record<string, readonly Row[]>>;
