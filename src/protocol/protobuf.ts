import { BinaryReader, BinaryWriter, WireType } from "@bufbuild/protobuf/wire";
import { fromUtf8, utf8 } from "./bytes.js";

/** A varint, text, or bytes, which may be a nested message. */
export type Field = bigint | string | Uint8Array;

/** Encodes fields numbered from 1. Zero and empty values are left out, as proto3 does. */
export function encodeFields(...fields: Field[]): Uint8Array {
  const writer = new BinaryWriter();
  fields.forEach((field, index) => {
    if (typeof field === "bigint") {
      if (field !== 0n) writer.tag(index + 1, WireType.Varint).uint64(field);
    } else if (field.length > 0) {
      writer.tag(index + 1, WireType.LengthDelimited).bytes(typeof field === "string" ? utf8(field) : field);
    }
  });
  return writer.finish();
}

/** A decoded message. An absent field reads as its zero value. */
export interface Fields {
  integer(number: number): bigint;
  bytes(number: number): Uint8Array;
  text(number: number): string;
  message(number: number): Fields;
}

/** Lenient: a caller that needs one spelling encodes what it read again and compares. Throws on broken input. */
export function decodeFields(encoded: Uint8Array): Fields {
  const reader = new BinaryReader(encoded);
  const integers = new Map<number, bigint>();
  const blobs = new Map<number, Uint8Array>();
  while (reader.pos < reader.len) {
    const [number, type] = reader.tag();
    if (type === WireType.Varint) integers.set(number, BigInt(reader.uint64()));
    else if (type === WireType.LengthDelimited) blobs.set(number, reader.bytes());
    else throw new Error(`field ${number} has an unexpected wire type`);
  }
  const bytes = (number: number): Uint8Array => blobs.get(number) ?? new Uint8Array();
  return {
    integer: (number) => integers.get(number) ?? 0n,
    bytes,
    text: (number) => fromUtf8(bytes(number)),
    message: (number) => decodeFields(bytes(number)),
  };
}
