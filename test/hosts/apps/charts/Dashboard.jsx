'use client'
import { Bar, BarChart, Line, LineChart, XAxis } from 'recharts'
import { Counter, StoreProvider } from './Counter'

const data = [1, 3, 2].map((sales, day) => ({ day, sales }))

/** The app's store, and twelve charts, each of which has a store of its own. */
export function Dashboard() {
  return (
    <StoreProvider>
      <Counter />
      {Array.from({ length: 12 }, (_, index) => {
        const [Chart, Series] = index < 11 ? [LineChart, Line] : [BarChart, Bar]
        return (
          <Chart key={index} width={200} height={100} data={data}>
            <XAxis dataKey="day" />
            <Series dataKey="sales" isAnimationActive={false} />
          </Chart>
        )
      })}
    </StoreProvider>
  )
}
