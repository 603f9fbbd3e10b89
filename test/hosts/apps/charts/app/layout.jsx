export const dynamic = 'force-dynamic'
export const metadata = { title: 'Counter', icons: 'data:,' }

export default function Layout({ children }) {
  return (
    <html lang="en">
      <body>{children}</body>
    </html>
  )
}
