import { LitElement } from 'lit';
import { property } from 'lit/decorators.js';
import type { Session } from '../core/session';

/** A component that renders again whenever its session changes. */
export class SessionElement extends LitElement {
  /** Set once, before the element is connected. */
  @property({ attribute: false }) session!: Session;

  private readonly refresh = () => this.requestUpdate();

  override connectedCallback() {
    super.connectedCallback();
    this.session.addEventListener('change', this.refresh);
    this.refresh();
  }

  override disconnectedCallback() {
    super.disconnectedCallback();
    this.session.removeEventListener('change', this.refresh);
  }
}
