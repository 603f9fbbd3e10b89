export function formatCount(count: number): string {
  // The first call of toLocaleString loads locale data, which a short command would feel.
  return String(count).replace(/\B(?=(\d{3})+$)/g, ',')
}

export function plural(count: number, one: string, many = `${one}s`): string {
  return `${formatCount(count)} ${count === 1 ? one : many}`
}

/** One decimal below ten, none above. */
function rounded(amount: number): string {
  return amount < 9.95 ? amount.toFixed(1) : formatCount(Math.round(amount))
}

export function formatBytes(bytes: number): string {
  if (bytes < 999.5) return `${Math.round(bytes)} B`
  if (bytes < 999.5e3) return `${rounded(bytes / 1e3)} KB`
  return bytes < 999.5e6 ? `${rounded(bytes / 1e6)} MB` : `${rounded(bytes / 1e9)} GB`
}

export function formatDuration(milliseconds: number): string {
  if (milliseconds < 0) return `-${formatDuration(-milliseconds)}`
  if (milliseconds > 0 && milliseconds < 0.05) return '<0.1 ms'
  if (milliseconds < 999.5) return `${Number(rounded(milliseconds))} ms`
  const seconds = milliseconds / 1000
  if (seconds < 59.5) return `${rounded(seconds)} s`
  return seconds < 3570 ? `${rounded(seconds / 60)} min` : `${rounded(seconds / 3600)} h`
}
