import { BinaryReader, BinaryWriter, WireType } from "@bufbuild/protobuf/wire";
import { fromUtf8 } from "./bytes.js";

/** A varint, text, bytes, or the fields of a nested message. */
export type Field = bigint | string | Uint8Array | Field[];

/** Shared, because making its buffer is most of the cost of a small message. */
const writer = new BinaryWriter();

function isEmpty(field: Field): boolean {
  if (typeof field === "bigint") return field === 0n;
  return Array.isArray(field) ? field.every(isEmpty) : field.length === 0;
}

function writeField(field: Field, index: number): void {
  if (isEmpty(field)) return;
  writer.tag(index + 1, typeof field === "bigint" ? WireType.Varint : WireType.LengthDelimited);
  if (typeof field === "bigint") writer.uint64(field);
  else if (typeof field === "string") writer.string(field);
  else if (!Array.isArray(field)) writer.bytes(field);
  else {
    writer.fork();
    field.forEach(writeField);
    writer.join();
  }
}

/** Encodes fields numbered from 1. Zero and empty values are left out, as proto3 does. */
export function encodeFields(...fields: Field[]): Uint8Array {
  try {
    fields.forEach(writeField);
    return writer.finish();
  } catch (error) {
    writer.finish();
    throw error;
  }
}

const NOTHING = new Uint8Array();

/** A decoded message. An absent field reads as its zero value. */
export class Fields {
  private readonly found = new Map<number, bigint | Uint8Array>();

  /** Lenient: a caller that needs one spelling encodes what it read again and compares. Throws on broken input. */
  constructor(encoded: Uint8Array) {
    const reader = new BinaryReader(encoded);
    while (reader.pos < reader.len) {
      const [number, type] = reader.tag();
      if (type === WireType.Varint) this.found.set(number, BigInt(reader.uint64()));
      else if (type === WireType.LengthDelimited) this.found.set(number, reader.bytes());
      else throw new Error(`field ${number} has an unexpected wire type`);
    }
  }

  integer(number: number): bigint {
    const field = this.found.get(number);
    return typeof field === "bigint" ? field : 0n;
  }

  bytes(number: number): Uint8Array {
    const field = this.found.get(number);
    return typeof field === "object" ? field : NOTHING;
  }

  text(number: number): string {
    const bytes = this.bytes(number);
    return bytes.length === 0 ? "" : fromUtf8(bytes);
  }

  message(number: number): Fields {
    return new Fields(this.bytes(number));
  }
}
