export default function minutes({ duration }) {
  const match = /^(\d+)m$/.exec(duration);
  if (!match) throw new Error(`Cannot read "${duration}"`);
  return { minutes: Number(match[1]) };
}
