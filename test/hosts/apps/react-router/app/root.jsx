import { Outlet, Scripts } from 'react-router'
import { StoreProvider } from '../Counter'

export default function Root() {
  return (
    <html lang="en">
      <head>
        <title>Counter</title>
        <link rel="icon" href="data:," />
      </head>
      <body>
        <StoreProvider>
          <Outlet />
        </StoreProvider>
        <Scripts />
      </body>
    </html>
  )
}
