export default function minutes({ duration }) {
  const match = /^(?=.)(?:(\d+)h)?(?:(\d+)m)?$/.exec(duration);
  if (!match) throw new Error(`Cannot read "${duration}"`);
  return { minutes: 60 * Number(match[1] ?? 0) + Number(match[2] ?? 0) };
}
