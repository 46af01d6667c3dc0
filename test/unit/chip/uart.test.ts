import { describe, expect, it } from 'vitest';
import { MICROSECOND } from '../../../main/core/clock.ts';
import { CCU, Rig } from './rig.ts';

const [DATA, IER, IIR, LCR, MCR, LSR, MSR] = [0, 4, 8, 12, 16, 20, 24].map((offset) => 0x01c28000 + offset);
const FCR = IIR;
const RFL = 0x01c28084;
/** Ten bits at 24 MHz / 16 / 13. */
const CHARACTER = 86_667;

/** UART0 at 115200 baud, 8N1, ready to listen. */
function configured(fifoControl = 0x07) {
  const rig = new Rig();
  const port = rig.board.uarts[0];
  const sent: number[] = [];
  port.onTransmit = (byte) => sent.push(byte);
  rig.write(CCU + 0x6c, 1 << 16);
  rig.write(LCR, 0x83);
  rig.write(DATA, 13);
  rig.write(IER, 0);
  rig.write(LCR, 0x03);
  rig.write(FCR, fifoControl);
  rig.wait(CHARACTER);
  return { rig, port, sent };
}

describe('a UART', () => {
  it('sends at once and is always ready for more', () => {
    const { rig, sent } = configured();
    rig.write(DATA, 0x41, 1);
    rig.write(DATA, 0x142);
    expect(sent).toEqual([0x41, 0x42]);
    expect(rig.read(LSR)).toBe(0x60);
  });

  it('keeps the divisor apart from the data and the interrupt enables', () => {
    const { rig, port, sent } = configured();
    rig.write(IER, 0x05);
    port.receive(Uint8Array.of(7));
    rig.write(LCR, 0x83);
    rig.write(IER, 0x72);
    expect([rig.read(DATA), rig.read(IER), rig.read(LCR)]).toEqual([13, 0x72, 0x83]);
    rig.write(LCR, 0x03);
    expect([rig.read(DATA), rig.read(IER), sent]).toEqual([7, 0x05, []]);
  });

  it('takes what fits, and asks for more after the guest has read', () => {
    const { rig, port } = configured();
    let invitations = 0;
    port.onRoom = () => invitations++;
    expect(port.receive(Uint8Array.from({ length: 100 }, (_, index) => index))).toBe(64);
    expect([rig.read(RFL), rig.read(DATA), rig.read(DATA), invitations]).toEqual([64, 0, 1, 0]);
    rig.wait(CHARACTER);
    expect(invitations).toBe(1);
    expect(port.receive(new Uint8Array(5))).toBe(2);
  });

  it('holds one byte with its FIFOs off', () => {
    const { rig, port } = configured(0);
    rig.write(IER, 1);
    expect(port.receive(Uint8Array.of(1, 2))).toBe(1);
    expect(rig.read(IIR)).toBe(0x04);
  });

  it('does not lose early input to the FIFO reset of a driver that is starting', () => {
    const rig = new Rig();
    const port = rig.board.uarts[0];
    port.onRoom = () => port.receive(Uint8Array.of(0x68));
    expect(port.receive(Uint8Array.of(0x68))).toBe(0);
    rig.write(LCR, 0x03);
    rig.wait(50 * MICROSECOND);
    rig.write(FCR, 0x07);
    rig.wait(100 * MICROSECOND);
    expect([rig.read(RFL), rig.read(DATA)]).toEqual([1, 0x68]);
  });

  it('interrupts at the trigger level, or after four idle characters below it', () => {
    const { rig, port } = configured(0x47);
    rig.write(IER, 1);
    port.receive(new Uint8Array(16));
    expect([rig.asserted(1), rig.read(IIR)]).toEqual([true, 0xc4]);
    rig.read(DATA);
    rig.wait(4 * CHARACTER - MICROSECOND);
    expect(rig.asserted(1)).toBe(false);
    rig.wait(MICROSECOND);
    expect([rig.asserted(1), rig.read(IIR)]).toEqual([true, 0xcc]);
    rig.read(DATA);
    expect(rig.read(IIR)).toBe(0xc1);
  });

  it('reports an empty transmitter once for each enabling and each byte', () => {
    const { rig } = configured();
    rig.write(IER, 2);
    expect([rig.asserted(1), rig.read(IIR), rig.read(IIR), rig.asserted(1)]).toEqual([true, 0xc2, 0xc1, false]);
    rig.write(DATA, 0);
    expect(rig.read(IIR)).toBe(0xc2);
    rig.write(IER, 0);
    rig.write(IER, 2);
    expect(rig.read(IIR)).toBe(0xc2);
  });

  it('loops data back, cut off from the cable, until it overruns', () => {
    const { rig, port, sent } = configured();
    rig.write(IER, 4);
    rig.write(MCR, 0x10);
    expect(port.receive(Uint8Array.of(9))).toBe(0);
    for (let byte = 1; byte <= 65; byte++) rig.write(DATA, byte);
    expect([rig.read(IIR), rig.read(LSR), rig.read(LSR), rig.read(DATA), sent]).toEqual([0xc6, 0x63, 0x61, 1, []]);
  });

  it('loops the modem lines back and flags their changes', () => {
    const { rig } = configured();
    rig.write(IER, 8);
    rig.write(MCR, 0x1a);
    expect([rig.read(IIR), rig.read(MSR), rig.read(MSR), rig.read(IIR)]).toEqual([0xc0, 0x92, 0x90, 0xc1]);
  });

  it.each([1, 2, 3, 4, 17, 18, 19, 20].map((spi, uart) => ({ uart, spi })))('$uart is on SPI $spi', ({ uart, spi }) => {
    const rig = new Rig();
    rig.write(IER + 0x400 * uart, 2);
    expect(rig.asserted(spi)).toBe(true);
  });
});
