import { html } from 'lit';
import { state } from 'lit/decorators.js';
import { number } from '../../ui/format';
import { element } from '../../ui/parts';
import { linkTo, LONGEST_SAFE_LINK, saveJob } from '../sharing';
import { Dialog } from './dialog';

@element('vt-share')
export default class ShareDialog extends Dialog {
  protected readonly heading = 'Share';
  @state() private link = '';

  override connectedCallback() {
    super.connectedCallback();
    this.awaitOrClose(linkTo(this.session), (link) => (this.link = link));
  }

  protected renderBody() {
    const { link } = this;
    const tooLong = link.length > LONGEST_SAFE_LINK;
    const saveButton = html`<button
      class=${tooLong ? 'primary' : ''}
      @click=${() => saveJob(this.session.job)}
    >
      Save the job file
    </button>`;
    if (tooLong) {
      return html`<p class="warning" role="alert">
          This link would be ${number(link.length)} characters long, too long to be safe: mail and
          course systems may cut it.
        </p>
        <p>
          Share the job file instead. It opens here by picker or drop, and with
          <code>voltree run</code>.
        </p>
        <div class="row actions">${saveButton}</div>`;
    }
    return html`<p class="muted">
        The link holds the whole job, your own files included, with the view, step and pins. It all
        stands after the #, so no server sees it.
      </p>
      <input id="copy" type="text" readonly aria-label="Link" .value=${link} />
      ${this.warnIfLocal(link)}
      <div class="row actions">${saveButton}${this.copyButton('Copy link', link)}</div>`;
  }
}
