/** What syntax errors have made uncertain. Linking says nothing about these, since it would only repeat those errors. */
export class Damage {
  /** Whether any text had to be skipped or supplied. */
  isPresent = false;
  /** Whether an import may have been lost, and so any name at all. */
  hidesImport = false;
  /** The words of skipped text that may have held a definition. */
  readonly names = new Set<string>();
  /** The components whose braces do not match, so that a statement may have been read into the wrong block. */
  readonly components = new Set<string>();

  include(other: Damage): void {
    this.isPresent ||= other.isPresent;
    this.hidesImport ||= other.hidesImport;
    for (const name of other.names) this.names.add(name);
    for (const name of other.components) this.components.add(name);
  }
}
