/** An assignment as a SCORM 1.2 package: the playground in one file, and a manifest. */

import { strToU8, zipSync } from 'fflate';
import { standalonePage } from '../shell/sharing';
import type { Opened } from './files';
import { digest } from './kept';

const MAX_TITLE_CHARACTERS = 200;

function manifest({ assignment, fragment }: Opened): string {
  // XML has no place for control characters or half a surrogate pair, even escaped.
  const plain = assignment.title.replace(/[\p{Cc}\p{Cs}\ufffe\uffff]/gu, ' ').trim();
  const title = [...(plain || 'Voltree')]
    .slice(0, MAX_TITLE_CHARACTERS)
    .join('')
    .replace(/[&<>]/g, (mark) => `&#${mark.charCodeAt(0)};`);
  return `<?xml version="1.0" encoding="UTF-8"?>
<manifest identifier="voltree-${digest(fragment)}" version="1"
    xmlns="http://www.imsproject.org/xsd/imscp_rootv1p1p2"
    xmlns:adlcp="http://www.adlnet.org/xsd/adlcp_rootv1p2">
  <metadata>
    <schema>ADL SCORM</schema>
    <schemaversion>1.2</schemaversion>
  </metadata>
  <organizations default="organization">
    <organization identifier="organization">
      <title>${title}</title>
      <item identifier="assignment" identifierref="page">
        <title>${title}</title>
      </item>
    </organization>
  </organizations>
  <resources>
    <resource identifier="page" type="webcontent" adlcp:scormtype="sco" href="index.html">
      <file href="index.html"/>
    </resource>
  </resources>
</manifest>
`;
}

export async function scormPackage(opened: Opened): Promise<Uint8Array<ArrayBuffer>> {
  const page = await standalonePage({ link: opened.fragment, scorm: '1.2' });
  const files = { 'imsmanifest.xml': strToU8(manifest(opened)), 'index.html': strToU8(page) };
  return zipSync(files);
}
