// CRC-32, as zip and gzip compute it. It runs on from block to block, so a file's checksum is known at every chunk.
import * as zlib from 'node:zlib';

type Checksum = (bytes: Uint8Array, before: number) => number;

let table: Int32Array | undefined;

/** For Node before 20.15, whose zlib has none. */
export const plainCrc32: Checksum = (bytes, before) => {
  table ??= Int32Array.from({ length: 256 }, (_, byte) => {
    let crc = byte;
    for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? 0xedb88320 : 0);
    return crc;
  });
  let crc = ~before;
  for (let i = 0; i < bytes.length; i++) crc = (crc >>> 8) ^ table[(crc ^ bytes[i]) & 255];
  return ~crc >>> 0;
};

export function crc32(bytes: Uint8Array, before = 0): number {
  // Given no bytes, zlib may start again from zero.
  return bytes.length === 0 ? before : (zlib.crc32 ?? plainCrc32)(bytes, before);
}
