import { css, html, nothing } from 'lit';
import { state } from 'lit/decorators.js';
import { keyed } from 'lit/directives/keyed.js';
import { lasting } from '../../core/link';
import { element, menu } from '../../ui/parts';
import { linkTo, LONGEST_SAFE_LINK } from '../sharing';
import { Dialog } from './dialog';

const CONTROLS = [
  ['input', 'Design'],
  ['edit', 'Editing'],
  ['method', 'Method'],
  ['technology', 'Technology'],
  ['views', 'Other views'],
  ['undo', 'Undo'],
  ['export', 'Export'],
  ['share', 'Share'],
  ['results', 'Results'],
] as const;

const ACCESS = [
  ['', 'Shown'],
  ['lock', 'Locked'],
  ['hide', 'Hidden'],
] as const;
const THEMES = [
  ['', 'The reader’s'],
  ['light', 'Light'],
  ['dark', 'Dark'],
] as const;

@element('vt-embed')
export default class EmbedDialog extends Dialog {
  static override styles = [
    Dialog.styles,
    css`
      :host {
        --dialog-width: 1120px;
      }
      .columns {
        display: flex;
        flex-wrap: wrap;
        gap: 16px;
      }
      .choices {
        flex: 1 1 270px;
        display: grid;
        grid-template-columns: repeat(2, minmax(0, 1fr));
        gap: 8px;
        align-content: start;
        max-height: 520px;
        overflow: auto;
        padding: 2px;
      }
      details {
        grid-column: 1 / -1;
      }
      details .choices {
        max-height: none;
      }
      .choices .field {
        align-content: end;
      }
      iframe {
        flex: 100 1 600px;
        min-width: 0;
        height: 520px;
        border: 1px solid var(--vt-line);
        border-radius: 8px;
      }
      textarea {
        word-break: break-all;
      }
    `,
  ];

  protected readonly heading = 'Embed in a course page';
  @state() private link = '';
  @state() private access: Record<string, string> = {};
  @state() private scheme = '';

  override connectedCallback() {
    super.connectedCallback();
    this.awaitOrClose(linkTo(this.session), (link) => (this.link = link));
  }

  private get address(): string {
    const named = (access: string) =>
      Object.keys(this.access)
        .filter((name) => this.access[name] === access)
        .join();
    const options = Object.entries({
      hide: named('hide'),
      lock: named('lock'),
      theme: this.scheme,
      view: this.session.view.place.name ?? '',
      lesson: encodeURIComponent(lasting(this.session.view.place.lesson) ?? ''),
    });
    const query = [
      'embed',
      ...options.filter(([, value]) => value).map((option) => option.join('=')),
    ];
    return this.link.replace('#', `?${query.join('&')}#`);
  }

  protected renderBody() {
    const { address } = this;
    const params = this.session.method?.params.map(({ key, label }) => [key, label] as const) ?? [];
    const snippet =
      address &&
      `<iframe src="${address.replaceAll('&', '&amp;')}" title="Voltree playground" width="100%" height="560" style="border: 0" loading="lazy" allow="clipboard-write"></iframe>`;
    const choice = ([name, label]: readonly [string, string]) =>
      menu(
        label,
        ACCESS.filter(([access]) => name !== 'results' || access !== 'lock'),
        this.access[name] ?? '',
        (access) => (this.access = { ...this.access, [name]: access }),
      );
    return html` <div class="columns">
        <div class="choices">
          ${menu('Theme', THEMES, this.scheme, (scheme) => (this.scheme = scheme))}${CONTROLS.map(choice)}
          <details>
            <summary>Each setting</summary>
            <div class="choices">${params.map(choice)}</div>
          </details>
        </div>
        ${address ? keyed(address, html`<iframe title="Preview" src=${address}></iframe>`) : nothing}
      </div>
      ${address.length > LONGEST_SAFE_LINK ? html`<p class="warning">This snippet is long enough for a course system to cut it. Put the job file on your site, and replace the part from # on with <code>&amp;src=</code> and its address.</p>` : nothing}
      <textarea id="copy" rows="3" readonly aria-label="Snippet" .value=${snippet}></textarea>
      ${this.warnIfLocal(address)}
      <div class="row actions">${this.copyButton('Copy snippet', snippet)}</div>`;
  }
}
