import type { CSSProperties, ReactNode } from 'react'

// Each plant is drawn growing upwards from (0, 0), the middle of its pot's rim.
const DARK = '#1f6b48'
const MID = '#37905f'
const LIGHT = '#6dbb7f'

const greenAt = (index: number) => [DARK, MID, LIGHT][index % 3]
const steps = (count: number) => Array.from({ length: count }, (_, index) => index)

/** One stalk for each [angle, length], fanned out from the pot. */
function fan(stalks: [number, number][], draw: (length: number, index: number) => ReactNode) {
  return stalks.map(([angle, length], index) => (
    <g key={index} transform={`translate(${angle / 7} 4) rotate(${angle})`}>
      {draw(length, index)}
    </g>
  ))
}

const stem = (length: number) => <path d={`M0 0V${-length}`} stroke={MID} strokeWidth="2" />
const blade = (length: number, width: number) =>
  `M${-width / 2} 0Q${-width * 1.4} ${-length / 2} 0 ${-length}Q${width * 1.4} ${-length / 2} ${width / 2} 0Z`

const PLANTS: Record<string, { hue: number; pot: string; drawing: ReactNode }> = {
  'rubber-plant': {
    hue: 140,
    pot: '#d9825b',
    drawing: (
      <>
        {stem(76)}
        {[-72, 68, -52, 48, -28, 14].map((angle, index) => (
          <g
            key={angle}
            transform={`translate(0 ${-10 - index * 12}) rotate(${angle}) scale(${1.1 - index * 0.07})`}
          >
            <path d="M0 0C-20-10-17-38 0-52 17-38 20-10 0 0Z" fill={greenAt(index >> 1)} />
            <path d="M0-2V-42" stroke="#fff" strokeOpacity=".35" />
          </g>
        ))}
      </>
    ),
  },
  'moon-cactus': {
    hue: 20,
    pot: '#f3e6d0',
    drawing: (
      <>
        <rect x="-16" y="-66" width="32" height="80" rx="13" fill={MID} />
        <path d="M-7 0V-54M7 0V-54" stroke={DARK} strokeWidth="2.5" strokeDasharray="1 7" />
        {[-15, 15, -8, 8, 0].map((x, index) => (
          <ellipse
            key={x}
            cx={x}
            cy="-76"
            rx="10"
            ry={21 - Math.abs(x) / 3}
            fill={['#d9435a', '#ec5f6e', '#f8848a'][index >> 1]}
          />
        ))}
        <path
          d="M0-88v26M-12-85v20M12-85v20"
          stroke="#ffe9d6"
          strokeWidth="2"
          strokeDasharray="0 8"
        />
      </>
    ),
  },
  'money-plant': {
    hue: 85,
    pot: '#4a7c9b',
    drawing: fan(
      [
        [-62, 52],
        [60, 54],
        [-34, 76],
        [30, 80],
        [-3, 92],
        [-22, 42],
        [22, 46],
      ],
      (length, index) => (
        <>
          {stem(length)}
          <circle cy={-length} r={12 + length / 22} fill={greenAt(index >> 1)} />
          <circle cy={4 - length} r="2" fill="#d9f2cf" />
        </>
      ),
    ),
  },
  tulips: {
    hue: 350,
    pot: '#e9b44c',
    drawing: (
      <>
        {fan(
          [
            [-20, 68],
            [2, 86],
            [23, 64],
          ],
          (length, index) => (
            <>
              {stem(length)}
              <path
                transform={`translate(0 ${-length})`}
                d="M0 2C-15 2-15-14-12-26L-5-18 0-28 5-18 12-26C15-14 15 2 0 2Z"
                fill={['#f08a9b', '#e2506b', '#f7a76c'][index]}
              />
            </>
          ),
        )}
        {fan(
          [
            [-42, 58],
            [44, 56],
            [-9, 50],
          ],
          (length, index) => (
            <path d={blade(length, 8)} fill={greenAt(index)} />
          ),
        )}
      </>
    ),
  },
  'snake-plant': {
    hue: 50,
    pot: '#55606b',
    drawing: fan(
      [
        [-6, 118],
        [10, 104],
        [-22, 86],
        [26, 76],
        [1, 66],
      ],
      (length, index) => (
        <>
          <path d={blade(length, 11)} fill={greenAt(index % 2)} stroke="#e3d05c" strokeWidth="2" />
          <path
            d={`M0-12V${24 - length}`}
            stroke={LIGHT}
            strokeWidth="7"
            strokeDasharray="1.5 9"
            strokeLinecap="butt"
          />
        </>
      ),
    ),
  },
  lavender: {
    hue: 265,
    pot: '#d9825b',
    drawing: (
      <>
        {fan(
          [
            [-36, 78],
            [-23, 98],
            [-10, 108],
            [3, 114],
            [15, 102],
            [28, 92],
            [40, 72],
          ],
          (length, index) => (
            <>
              {stem(length - 8)}
              {steps(6).map((step) => (
                <ellipse
                  key={step}
                  cy={step * 6.5 - length}
                  rx={2.6 + step * 0.55}
                  ry="3.4"
                  fill={(step + index) % 2 ? '#8465cf' : '#a98fe6'}
                />
              ))}
            </>
          ),
        )}
        {fan(
          [
            [-56, 40],
            [58, 38],
            [-26, 42],
            [28, 42],
            [0, 38],
          ],
          (length) => (
            <path d={blade(length, 5)} fill="#6fa98a" />
          ),
        )}
      </>
    ),
  },
  'boston-fern': {
    hue: 175,
    pot: '#f3e6d0',
    drawing: fan(
      [
        [-74, 74],
        [74, 74],
        [-24, 98],
        [24, 98],
        [-49, 88],
        [49, 88],
        [0, 106],
      ],
      (length, index) => (
        <g fill={greenAt(index >> 1)}>
          {stem(length)}
          {steps(10).flatMap((step) =>
            [-55, 55].map((side) => (
              <path
                key={`${step} ${side}`}
                transform={`translate(0 ${(-length * (step + 3)) / 12}) rotate(${side})`}
                d={blade(17 - step * 1.2, 3)}
              />
            )),
          )}
        </g>
      ),
    ),
  },
  'aloe-vera': {
    hue: 205,
    pot: '#dd8f8a',
    drawing: fan(
      [
        [0, 102],
        [-20, 92],
        [21, 94],
        [-42, 76],
        [43, 78],
        [-64, 56],
        [64, 56],
        [-10, 54],
        [13, 48],
      ],
      (length, index) => (
        <>
          <path
            d={`M-10 0Q-9 ${-length / 2} 0 ${-length}Q9 ${-length / 2} 10 0Z`}
            fill={['#2f8572', '#47a189', '#72bfa4'][Math.floor(index / 3)]}
          />
          <path
            d={`M0-22V${18 - length}`}
            stroke="#dff3e8"
            strokeWidth="2"
            strokeDasharray="0 11"
          />
        </>
      ),
    ),
  },
}

export function PlantArt({ id }: { id: string }): ReactNode {
  const { hue, pot, drawing } = PLANTS[id] ?? { hue: 140, pot: '#d9825b', drawing: null }
  return (
    <div className="art" style={{ '--hue': hue } as CSSProperties}>
      <svg viewBox="-100 -130 200 196" strokeLinecap="round" aria-hidden>
        <ellipse cy="50" rx="40" ry="5" opacity=".12" />
        {drawing}
        <path d="M-27 8H27L22 44Q21 50 15 50H-15Q-21 50-22 44Z" fill={pot} />
        <path d="M-27 8H27L22 44Q21 50 15 50H8Q16 46 18 15H-26Z" opacity=".1" />
        <rect x="-31" width="62" height="12" rx="4" fill={pot} />
      </svg>
    </div>
  )
}
