/** Studies as files. docs/studies.md describes the format. */

import { decode, download } from '../shell/files';

/** What the gallery shows of a study. The core reads the rest. */
export interface Listed {
  name: string;
  title: string;
  source: string;
  text: string;
}

const files = import.meta.glob<Listed>('../../../studies/*.json', {
  import: 'default',
  eager: true,
});

export const builtInStudies = Object.values(files);

/** The text of the study with this name or address. */
export async function studyText(source: string): Promise<string> {
  const builtIn = builtInStudies.find(({ name }) => name === source);
  if (builtIn) return JSON.stringify(builtIn, null, 2);
  return (await decode(await download(source))).file.text;
}
