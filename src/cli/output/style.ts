import type { Environment } from "../../platform/context.js";

export interface Screen {
  terminal: boolean;
  colour: boolean;
  columns: number;
}

export function screenOf(stream: { isTTY?: boolean; columns?: number }, env: Environment): Screen {
  const terminal = stream.isTTY === true;
  return { terminal, colour: terminal && !env.NO_COLOR && env.TERM !== "dumb", columns: stream.columns || 80 };
}

const CODES = { bold: [1, 22], dim: [2, 22], red: [31, 39], yellow: [33, 39] } as const;

export function paint({ colour }: Screen, style: keyof typeof CODES, text: string): string {
  return colour ? `\u001B[${CODES[style][0]}m${text}\u001B[${CODES[style][1]}m` : text;
}
