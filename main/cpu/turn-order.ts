import { Component, type Context } from '../core/component.ts';

/** Which core ran last. It decides which runs next, so a saved machine needs it to go on exactly as it would have. */
export class TurnOrder extends Component {
  readonly state = this.declareState(() => ({ last: 0 }));
  readonly #bringIn: (core: number) => void;

  constructor(context: Context, bringIn: (core: number) => void) {
    super('turn-order', context);
    this.#bringIn = bringIn;
  }

  protected override update(): void {
    this.#bringIn(this.state.last);
  }
}
