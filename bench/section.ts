/** What one part of the benchmark adds to the docs. */
export interface Section {
  /** docs/performance.md by default. */
  page?: string;
  /** Markdown for the block of the part's name. */
  text: string;
  /** SVG documents, by their names in docs/images. */
  pictures?: Record<string, string>;
}

/** With no more digits than a timing deserves. */
export function rounded(value: number, digits = value < 100 ? 2 : 3): string {
  return Number(value.toPrecision(digits)).toLocaleString("en", { maximumFractionDigits: 6 });
}
