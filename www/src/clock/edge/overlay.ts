import type { ReactiveControllerHost } from 'lit';
import type { PictureCanvas } from '../../ui/canvas';
import type { Pen } from '../../ui/canvas/pen';
import type { View } from '../../ui/canvas/view';
import type { Palette } from '../../ui/palette';
import { memo } from '../../ui/parts';
import type { Model } from '../model';
import { EdgePainter } from './painter';
import type { Playhead } from './timeline';

/** Draws a picture's overlay again as its playhead moves, without rendering the element that holds it. */
export class EdgeOverlay {
  private readonly painter = memo((model: Model) => new EdgePainter(model));

  constructor(
    private readonly host: ReactiveControllerHost & { playhead?: Playhead },
    canvas: () => PictureCanvas | null,
  ) {
    const redraw = () => canvas()?.schedule();
    host.addController({
      hostUpdated: () => host.playhead?.addEventListener('change', redraw),
      hostDisconnected: () => host.playhead?.removeEventListener('change', redraw),
    });
  }

  /** Returns whether the edge is showing. */
  paint(model: Model, pen: Pen, view: View, palette: Palette): boolean {
    const share = this.host.playhead?.share;
    if (share !== undefined) this.painter(model).paint(pen, view, palette, share);
    return share !== undefined;
  }
}
