// A page's `home` is the origin of its scripts. A dev server that relays the page's socket adds where
// it listens itself, since the browser's address for it may be a tunnel's or a container's.

const VIA = ' via '

export function relayedHome(origin: string, listensAt: string): string {
  return origin + VIA + listensAt
}

export function parseHome(home: string): { origin: string; listensAt: string } {
  const [origin = '', listensAt = origin] = home.split(VIA)
  return { origin, listensAt }
}
