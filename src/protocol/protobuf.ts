import { BinaryReader, BinaryWriter, WireType } from "@bufbuild/protobuf/wire";
import { fromUtf8 } from "./bytes.js";

/** A varint, text, or bytes, which may be a nested message. */
export type Field = bigint | string | Uint8Array;

/** Shared, because making its buffer is most of the cost of a small message. */
const writer = new BinaryWriter();

/** Encodes fields numbered from 1. Zero and empty values are left out, as proto3 does. */
export function encodeFields(...fields: Field[]): Uint8Array {
  // A call that threw may have left a part of its message.
  writer.finish();
  fields.forEach((field, index) => {
    if (typeof field === "bigint") {
      if (field !== 0n) writer.tag(index + 1, WireType.Varint).uint64(field);
    } else if (field.length > 0) {
      writer.tag(index + 1, WireType.LengthDelimited);
      if (typeof field === "string") writer.string(field);
      else writer.bytes(field);
    }
  });
  return writer.finish();
}

const NOTHING = new Uint8Array();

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
  const found = new Map<number, bigint | Uint8Array>();
  while (reader.pos < reader.len) {
    const [number, type] = reader.tag();
    if (type === WireType.Varint) found.set(number, BigInt(reader.uint64()));
    else if (type === WireType.LengthDelimited) found.set(number, reader.bytes());
    else throw new Error(`field ${number} has an unexpected wire type`);
  }
  const bytes = (number: number): Uint8Array => {
    const field = found.get(number);
    return typeof field === "object" ? field : NOTHING;
  };
  return {
    integer(number) {
      const field = found.get(number);
      return typeof field === "bigint" ? field : 0n;
    },
    bytes,
    text: (number) => fromUtf8(bytes(number)),
    message: (number) => decodeFields(bytes(number)),
  };
}
