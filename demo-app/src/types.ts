// What the shop and its backend send each other. Money is in cents.

export type Category = 'Foliage' | 'Succulents' | 'Flowering'

export interface Product {
  id: string
  name: string
  latinName: string
  category: Category
  price: number
  description: string
  care: { light: string; water: string; petSafe: boolean }
}

export interface Review {
  id: number
  author: string
  stars: number
  text: string
}

export interface User {
  name: string
  email: string
}

export interface Credentials {
  email: string
  password: string
}

export type Card = 'working' | 'declined'

export interface OrderRequest {
  card: Card
  total: number
  items: { id: string; quantity: number }[]
}

export interface Order {
  number: number
  total: number
}
