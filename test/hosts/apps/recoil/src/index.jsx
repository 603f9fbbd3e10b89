import { StrictMode } from 'react'
import { createRoot } from 'react-dom/client'
import { atom, RecoilRoot, useRecoilState } from 'recoil'
import { recordAtom } from '../retrace'

const counter = atom({ key: 'counter', default: { count: 0 }, effects: [recordAtom] })

function Counter() {
  const [{ count }, setCounter] = useRecoilState(counter)
  return (
    <main>
      <output>{count}</output>
      <button onClick={() => setCounter({ count: count + 1 })}>Add</button>
    </main>
  )
}

createRoot(document.body.appendChild(document.createElement('div'))).render(
  <StrictMode>
    <RecoilRoot>
      <Counter />
    </RecoilRoot>
  </StrictMode>,
)
