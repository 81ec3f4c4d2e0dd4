// The part of ZIP that a document file needs. It writes without compression, and also reads what other tools deflate.
const [ENTRY, DIRECTORY, END] = [0x04034b50, 0x02014b50, 0x06054b50];
const [STORED, DEFLATED] = [0, 8];
const [VERSION, UTF8_NAMES, FIRST_DAY_OF_1980] = [20, 0x800, 33];
const END_BYTES = 22;
const LONGEST_COMMENT = 0xffff;

export class BrokenZip extends Error {}

const CRC_TABLE = Uint32Array.from({ length: 256 }, (_, value) => {
  for (let bit = 0; bit < 8; bit++) value = value & 1 ? 0xedb88320 ^ (value >>> 1) : value >>> 1;
  return value;
});

function crc32(bytes) {
  let crc = -1;
  for (let at = 0; at < bytes.length; at++) crc = CRC_TABLE[(crc ^ bytes[at]) & 255] ^ (crc >>> 8);
  return ~crc >>> 0;
}

const short = (value) => [value & 255, (value >>> 8) & 255];
const long = (value) => [...short(value), ...short(value >>> 16)];

/** `files` is a list of [name, Uint8Array]. */
export function zipped(files) {
  const [body, directory] = [[], []];
  let offset = 0;
  for (const [path, bytes] of files) {
    const name = new TextEncoder().encode(path);
    const facts = [
      ...[VERSION, UTF8_NAMES, STORED, 0, FIRST_DAY_OF_1980].flatMap(short),
      ...[crc32(bytes), bytes.length, bytes.length].flatMap(long),
      ...[name.length, 0].flatMap(short),
    ];
    const header = Uint8Array.from([...long(ENTRY), ...facts, ...name]);
    directory.push(...long(DIRECTORY), ...short(VERSION), ...facts, ...[0, 0, 0].flatMap(short), ...long(0), ...long(offset), ...name);
    body.push(header, bytes);
    offset += header.length + bytes.length;
  }
  const end = [...long(END), ...[0, 0, files.length, files.length].flatMap(short), ...long(directory.length), ...long(offset), ...short(0)];
  return new Blob([...body, Uint8Array.from([...directory, ...end])], { type: "application/octet-stream" });
}

async function viewOf(blob, start, length) {
  const bytes = await blob.slice(start, start + length).arrayBuffer();
  if (bytes.byteLength < length) throw new BrokenZip("it is cut short");
  return new DataView(bytes);
}

/** Stops at `size`, so a small file cannot unpack into a huge one. */
async function inflated(blob, size) {
  const reader = blob.stream().pipeThrough(new DecompressionStream("deflate-raw")).getReader();
  const bytes = new Uint8Array(size);
  for (let at = 0, piece; !(piece = await reader.read()).done; at += piece.value.length) bytes.set(piece.value, at);
  return bytes;
}

async function contentOf(blob, { name, method, crc, packedSize, size, offset }) {
  const header = await viewOf(blob, offset, 30);
  const start = offset + 30 + header.getUint16(26, true) + header.getUint16(28, true);
  const packed = blob.slice(start, start + packedSize);
  const bytes = method === DEFLATED ? await inflated(packed, size).catch(() => null) : new Uint8Array(await packed.arrayBuffer());
  if (bytes?.length !== size || crc32(bytes) !== crc) throw new BrokenZip(`${name} in it has been altered`);
  return bytes;
}

/** Maps each name to {size, read}. Nothing is unpacked before `read` is called. */
export async function unzipped(blob) {
  const length = Math.min(blob.size, END_BYTES + LONGEST_COMMENT);
  const tail = await viewOf(blob, blob.size - length, length);
  let end = length - END_BYTES;
  while (end >= 0 && tail.getUint32(end, true) !== END) end--;
  if (end < 0) throw new BrokenZip("it is cut short");
  const directory = await viewOf(blob, tail.getUint32(end + 16, true), tail.getUint32(end + 12, true));
  const entries = new Map();
  for (let at = 0, left = tail.getUint16(end + 10, true); left > 0; left--) {
    if (at + 46 > directory.byteLength || directory.getUint32(at, true) !== DIRECTORY) throw new BrokenZip("its list of contents has been altered");
    const [method, nameLength, extraLength, commentLength] = [10, 28, 30, 32].map((field) => directory.getUint16(at + field, true));
    const [crc, packedSize, size, offset] = [16, 20, 24, 42].map((field) => directory.getUint32(at + field, true));
    const name = new TextDecoder().decode(directory.buffer.slice(at + 46, at + 46 + nameLength));
    entries.set(name, { size, read: () => contentOf(blob, { name, method, crc, packedSize, size, offset }) });
    at += 46 + nameLength + extraLength + commentLength;
  }
  return entries;
}
