import { printAnswer } from '../terminal/output.ts'
import { type Order, orders } from '../../answers/orders.ts'

export async function steer(
  name: keyof typeof orders,
  order: Order & { json?: boolean },
): Promise<void> {
  printAnswer(await orders[name](order), order.json)
}
