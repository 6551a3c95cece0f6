export function median(values) {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[Math.floor((sorted.length - 1) / 2)] + sorted[Math.floor(sorted.length / 2)]) / 2;
}

export const round = (value) => Number(value.toFixed(1));

/** "12 (9–30)": the median, and the range. */
export const spread = (values) =>
  `${round(median(values))} (${round(Math.min(...values))}–${round(Math.max(...values))})`;

/** A row of the report. `holds` is left out for a figure that is given for scale. */
export const result = (what, measured, budget = '', holds) => ({
  what,
  measured,
  budget,
  verdict: holds === undefined ? '' : holds ? 'met' : 'MISSED',
});

/** A time as a multiple of another from the same run, since times differ too much between runs. */
export function ratio(what, ms, { of, name, budget }) {
  const measured = `${(ms / of).toFixed(2)}× ${name}: ${round(ms)} ms against ${round(of)}`;
  return result(what, measured, budget && `${budget}×`, budget && ms / of <= budget);
}
