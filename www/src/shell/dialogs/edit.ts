import { css, html, nothing, type PropertyValues } from 'lit';
import { query, state } from 'lit/decorators.js';
import { inputFile } from '../../core/job';
import type { Job } from '../../core/types';
import { element, valueOf } from '../../ui/parts';
import { save } from '../../ui/save';
import { Dialog } from './dialog';

/** A text area stalls the page beyond about this. */
const MAX_CHARACTERS = 2_000_000;
const LINE_PX = 18;
/** What was typed and not run, by the input it was typed over, so that closing loses nothing. */
const drafts = new WeakMap<Job['input'], string>();

@element('vt-edit')
export default class EditDialog extends Dialog {
  static override styles = [
    Dialog.styles,
    css`
      :host {
        --dialog-width: 720px;
      }
      textarea {
        height: min(420px, 60dvh);
        white-space: pre;
      }
    `,
  ];

  protected readonly heading = 'Edit the input';
  @query('textarea') private area!: HTMLTextAreaElement | null;
  @state() private job?: Job;

  override connectedCallback() {
    super.connectedCallback();
    const { job, run } = this.session;
    const written = (!inputFile(job) && run && this.plugin?.asText(run)) || job;
    this.awaitOrClose(Promise.resolve(written), (asText) => (this.job = asText));
  }

  override updated(changed: PropertyValues) {
    const { area } = this;
    if (!area || !changed.has('job')) return;
    const line = this.session.error?.line;
    const lines = line ? area.value.split('\n', line) : [];
    const end = lines.join('\n').length;
    area.focus();
    area.setSelectionRange(end - (lines.at(-1)?.length ?? 0), end);
    area.scrollTop = (lines.length - 5) * LINE_PX;
  }

  protected renderBody() {
    const { job } = this;
    if (!job) return nothing;
    const { name = '', text = '' } = inputFile(job) ?? {};
    const saveButton = html`<button @click=${() => save(name, this.area?.value ?? text)}>
      Save file
    </button>`;
    if (text.length > MAX_CHARACTERS) {
      return html`<p>
          ${name} is too large to edit here. Save it, change it in your own editor, and drop it
          back.
        </p>
        <div class="row actions">${saveButton}</div>`;
    }
    const { input } = this.session.job;
    const draft = drafts.get(input) ?? text;
    const discard = () => {
      drafts.delete(input);
      if (this.area) this.area.value = text;
      this.requestUpdate();
    };
    const apply = () => {
      drafts.delete(input);
      this.session.load({ ...job, input: { name, text: this.area?.value ?? text } });
      this.close();
    };
    return html`<label class="field"
        ><span>${name}</span
        ><textarea
          spellcheck="false"
          .value=${draft}
          @input=${(event: Event) => drafts.set(input, valueOf(event))}
        ></textarea>
      </label>
      <div class="row actions">
        ${draft === text ? nothing : html`<button class="quiet" @click=${discard}>Discard my changes</button>`}
        ${saveButton}<button class="primary" @click=${apply}>Run</button>
      </div>`;
  }
}
