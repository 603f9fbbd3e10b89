import { isIP, isIPv4 } from 'node:net'
import { networkInterfaces } from 'node:os'

export function parseUrl(text: string, base?: string): URL | undefined {
  return URL.canParse(text, base) ? new URL(text, base) : undefined
}

/** A URL writes an IPv6 address in brackets, and a socket does not. */
function withoutBrackets(hostname: string): string {
  return hostname.replace(/^\[(.*)\]$/, '$1')
}

export function isIpAddress(hostname: string): boolean {
  return isIP(withoutBrackets(hostname)) !== 0
}

export function isLoopback(hostname: string): boolean {
  const name = withoutBrackets(hostname).replace(/^::ffff:/, '')
  return /(^|\.)localhost$/.test(name) || name === '::1' || (isIPv4(name) && /^127\./.test(name))
}

export function networkAddresses(): string[] {
  return Object.values(networkInterfaces())
    .flatMap((addresses) => addresses ?? [])
    .filter(({ family, internal }) => family === 'IPv4' && !internal)
    .map(({ address }) => address)
}

/** What this machine, and others, write in a URL to reach a server that is bound to `address`. */
export function reachableHosts(address: string): { local: string; remote: string[] } {
  if (address === '0.0.0.0' || address === '::')
    return { local: '127.0.0.1', remote: networkAddresses() }
  return { local: isIPv4(address) ? address : `[${address}]`, remote: [] }
}
