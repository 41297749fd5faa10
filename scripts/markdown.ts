export function markdownTable(header: readonly string[], rows: readonly (readonly string[])[]): string {
  const line = (cells: readonly string[]): string =>
    `| ${cells.map((cell) => cell.replaceAll("|", "\\|")).join(" | ")} |`;
  return [line(header), `|${header.map(() => "---|").join("")}`, ...rows.map(line)].join("\n");
}

/** Replaces what stands between `<!-- kind:name -->` and `<!-- end -->`, wherever `contentFor` gives something. */
export function fillBlocks(text: string, contentFor: (kind: string, name: string) => string | undefined): string {
  return text.replace(/<!-- (\w+):([\w-]+) -->[\s\S]*?<!-- end -->/g, (block, kind: string, name: string) => {
    const content = contentFor(kind, name);
    return content === undefined ? block : `<!-- ${kind}:${name} -->\n${content}\n<!-- end -->`;
  });
}
