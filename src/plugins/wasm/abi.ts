import { systemError } from "../threads/disk.js";

/** The numbers of WASI preview 1 for the system's error codes. Any other failure is EIO. */
export const ERRNO: Record<string, number> = {
  EACCES: 2,
  EBADF: 8,
  EBUSY: 10,
  EEXIST: 20,
  EFAULT: 21,
  EFBIG: 22,
  EINVAL: 28,
  EIO: 29,
  EISDIR: 31,
  ELOOP: 32,
  EMFILE: 33,
  ENAMETOOLONG: 37,
  ENOENT: 44,
  ENOSPC: 51,
  ENOSYS: 52,
  ENOTDIR: 54,
  ENOTEMPTY: 55,
  EPERM: 63,
  EROFS: 69,
  ESPIPE: 70,
  EXDEV: 75,
};

const MAX_VECTORS = 1024;
const MAX_PATH_BYTES = 4096;

/** System calls by name. Each takes unsigned numbers, and throws an error with a `code` to fail. */
export type Calls = Record<string, (...args: never[]) => void>;

/** A module's memory. It may grow between calls, so no view of it is kept. */
export interface Memory {
  bytes(at: number, length: number): Uint8Array;
  view(at: number, length: number): DataView;
  path(at: number, length: number): string;
  /** The buffers of an `iovec` array. */
  vectors(at: number, count: number): Uint8Array[];
  putSize(at: number, value: number): void;
  putLong(at: number, value: number | bigint): void;
}

export function memoryOf(buffer: () => ArrayBuffer): Memory {
  function bytes(at: number, length: number): Uint8Array {
    if (at + length > buffer().byteLength) throw systemError("EFAULT");
    return new Uint8Array(buffer(), at, length);
  }
  const view = (at: number, length: number): DataView => new DataView(bytes(at, length).buffer, at, length);
  return {
    bytes,
    view,
    path(at, length) {
      if (length > MAX_PATH_BYTES) throw systemError("ENAMETOOLONG");
      return Buffer.from(bytes(at, length)).toString();
    },
    vectors(at, count) {
      if (count > MAX_VECTORS) throw systemError("EINVAL");
      const table = view(at, 8 * count);
      return Array.from({ length: count }, (_, index) =>
        bytes(table.getUint32(8 * index, true), table.getUint32(8 * index + 4, true)),
      );
    },
    putSize: (at, value) => view(at, 4).setUint32(0, value, true),
    putLong: (at, value) => view(at, 8).setBigUint64(0, BigInt(value), true),
  };
}
