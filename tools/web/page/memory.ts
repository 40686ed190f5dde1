// The C's memory. It may grow at any call, so no view of it is kept.

const decoder = new TextDecoder();
const encoder = new TextEncoder();

export class Memory {
  buffer = (): ArrayBuffer => new ArrayBuffer(0);

  bytes(address: number, size: number): Uint8Array<ArrayBuffer> {
    return new Uint8Array(this.buffer(), address >>> 0, size >>> 0);
  }

  words(address: number, count: number): Uint32Array<ArrayBuffer> {
    return new Uint32Array(this.buffer(), address >>> 0, count);
  }

  text(address: number): string {
    const rest = new Uint8Array(this.buffer(), address >>> 0);
    return decoder.decode(rest.subarray(0, rest.indexOf(0)));
  }

  /** Cuts the text short if it must. */
  putText(address: number, size: number, text: string): void {
    const room = this.bytes(address, size);
    room[encoder.encodeInto(text, room.subarray(0, size - 1)).written] = 0;
  }
}

/** From the C's 00RRGGBB to a canvas's opaque RGBA, or back. */
export function convertPixels(from: Uint32Array, to: Uint32Array, opaque: boolean): void {
  const alpha = opaque ? 0xff000000 : 0;
  for (let i = 0; i < from.length; i++) {
    const pixel = from[i] ?? 0;
    to[i] = alpha | ((pixel & 0xff) << 16) | (pixel & 0xff00) | ((pixel >> 16) & 0xff);
  }
}
