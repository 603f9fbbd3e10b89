import { time } from '../measure.js'
import { added, addedText, TOOLS } from './cost.js'

const COLORS = { remote: '#98a1b3', reactotron: '#e0a060', retrace: '#3553d4' }
const [LEFT, DECADE, BAR, GROUP, TOP] = [210, 85, 12, 50, 56]

/** The CPU time that each tool adds to an action, on a logarithmic axis. */
export function drawChart(results) {
  const height = TOP + Object.keys(results).length * GROUP + 20
  const widthOf = (ms) => Math.max(1, Math.log10(Math.max(ms, 0.001) * 1000) * DECADE).toFixed(1)
  const axis = [0, 1, 2, 3, 4, 5, 6].map((power) => {
    const x = LEFT + power * DECADE
    return `<path d="M${x} ${TOP - 6}V${height - 26}" stroke="#dcdfe6"/><text x="${x}" y="${height - 10}" text-anchor="middle">${time(10 ** (power - 3))}</text>`
  })
  const legend = Object.entries(TOOLS).map(([tool, name], index) => {
    const x = LEFT + index * 190
    return `<rect x="${x}" y="31" width="11" height="11" fill="${COLORS[tool]}"/><text x="${x + 16}" y="41">${name}</text>`
  })
  const groups = Object.entries(results).flatMap(([name, result], group) => [
    `<text x="${LEFT - 10}" y="${TOP + group * GROUP + 24}" text-anchor="end">${name}</text>`,
    ...Object.keys(TOOLS).map((tool, index) => {
      const [y, ms] = [TOP + group * GROUP + index * (BAR + 1), added(result, tool)]
      return `<rect x="${LEFT}" y="${y}" width="${widthOf(ms)}" height="${BAR}" fill="${COLORS[tool]}"/><text x="${LEFT + Number(widthOf(ms)) + 4}" y="${y + 10}" font-size="10">${addedText(result, tool)}</text>`
    }),
  ])
  return `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 800 ${height}" font-family="sans-serif" font-size="12" fill="#1c2230">
<rect width="800" height="${height}" fill="#fff"/>
<text x="${LEFT}" y="19" font-size="14" font-weight="bold">CPU time added to each action (shorter is better)</text>
${[...axis, ...legend, ...groups].join('\n')}
</svg>
`
}
