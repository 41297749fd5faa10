import { closeSync, fstatSync, openSync, readSync } from "node:fs";
import { cannotRead } from "../files/config-file.js";

/** An open file, whose failures are messages that name it. */
export class InputFile {
  private constructor(
    readonly path: string,
    private readonly descriptor: number,
  ) {}

  static use<T>(path: string, work: (file: InputFile) => T): T {
    let descriptor: number;
    try {
      descriptor = openSync(path, "r");
    } catch (cause) {
      throw cannotRead(path, cause);
    }
    try {
      return work(new InputFile(path, descriptor));
    } finally {
      closeSync(descriptor);
    }
  }

  get size(): number {
    return fstatSync(this.descriptor).size;
  }

  /** Fewer bytes only at the end of the file. Without a position it goes on from the last read, as a pipe must. */
  read(length: number, position?: number): Buffer {
    const bytes = Buffer.allocUnsafeSlow(length);
    let filled = 0;
    try {
      for (let read = 1; read > 0 && filled < length; filled += read) {
        const from = position === undefined ? null : position + filled;
        read = readSync(this.descriptor, bytes, filled, length - filled, from);
      }
    } catch (cause) {
      throw cannotRead(this.path, cause);
    }
    return bytes.subarray(0, filled);
  }
}

const SIGNATURES = { hdf5: "\x89HDF", zip: "PK\x03\x04", gzip: "\x1f\x8b", npy: "\x93NUMPY", xls: "\xd0\xcf\x11\xe0" };
export type BinaryKind = keyof typeof SIGNATURES;

export function binaryKindOf(start: Buffer): BinaryKind | undefined {
  const text = start.toString("latin1", 0, 8);
  return (Object.keys(SIGNATURES) as BinaryKind[]).find((kind) => text.startsWith(SIGNATURES[kind]));
}
