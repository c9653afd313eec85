/** `<vt-edge>`: plays the clock edge, and scrubs through its time. */

import { css, html, LitElement, nothing } from 'lit';
import { property, state } from 'lit/decorators.js';
import { live } from 'lit/directives/live.js';
import { Pause, Play, StepForward, X } from 'lucide';
import { number, quantity } from '../../ui/format';
import { animate, prefersStillness } from '../../ui/motion';
import { element, icon, iconButton, valueOf } from '../../ui/parts';
import { shared } from '../../ui/styles';
import type { Model } from '../model';
import { countUpTo, Timeline, type Playhead } from './timeline';

const PLAYBACK_MS = 6000;
const NOTCHES = 1000;
/** For a user who has asked for less motion, each press moves the edge on by one of these. */
const STILL_STEPS = 8;

@element('vt-edge')
export class EdgeScrubber extends LitElement {
  static override styles = [
    shared,
    css`
      :host {
        display: flex;
        align-items: center;
        gap: 8px;
        padding: 2px 8px;
        border-top: 1px solid var(--vt-line);
        background: var(--vt-panel);
        container-type: inline-size;
      }
      button.quiet.play {
        color: var(--vt-accent);
      }
      input[type='range'] {
        flex: 1;
        min-width: 40px;
      }
      output {
        min-width: 215px;
        font-size: 12px;
        text-align: right;
      }
      @container (width < 520px) {
        output {
          min-width: 52px;
        }
        .more {
          display: none;
        }
      }
    `,
  ];

  @property({ attribute: false }) model!: Model;
  @property({ attribute: false }) playhead!: Playhead;
  /** Stops the playback that is under way. */
  @state() private halt?: () => void;

  private readonly refresh = () => {
    if (this.playhead.share === undefined) this.pause();
    this.requestUpdate();
  };

  override connectedCallback() {
    super.connectedCallback();
    this.playhead.addEventListener('change', this.refresh);
  }

  override disconnectedCallback() {
    super.disconnectedCallback();
    this.playhead.moveTo(undefined);
    this.playhead.removeEventListener('change', this.refresh);
  }

  override render() {
    const { model, playhead, halt } = this;
    const { share } = playhead;
    const [shape, label] = halt
      ? [Pause, 'Pause the edge']
      : prefersStillness()
        ? [StepForward, 'Step the clock edge']
        : [Play, 'Play the clock edge'];
    // The timeline sorts every wire, so it is not made until the edge is played.
    const timeline = share === undefined ? undefined : Timeline.of(model);
    const timePs = timeline?.timeAt(share ?? 0) ?? 0;
    const clocked = countUpTo(timeline?.sinks.timesPs ?? [], timePs);
    const tally = `${number(clocked)} of ${number(model.sinks)} sinks clocked`;
    return html`<button class="quiet play" @click=${() => (halt ? this.pause() : this.play())}>
        ${icon(shape)} ${label}
      </button>
      <input
        type="range"
        aria-label="Time"
        aria-valuetext="${quantity(timePs, 'ps')}, ${tally}"
        title="The scale is stretched where the edge reaches many wires at once"
        max=${NOTCHES}
        step="5"
        .value=${live(String(Math.round(NOTCHES * (share ?? 0))))}
        @input=${this.scrub}
      />
      <output class="number muted" aria-live="off"
        >${timeline ? html`<b>${quantity(timePs, 'ps')}</b><span class="more">, ${tally}</span>` : nothing}</output
      >
      ${iconButton(X, 'Hide the clock edge', () => playhead.moveTo(undefined), { disabled: !timeline })}`;
  }

  private scrub(event: Event) {
    this.pause();
    this.playhead.moveTo(Number(valueOf(event)) / NOTCHES);
  }

  private play() {
    const { playhead } = this;
    const from = (playhead.share ?? 1) < 1 ? playhead.share! : 0;
    if (prefersStillness()) return playhead.moveTo(Math.min(from + 1 / STILL_STEPS, 1));
    this.halt = animate((1 - from) * PLAYBACK_MS, (share) => {
      playhead.moveTo(share < 1 ? from + (1 - from) * share : 1);
      if (share === 1) this.pause();
    });
  }

  private pause() {
    this.halt?.();
    this.halt = undefined;
  }
}
