import type { StoreEnhancer } from 'redux'
import { type RetraceExtension, withBothHalves } from '../enhancer.ts'
import { mergeOptions, type RetraceOptions } from '../options.ts'

type Extended<Enhancers, All = RetraceExtension> = Enhancers extends readonly [
  StoreEnhancer<infer Extension>,
  ...infer Rest,
]
  ? Extended<Rest, All & Extension>
  : All

type Compose = <Enhancers extends StoreEnhancer[]>(
  ...enhancers: Enhancers
) => StoreEnhancer<Extended<Enhancers> & object>

/** Takes enhancers, or takes options and returns a function that does. */
export type ComposeWithDevTools = ((options: RetraceOptions) => Compose) & Compose

export function composerWith(defaults: RetraceOptions): ComposeWithDevTools {
  const compose =
    (options: RetraceOptions) =>
    (...enhancers: StoreEnhancer[]): StoreEnhancer =>
      withBothHalves(options, enhancers)
  return ((...args: unknown[]) =>
    args.length === 1 && typeof args[0] !== 'function'
      ? compose(mergeOptions(defaults, args[0] as RetraceOptions))
      : compose(defaults)(...(args as StoreEnhancer[]))) as ComposeWithDevTools
}

/** Composes enhancers as Redux does, with one half of Retrace outermost and the other innermost. */
export const composeWithDevTools: ComposeWithDevTools = /* @__PURE__ */ composerWith({})
