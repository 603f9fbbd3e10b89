import { Droplets, PawPrint, Sun } from 'lucide-react'
import type { ReactNode } from 'react'
import { useParams } from 'react-router'
import { EmptyState } from '../../components/EmptyState.tsx'
import { PlantArt } from '../../components/PlantArt.tsx'
import { Price } from '../../components/Price.tsx'
import { AddToCart } from '../cart/AddToCart.tsx'
import { catalogApi } from './catalog-api.ts'
import { Reviews } from './Reviews.tsx'

export function ProductPage(): ReactNode {
  const { id } = useParams()
  const { data: products, isError } = catalogApi.endpoints.getProducts.useQueryState()
  if (isError) return <EmptyState title="The catalogue did not load" />
  if (!products) return <p className="notice">Loading the plant…</p>
  const product = products.find((candidate) => candidate.id === id)
  if (!product) return <EmptyState title="We do not sell that plant" />

  const { light, water, petSafe } = product.care
  return (
    <div className="detail">
      <PlantArt id={product.id} />
      <div className="stack">
        <div>
          <h1>{product.name}</h1>
          <p className="latin">{product.latinName}</p>
        </div>
        <p>{product.description}</p>
        <ul className="care" aria-label="Care">
          <li>
            <Sun size={16} /> {light}
          </li>
          <li>
            <Droplets size={16} /> {water}
          </li>
          <li>
            <PawPrint size={16} /> {petSafe ? 'Safe for pets' : 'Keep from pets'}
          </li>
        </ul>
        <div className="row total">
          <Price cents={product.price} />
          <AddToCart product={product} />
        </div>
        <Reviews product={product.id} />
      </div>
    </div>
  )
}
