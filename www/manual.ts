/** Builds `docs/` and the glossary into `dist/manual/`. */

import { readdirSync, readFileSync } from 'node:fs';
import { posix, resolve } from 'node:path';
import { Marked } from 'marked';
import type { Plugin } from 'vite';

const DOCS = resolve(import.meta.dirname, '../docs');
const read = (path: string) => readFileSync(resolve(DOCS, path), 'utf8');
const asPage = (path: string) =>
  path.replace(/README\.md/, 'index.md').replace(/\.md(?=#|$)/, '.html');
const escape = (text: string) => text.replace(/[&<>"]/g, (mark) => `&#${mark.charCodeAt(0)};`);
const titleOf = (markdown: string) =>
  /^# (.*)/m.exec(markdown)?.[1]?.replaceAll('`', '') ?? 'Voltree';

const STYLE = `:root { color-scheme: light dark; font: 16px/1.55 Inter, system-ui, sans-serif }
body { max-width: 52rem; margin: 0 auto; padding: 1rem 1.25rem 4rem }
nav { display: flex; gap: 1.25rem; padding-bottom: .75rem; border-bottom: 1px solid #8884 }
a { color: light-dark(#2453d6, #86a8ff) }
h1, h2, h3 { line-height: 1.25; margin-top: 1.6em }
code { font-size: .9em }
pre { padding: .75rem; border-radius: 6px; background: #8882; overflow: auto }
table { display: block; border-collapse: collapse; overflow: auto }
th, td { padding: .3rem .6rem; border-bottom: 1px solid #8884; text-align: left; vertical-align: top }
img { max-width: 100% }`;

/** Each clock method's page, from the links in the table of methods. */
export function clockMethodPages(): Record<string, string> {
  const links = [...read('methods/README.md').matchAll(/\[(`[^\]]*)\]\(([^)]*)\)/g)];
  return Object.fromEntries(
    links.flatMap(([, names = '', path = '']) =>
      (names.match(/[\w-]+/g) ?? []).map((name) => [name, asPage(posix.join('methods', path))]),
    ),
  );
}

function glossary(): string {
  const terms = JSON.parse(read('../www/glossary.json')) as { term: string; text: string }[];
  const rows = terms
    .toSorted((a, b) => a.term.localeCompare(b.term, 'en'))
    .map(({ term, text }) => `| ${term} | ${text} |`);
  return `# Glossary\n\n| Term | Meaning |\n|---|---|\n${rows.join('\n')}\n`;
}

function render(path: string, markdown: string, shipped: Set<string>): string {
  const marked = new Marked({
    renderer: {
      heading({ tokens, depth, text }) {
        // As GitHub makes them, so that one link serves both.
        const id = text
          .toLowerCase()
          .replace(/[^\p{L}\d _-]/gu, '')
          .replaceAll(' ', '-');
        return `<h${depth} id="${id}">${this.parser.parseInline(tokens)}</h${depth}>\n`;
      },
      link({ href, tokens }) {
        const text = this.parser.parseInline(tokens);
        if (/^(https?:|#)/.test(href)) return `<a href="${escape(href)}">${text}</a>`;
        // The site holds only the manual, so a link to any other file of the project is left as text.
        const ships = shipped.has(posix.join(posix.dirname(path), href.split('#')[0]!));
        return ships ? `<a href="${escape(asPage(href))}">${text}</a>` : text;
      },
    },
  });
  const up = '../'.repeat(path.split('/').length - 1);
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>${escape(titleOf(markdown))} · Voltree manual</title>
<style>${STYLE}</style>
<nav><a href="${up}../">Playground</a> <a href="${up}index.html">Manual</a> <a href="${up}glossary.html">Glossary</a></nav>
<main>
${marked.parse(markdown, { async: false })}</main>
</html>
`;
}

export function manual(): Plugin {
  return {
    name: 'manual',
    generateBundle() {
      const files = readdirSync(DOCS, { recursive: true, encoding: 'utf8' })
        .map((path) => path.replaceAll('\\', '/'))
        .sort();
      const pages = new Map(
        files.filter((path) => path.endsWith('.md')).map((path) => [path, read(path)]),
      );
      pages.set('glossary.md', glossary());
      const contents = [...pages]
        .filter(([path]) => !path.includes('/') || path.endsWith('README.md'))
        .map(([path, markdown]) => `- [${titleOf(markdown)}](${path})`)
        .sort();
      if (!pages.has('README.md'))
        pages.set('README.md', `# Voltree manual\n\n${contents.join('\n')}\n`);
      const emit = (path: string, source: string | Uint8Array) =>
        this.emitFile({ type: 'asset', fileName: `manual/${asPage(path)}`, source });
      for (const [path, markdown] of pages)
        emit(path, render(path, markdown, new Set(pages.keys())));
      const shown = (path: string) =>
        [...pages.values()].some((markdown) => markdown.includes(`${posix.basename(path)})`));
      for (const path of files.filter((path) => /\.(png|svg)$/.test(path) && shown(path)))
        emit(path, readFileSync(resolve(DOCS, path)));
    },
  };
}
