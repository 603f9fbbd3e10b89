// Preloaded into a framework's processes. It leads Retrace's default port to the test's own server,
// and keeps the framework from asking the internet for updates.
import { Server, Socket } from 'node:net'

const { DEFAULT_PORT, INSPECTOR_PORT } = process.env

const { connect } = Socket.prototype
Socket.prototype.connect = function (...args) {
  // `net.connect` passes its arguments on as one array.
  const [options] = args.flat()
  if (String(options?.port) === DEFAULT_PORT) options.port = Number(INSPECTOR_PORT)
  return connect.apply(this, args)
}

const { listen } = Server.prototype
Server.prototype.listen = function (port, ...rest) {
  return listen.call(this, String(port) === DEFAULT_PORT ? Number(INSPECTOR_PORT) : port, ...rest)
}

const { fetch } = globalThis
globalThis.fetch = async (input, init) => {
  const { hostname } = new URL(input.url ?? input)
  if (!['', '127.0.0.1', 'localhost'].includes(hostname))
    throw new TypeError(`The tests do not reach ${hostname}.`)
  return fetch(input, init)
}
