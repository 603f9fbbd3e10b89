import { selectItemCount, selectSubtotal } from '../features/cart/cart-slice.ts'
import { selectVisibleEntries } from '../features/list/list-slice.ts'
import { selectVisibleProducts } from '../features/search/search-slice.ts'

/** The derived values that the inspector shows beside the state. */
export const selectors = {
  selectItemCount,
  selectSubtotal,
  selectVisibleEntries,
  selectVisibleProducts,
}
