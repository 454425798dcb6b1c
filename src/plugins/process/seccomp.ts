// A classic BPF program for seccomp(2). It closes what namespaces and mounts leave open.

const OP = { load: 0x20, and: 0x54, ifEqual: 0x15, ifAtLeast: 0x35, end: 0x06 };
/** Offsets in `struct seccomp_data`. */
const AT = { call: 0, architecture: 4, first: 16, second: 24 };
const [ALLOW, EACCES, ENOSYS] = [0x7fff0000, 0x5000d, 0x50026];
const X32_CALLS = 0x40000000;
const [AF_INET, AF_INET6, AF_NETLINK, SOCK_STREAM, SOCK_SEQPACKET] = [2, 10, 16, 1, 5];

/** Each call's number on x64 and on arm64. */
const SOCKET = [41, 198] as const;
const SOCKETPAIR = [53, 199] as const;
const ABSENT = {
  // The user's kernel keyring is inherited.
  add_key: [248, 217],
  request_key: [249, 218],
  keyctl: [250, 219],
  // These hold memory that belongs to no process, and so would not be counted.
  mount: [165, 40],
  fsopen: [430, 430],
  memfd_create: [319, 279],
  shmget: [29, 194],
  // A ring makes sockets without the call. The rest are large parts of the kernel that a tool has no use for.
  io_uring_setup: [425, 425],
  bpf: [321, 280],
  perf_event_open: [298, 241],
  userfaultfd: [323, 282],
} as const;

const ARCHITECTURES: Record<string, { tag: number; column: 0 | 1 }> = {
  x64: { tag: 0xc000003e, column: 0 },
  arm64: { tag: 0xc00000b7, column: 1 },
};

type Instruction = [code: number, value: number, skipIfTrue?: number, skipIfFalse?: number];

function when(value: number, ...body: Instruction[]): Instruction[] {
  return [[OP.ifEqual, value, 0, body.length], ...body];
}

function allowOnly(...values: number[]): Instruction[] {
  return [...values.flatMap((value) => when(value, [OP.end, ALLOW])), [OP.end, EACCES]];
}

/** `undefined` for a processor whose call numbers we do not have. */
export function seccompFilter(architecture: string): Buffer | undefined {
  if (!ARCHITECTURES[architecture]) return undefined;
  const { tag, column } = ARCHITECTURES[architecture];
  const program: Instruction[] = [
    [OP.load, AT.architecture],
    [OP.ifEqual, tag, 1, 0],
    [OP.end, ENOSYS],
    [OP.load, AT.call],
    [OP.ifAtLeast, X32_CALLS, 0, 1],
    [OP.end, ENOSYS],
    ...Object.values(ABSENT).flatMap((numbers) => when(numbers[column], [OP.end, ENOSYS])),
    // Even a read-only folder lets a program connect to the Unix sockets in it, such as an SSH agent's.
    ...when(SOCKET[column], [OP.load, AT.first], ...allowOnly(AF_INET, AF_INET6, AF_NETLINK)),
    ...when(SOCKETPAIR[column], [OP.load, AT.second], [OP.and, 0xf], ...allowOnly(SOCK_STREAM, SOCK_SEQPACKET)),
    [OP.end, ALLOW],
  ];
  const bytes = Buffer.alloc(8 * program.length);
  for (const [index, [code, value, skipIfTrue = 0, skipIfFalse = 0]] of program.entries()) {
    bytes.writeUInt16LE(code, 8 * index);
    bytes.set([skipIfTrue, skipIfFalse], 8 * index + 2);
    bytes.writeUInt32LE(value, 8 * index + 4);
  }
  return bytes;
}
