export interface Coupon {
  code: string
  /** As printed on the coupon, such as "10%". */
  discount: string
}

const COUPONS: Coupon[] = [
  { code: 'SPRING10', discount: '10%' },
  { code: 'JUNGLE25', discount: '25%' },
]

export function findCoupon(text: string): Coupon | undefined {
  return COUPONS.find(({ code }) => code === text.trim().toUpperCase())
}
