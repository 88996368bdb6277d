type Row = Record<string, string | number>;

/** Prints rows as a Markdown table, laid out as Prettier would. Their keys are the headings. */
export function printTable(rows: Row[]): void {
  const headings = Object.keys(rows[0] ?? {});
  const body = rows.map((row) => headings.map((heading) => (row[heading] ?? '').toLocaleString('en-US')));
  const widths = headings.map((heading, at) => Math.max(heading.length, ...body.map((row) => row[at]?.length ?? 0)));
  const lines = [headings, widths.map((width) => '-'.repeat(width)), ...body].map(
    (cells) => `| ${cells.map((cell, at) => cell.padEnd(widths[at] ?? 0)).join(' | ')} |`,
  );
  console.log(`\n${lines.join('\n')}`);
}
