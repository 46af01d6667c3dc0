import { expect, test } from 'vitest';
import { parseOptions } from '../../../main/control/options.ts';
import { scratchFile } from '../../support/scratch.ts';

const parse = (...args: string[]) => parseOptions(args, 'terminal');

test('the defaults', () => {
  const machine = { board: 'olinuxino-micro', engine: 'jit', pace: 'realtime', hdmi: { width: 1280, height: 720 } };
  expect(parse()).toMatchObject({ image: undefined, verbose: false, machine: { ...machine, discardWrites: false } });
});

test('standard input and output go to UART0 unless there is a window or another UART has them', () => {
  const kinds = ({ uarts }: ReturnType<typeof parse>) => uarts.slice(0, 2).map(({ kind }) => kind);
  expect(kinds(parse())).toEqual(['stdio', 'null']);
  expect(kinds(parse('--uart1', 'stdio'))).toEqual(['null', 'stdio']);
  expect(kinds(parseOptions([], 'electron'))).toEqual(['null', 'null']);
});

test.each([
  ['pty', { kind: 'pty' }],
  ['pty:my link', { kind: 'pty', link: 'my link' }],
  ['tcp:4000', { kind: 'tcp', port: 4000 }],
  ['file:C:\\log.txt', { kind: 'file', path: 'C:\\log.txt' }],
])('--uart7 %s', (text, choice) => {
  expect(parse('--uart7', text).uarts[7]).toEqual(choice);
});

test.each([
  ['512M', 2 ** 29],
  ['512', 2 ** 29],
  ['1g', 2 ** 30],
  ['2GiB', 2 ** 31],
])('--ram %s', (text, bytes) => {
  expect(parse('--ram', text).machine.ramBytes).toBe(bytes);
});

test('--hdmi takes a size, an EDID file or none', () => {
  const edid = new Uint8Array(256).fill(0xff, 1, 7);
  expect(parse('--hdmi', '800x600').machine.hdmi).toEqual({ width: 800, height: 600 });
  expect(parse('--hdmi', scratchFile('monitor.bin', edid)).machine.hdmi).toEqual(edid);
  expect(parse('--hdmi', 'none').machine.hdmi).toBeNull();
});

test('a complaint is one line, with its suggestion', () => {
  expect(() => parse('--timeot', '3')).toThrow(/^unknown option '--timeot' \(Did you mean --timeout\?\)$/);
});
