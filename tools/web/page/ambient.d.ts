// Types for what comes without them.

declare class FileReaderSync {
  readAsArrayBuffer(blob: Blob): ArrayBuffer;
}

declare module "bz2" {
  export function decompress(bytes: Uint8Array, checkCrc: boolean): Uint8Array;
}

declare module "pako/lib/zlib/inflate.js" {
  export interface Stream {
    input?: Uint8Array;
    next_in?: number;
    avail_in: number;
    output?: Uint8Array;
    next_out?: number;
    avail_out: number;
  }
  export function inflateInit2(stream: Stream, windowBits: number): number;
  export function inflate(stream: Stream, flush: number): number;
}
