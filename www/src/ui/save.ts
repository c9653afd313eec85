/** Handing files to the user. */

export function save(name: string, content: BlobPart, type = 'text/plain') {
  const link = document.createElement('a');
  link.href = URL.createObjectURL(new Blob([content], { type }));
  link.download = name;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

export function saveSvg(title: string, svg: string) {
  save(`${slug(title)}.svg`, svg, 'image/svg+xml');
}

export function savePng(title: string, canvas: HTMLCanvasElement) {
  canvas.toBlob((blob) => blob && save(`${slug(title)}.png`, blob, 'image/png'));
}

export type Cell = string | number;

export function saveCsv(title: string, rows: readonly (readonly Cell[])[]) {
  const lines = rows.map((row) => `${row.map(csvField).join(',')}\r\n`);
  // Without the byte-order mark Excel misreads µ and Ω.
  save(`${slug(title)}.csv`, `\ufeff${lines.join('')}`, 'text/csv');
}

function csvField(cell: Cell): string {
  if (typeof cell === 'number') return Number.isFinite(cell) ? String(cell) : '';
  // A spreadsheet would run a name such as `=cmd` as a formula.
  const text = /^\s*[=+\-@]/.test(cell) ? `'${cell}` : cell;
  return /[",;\r\n\t]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

export function slug(title: string): string {
  return (
    title
      .toLowerCase()
      .match(/[a-z0-9]+/g)
      ?.join('-') ?? 'voltree'
  );
}
