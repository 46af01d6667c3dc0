import { expect, test } from 'vitest';
import { Component, type SavedComponent, type StateRecord } from '../../../main/core/component.ts';
import { line } from '../../../main/core/signal.ts';
import { newContext } from './context.ts';

class Kettle extends Component {
  readonly whistle = line();
  readonly state = this.declareState(() => ({
    boiling: false,
    log: [0, 0],
    levels: new Uint8Array(2),
    element: { watts: 2000, fuse: { amps: 13, blown: false } },
    labels: {} as Record<string, string>,
  }));
  readonly lifetime = this.declareState(() => ({ boils: 0 }), { retained: true });
  readonly timer = this.declareAlarm('boil', () => {
    this.state.boiling = true;
    this.lifetime.boils++;
    this.update();
  });
  protected override readonly stateVersion = 2;

  protected override migrate(saved: SavedComponent): SavedComponent {
    return saved.version === 1 ? { ...saved, state: { boiling: saved.state.hot } } : saved;
  }

  protected override update(): void {
    this.whistle.set(this.state.boiling);
  }
}

function newKettle() {
  const context = newContext();
  return { kettle: new Kettle('kettle', context), clock: context.clock };
}

function loaded(state: StateRecord, version = 2): Kettle {
  const { kettle } = newKettle();
  kettle.state.element.watts = 1;
  kettle.load({ version, state, alarms: {} });
  return kettle;
}

test('a reset restores all but retained state, cancels alarms and drives the outputs', () => {
  const { kettle, clock } = newKettle();
  kettle.timer.at(10);
  clock.advanceTo(10);
  kettle.timer.at(20);
  kettle.reset();
  expect([kettle.whistle.value, kettle.timer.pending, kettle.lifetime.boils]).toEqual([false, false, 1]);
});

test('saved state shares nothing with a component', () => {
  const { kettle } = newKettle();
  const saved = kettle.save();
  const copy = structuredClone(saved);
  kettle.state.levels[0] = 1;
  kettle.load(saved);
  kettle.state.levels[1] = kettle.state.log[0] = kettle.state.element.fuse.amps = 2;
  expect(saved).toEqual(copy);
});

test('a load sets the alarms that were pending, and cancels the rest', () => {
  const [first, second] = [newKettle(), newKettle()];
  const idle = first.kettle.save();
  first.kettle.timer.at(30);
  second.kettle.load(first.kettle.save());
  second.clock.advanceTo(30);
  expect(second.kettle.whistle.value).toBe(true);
  first.kettle.load(idle);
  expect(first.kettle.timer.pending).toBe(false);
});

test('a name that was not saved loads as its reset value, at any depth', () => {
  const { state } = loaded({ element: { fuse: { blown: true } } });
  expect(state.element).toEqual({ watts: 2000, fuse: { amps: 13, blown: true } });
  expect(state.log).toEqual([0, 0]);
});

test('arrays load whole, and a record keeps the names that it has gained', () => {
  const state = { log: [7], levels: Uint8Array.of(8), labels: { lid: 'hot' } };
  expect(loaded(state).state).toMatchObject(state);
});

test('an older version is migrated, and a newer one refused', () => {
  expect(loaded({ hot: true }, 1).whistle.value).toBe(true);
  expect(() => loaded({}, 3)).toThrow('The state of kettle is version 3; this Sunboard reads up to 2');
});
