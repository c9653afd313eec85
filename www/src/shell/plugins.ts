/** The workspaces, each loaded when first opened. */

import type { Command } from '../core/types';
import type { Plugin } from './workspace';

const modules = import.meta.glob<Plugin>(['../*/workspace.ts', '!../shell/*'], {
  import: 'default',
});

const ALL: { command: Command; title: string; folder: string }[] = [
  { command: 'clock', title: 'Clock', folder: 'clock' },
  { command: 'scale', title: 'Logic', folder: 'logic' },
  { command: 'schedule', title: 'Schedule', folder: 'schedule' },
  { command: 'flow', title: 'Flow', folder: 'flow' },
];

export const workspaces = ALL.flatMap(({ command, title, folder }) => {
  const load = modules[`../${folder}/workspace.ts`];
  return load ? [{ command, title, load }] : [];
});

export async function loadPlugin(command: Command): Promise<Plugin> {
  const workspace = workspaces.find((candidate) => candidate.command === command);
  if (!workspace) throw new Error(`the page has no workspace for ${command}`);
  return workspace.load();
}
