import { readdirSync, readFileSync } from 'node:fs';
import { posix, resolve } from 'node:path';
import { expect, test } from '@playwright/test';
import ts from 'typescript';

type Graph = Map<string, string[]>;

/** Each module's imports from `www/src`, with those of types and those loaded on demand. */
function importsOf(sources: Map<string, string>): Graph {
  return new Map(
    [...sources].map(([path, text]) => [
      path,
      ts
        .preProcessFile(text)
        .importedFiles.filter(({ fileName }) => fileName.startsWith('.'))
        .map(({ fileName }) => `${posix.join(posix.dirname(path), fileName.split('?')[0]!)}.ts`)
        .filter((imported) => sources.has(imported)),
    ]),
  );
}

function findCircle(graph: Graph): string[] | undefined {
  const cleared = new Set<string>();
  const visit = (module: string, path: string[]): string[] | undefined => {
    if (path.includes(module)) return [...path.slice(path.indexOf(module)), module];
    if (cleared.has(module)) return undefined;
    for (const next of graph.get(module) ?? []) {
      const circle = visit(next, [...path, module]);
      if (circle) return circle;
    }
    cleared.add(module);
    return undefined;
  };
  return [...graph.keys()].map((module) => visit(module, [])).find(Boolean);
}

const SOURCE = resolve(import.meta.dirname, '../src');
const graph = importsOf(
  new Map(
    readdirSync(SOURCE, { recursive: true, encoding: 'utf8' })
      .filter((path) => path.endsWith('.ts'))
      .map((path) => [path.replaceAll('\\', '/'), readFileSync(resolve(SOURCE, path), 'utf8')]),
  ),
);

test('no modules of the page import each other in a circle', () => {
  expect(graph.get('core/session.ts')).toContain('core/scheduler.ts');
  expect(findCircle(graph)).toBeUndefined();
});

test('each folder imports only those before it', () => {
  const layers = ['core', 'ui', 'shell', 'clock', 'logic', 'schedule', 'flow'];
  const layerOf = (path: string) => layers.indexOf(path.split('/')[0]!);
  const backwards = [...graph].flatMap(([path, imports]) =>
    imports
      .filter((imported) => layerOf(path) >= 0 && layerOf(imported) > layerOf(path))
      .map((imported) => `${path} imports ${imported}`),
  );
  expect(backwards).toEqual([]);
});

test('a circle is found, even through a type or a late import', () => {
  const sources = new Map([
    ['a.ts', "import type { B } from './ui/b';"],
    ['ui/b.ts', "export const load = () => import('../a');"],
  ]);
  expect(findCircle(importsOf(sources))).toEqual(['a.ts', 'ui/b.ts', 'a.ts']);
});
