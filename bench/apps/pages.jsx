// Two pages on libraries that keep Redux stores of their own. With `?url=`, Retrace records them all.
import { DragDropContext, Draggable, Droppable } from '@hello-pangea/dnd'
import { configureStore, createSlice } from '@reduxjs/toolkit'
import { flushSync } from 'react-dom'
import { createRoot } from 'react-dom/client'
import { Provider, useDispatch, useSelector } from 'react-redux'
import { CartesianGrid, Legend, Line, LineChart, Tooltip, XAxis, YAxis } from 'recharts'

const series = (tick) =>
  Array.from({ length: 50 }, (_, day) => ({ day, sales: ((day + tick) * 37) % 101 }))

const { actions, reducer } = createSlice({
  name: 'page',
  initialState: { data: series(0), cards: Array.from({ length: 100 }, (_, n) => `Card ${n}`) },
  reducers: {
    ticked: (state, { payload }) => void (state.data = series(payload)),
    moved: ({ cards }, { payload: { from, to } }) =>
      void cards.splice(to, 0, ...cards.splice(from, 1)),
  },
})

function Dashboard() {
  const data = useSelector((state) => state.data)
  return Array.from({ length: 12 }, (_, key) => (
    <LineChart key={key} width={400} height={200} data={data}>
      <CartesianGrid />
      <XAxis dataKey="day" />
      <YAxis />
      <Tooltip />
      <Legend />
      <Line dataKey="sales" isAnimationActive={false} />
    </LineChart>
  ))
}

function Cards({ sensors }) {
  const cards = useSelector((state) => state.cards)
  const dispatch = useDispatch()
  const drop = ({ source, destination }) =>
    dispatch(actions.moved({ from: source.index, to: destination.index }))
  return (
    <DragDropContext onDragEnd={drop} sensors={sensors}>
      <Droppable droppableId="cards">
        {({ innerRef, droppableProps, placeholder }) => (
          <div ref={innerRef} {...droppableProps}>
            {cards.map((card, index) => (
              <Draggable key={card} draggableId={card} index={index}>
                {({ innerRef, draggableProps, dragHandleProps }) => (
                  <div ref={innerRef} {...draggableProps} {...dragHandleProps}>
                    {card}
                  </div>
                )}
              </Draggable>
            ))}
            {placeholder}
          </div>
        )}
      </Droppable>
    </DragDropContext>
  )
}

const frame = () => new Promise((done) => requestAnimationFrame(() => setTimeout(done)))

function mount(page) {
  const store = configureStore({ reducer })
  const root = createRoot(document.body.appendChild(document.createElement('div')))
  flushSync(() => root.render(<Provider store={store}>{page}</Provider>))
  return store
}

export const scenes = {
  /** Draws the charts, and gives them new data 20 times. */
  async charts() {
    const store = mount(<Dashboard />)
    for (let tick = 1; tick <= 20; tick++) {
      store.dispatch(actions.ticked(tick))
      await frame()
    }
    await store.retrace?.flush()
  },

  /** Draws the list, and drags its first card ten places down, ten times. */
  async cards() {
    let sensor
    const store = mount(<Cards sensors={[(api) => void (sensor = api)]} />)
    await frame()
    for (let drags = 0; drags < 10; drags++) {
      const [card] = store.getState().cards
      const drag = sensor.tryGetLock(card).snapLift()
      for (let step = 0; step < 10; step++) await frame().then(drag.moveDown)
      drag.drop()
      while (store.getState().cards[0] === card) await frame()
    }
    await store.retrace?.flush()
  },
}
