import { isLibraryAddress } from '../../core/text/stack.ts'
import { isPage } from '../host.ts'
import { outsideZone } from '../zone.ts'

/**
 * Reports the addresses of the page's bundles, now and as more are loaded, so that the server can
 * read each before an edit changes it. Gives the function that stops this.
 */
export function watchBundles(report: (addresses: string[]) => void): () => void {
  if (!isPage() || typeof PerformanceObserver === 'undefined') return () => {}
  const take = (list: PerformanceObserverEntryList): void => {
    const loaded = list.getEntries().map(({ name }) => name)
    // Vite serves each file by itself, and the server asks for those that a stack names.
    if (loaded.some((address) => address.includes('/@vite/'))) return observer.disconnect()
    const bundles = loaded.filter(isBundle)
    if (bundles.length > 0) report(bundles)
  }
  const observer = outsideZone(() => new PerformanceObserver(take))
  observer.observe({ type: 'resource', buffered: true })
  return () => observer.disconnect()
}

function isBundle(address: string): boolean {
  const isOwn = address.startsWith(`${location.origin}/`) && !isLibraryAddress(address)
  return isOwn && /\.m?js(\?|$)/.test(address)
}
